from typing import Annotated

from typer import Option

import clsa
from clsa.cli.options import Config, Corpus, Language, LexiconFile, Scheduler, Speaker, Split, VoiceOut

_STARTS = "compound (the default), groups, boundaries-both, boundaries-syllable or flat."
_GROUPS = "Seed only these, with commas between: obstruents, nasals, vowels, compounds."


def train(
    corpus: Corpus,
    language: Language,
    out: VoiceOut,
    config: Config = None,
    seed_from: Annotated[str | None, Option(metavar="VOICE", help="Start from this voice's phones.")] = None,
    phone_map: Annotated[
        str | None, Option(metavar="ipa|confusions|FILE", help="Which phone seeds which.")
    ] = None,
    start: Annotated[str | None, Option(help=f"Which states are seeded: {_STARTS}")] = None,
    seed_groups: Annotated[str | None, Option(help=_GROUPS)] = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
    scheduler: Scheduler = None,
) -> None:
    """Train an average voice from audio and text. Run it again to resume."""
    clsa.train(
        corpus,
        language,
        out,
        config=config,
        seed_from=seed_from,
        phone_map=phone_map,
        start=start,
        seed_groups=seed_groups.replace(",", " ").split() if seed_groups else None,
        speaker=speaker,
        split=split,
        lexicon=lexicon,
        scheduler=scheduler,
    )
    print(out)
