from pathlib import Path
from typing import Annotated

from typer import Option

from clsa.cli.options import LexiconFile, Speaker, Split, VoiceOut


def bilingual(
    source: Annotated[str, Option("--from", help="A bilingual speaker's voice of one language.")],
    target: Annotated[str, Option("--to", help="Their voice of the other language.")],
    out: VoiceOut,
    corpus: Annotated[
        Path | None,
        Option(help="Someone else's recordings in the --from language: make their voice instead."),
    ] = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
) -> None:
    """Join two voices into one for mixed text, or use them to give someone a second language."""
    from clsa.api.bilingual import bilingual as make_bilingual

    make_bilingual(source, target, out, corpus=corpus, speaker=speaker, split=split, lexicon=lexicon)
    print(out)
