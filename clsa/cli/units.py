from typing import Annotated

from typer import Option

import clsa
from clsa.cli.options import Config, Corpus, LexiconFile, Source, Speaker, Split, Target, VoiceOut


def units(
    corpus: Corpus,
    source: Source,
    target: Target,
    out: VoiceOut,
    method: Annotated[
        str | None, Option(metavar="hybrid|mulan|table|two-stage|learnt", help="How units are chosen.")
    ] = None,
    config: Config = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
) -> None:
    """Make a voice that speaks with pieces of one person's recordings. Get their consent first."""
    print(
        clsa.build_units(
            corpus,
            source,
            target,
            out,
            method=method,
            config=config,
            speaker=speaker,
            split=split,
            lexicon=lexicon,
        )
    )
