from typing import Annotated

from typer import Option

import clsa
from clsa.cli.options import Config, Corpus, LexiconFile, Scheduler, Source, Speaker, Split, Target, VoiceOut


def adapt(
    corpus: Corpus,
    source: Source,
    target: Target,
    out: VoiceOut,
    method: Annotated[
        str | None, Option(metavar="blend|data|transform", help="blend, or one of the paper's pipelines.")
    ] = None,
    rules: Annotated[
        str | None, Option(metavar="kld|category|grown|FILE", help="How states are mapped.")
    ] = None,
    accent: Annotated[
        float | None, Option(help="From 0 to 1; more is more like the person, and less clear.")
    ] = None,
    config: Config = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
    scheduler: Scheduler = None,
) -> None:
    """Make a voice from one person's recordings. Get their consent first."""
    clsa.adapt(
        corpus,
        source,
        target,
        out,
        method=method,
        rules=rules,
        accent=accent,
        config=config,
        speaker=speaker,
        split=split,
        lexicon=lexicon,
        scheduler=scheduler,
    )
    print(out)
