from pathlib import Path
from typing import Annotated

from typer import Option

import clsa
from clsa.cli.options import Corpus, Scheduler, Speaker, Split


def features(
    corpus: Corpus,
    out: Annotated[Path, Option(help="The folder to write into.")],
    language: Annotated[str | None, Option("--lang", help="Take only this language.")] = None,
    voice: Annotated[str | None, Option(help="Analyse with this voice's feature settings.")] = None,
    speaker: Speaker = None,
    split: Split = None,
    scheduler: Scheduler = None,
) -> None:
    """Write each utterance's mel-cepstra, log F0 and band aperiodicity for SPTK."""
    paths = clsa.write_features(
        corpus, out, language=language, voice=voice, speaker=speaker, split=split, scheduler=scheduler
    )
    print(*paths, sep="\n")
