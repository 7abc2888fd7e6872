from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import clsa
from clsa.cli.options import Corpus, LexiconFile, Speaker, Split, VoiceOut


def tune_units(
    voice: Annotated[Path, Argument(help="A voice made by `clsa units`.")],
    corpus: Corpus,
    out: VoiceOut,
    language: Annotated[str | None, Option("--lang", help="The language of the held-out speech.")] = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
    utterances: Annotated[int, Option(help="Use at most this many.")] = 20,
    rounds: Annotated[int, Option(help="Each may double or halve every weight once.")] = 1,
) -> None:
    """Tune a unit voice's weights against held-out speech, and print them as settings."""
    tuning = clsa.tune_units(
        voice,
        corpus,
        out,
        language=language,
        speaker=speaker,
        split=split,
        lexicon=lexicon,
        utterances=utterances,
        rounds=rounds,
    )
    print(f"# Distance from {tuning.utterances} held-out utterances:", end=" ")
    print(f"{tuning.distance_before:.3f} before, {tuning.distance_after:.3f} after")
    print("[search.weights]")
    for name, weight in asdict(tuning.weights).items():
        print(f"{name} = {weight}")
