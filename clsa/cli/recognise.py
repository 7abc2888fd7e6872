import json
from dataclasses import asdict
from typing import Annotated

from typer import Option

import clsa
from clsa.cli.options import Corpus, Json, Language, LexiconFile, Scheduler, Speaker, Split


def recognise(
    corpus: Corpus,
    language: Language,
    as_json: Json = False,
    voice: Annotated[
        str | None, Option(help="Recognise with this voice, not the shipped recogniser.")
    ] = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
    scheduler: Scheduler = None,
) -> None:
    """Print the syllables or phones heard, and the error rate where there are transcripts."""
    result = clsa.recognise(
        corpus, language, voice=voice, speaker=speaker, split=split, lexicon=lexicon, scheduler=scheduler
    )
    if as_json:
        print(json.dumps(asdict(result)))
        return
    for name, hypothesis in result.hypotheses.items():
        print(f"{name}\t{hypothesis}")
    if result.error_percent is not None:
        counts = (
            f"{result.substitutions} substituted, {result.deletions} deleted, {result.insertions} inserted"
        )
        print(f"{result.token} error rate {result.error_percent:.1f}% of {result.said} ({counts})")
