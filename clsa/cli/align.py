from pathlib import Path
from typing import Annotated

from typer import Option

import clsa
from clsa.cli.options import Corpus, Language, LexiconFile, Scheduler, Speaker, Split


def align(
    corpus: Corpus,
    language: Language,
    out: Annotated[Path, Option(help="The folder to write into.")],
    voice: Annotated[str | None, Option(help="Align with this voice, not the shipped one.")] = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
    scheduler: Scheduler = None,
) -> None:
    """Write a TextGrid of words and phones for each utterance."""
    paths = clsa.align(
        corpus, language, out, voice=voice, speaker=speaker, split=split, lexicon=lexicon, scheduler=scheduler
    )
    print(*paths, sep="\n")
