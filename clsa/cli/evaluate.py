import json
from dataclasses import asdict
from typing import Annotated

from typer import Option

import clsa
from clsa.cli.options import Corpus, Json, LexiconFile, Speaker, Split, VoiceName


def evaluate(
    voice: VoiceName,
    corpus: Corpus,
    as_json: Json = False,
    language: Annotated[str | None, Option("--lang", help="Which of the voice's languages to score.")] = None,
    aligner: Annotated[str | None, Option(help="Align with this voice, not the shipped one.")] = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
) -> None:
    """Measure MCD, F0, voicing and duration errors against natural speech."""
    scores = asdict(
        clsa.evaluate(
            voice, corpus, language=language, aligner=aligner, speaker=speaker, split=split, lexicon=lexicon
        )
    )
    if as_json:
        print(json.dumps(scores))
        return
    for key, value in scores.items():
        print(f"{key:<22} {round(value, 2) if isinstance(value, float) else value}")
