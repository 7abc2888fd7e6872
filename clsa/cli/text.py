"""`clsa text`: show how a text will be read."""

import json
from pathlib import Path
from typing import Annotated

import typer

import clsa
from clsa.runtime.errors import ClsaError


def text(
    words: Annotated[str, typer.Argument(metavar="TEXT", help="Plain text or SSML.")],
    lang: Annotated[
        str | None, typer.Option(help="A language code, or two as in zh+en. Detected if absent.")
    ] = None,
    lexicon: Annotated[Path | None, typer.Option(help="A file of your own pronunciations.")] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the words and pronunciations as JSON.")
    ] = False,
    labels: Annotated[bool, typer.Option("--labels", help="Print HTS full-context labels.")] = False,
) -> None:
    """Show how a text is normalised and pronounced."""
    if as_json and labels:
        raise ClsaError("give --json or --labels, not both")
    reading = clsa.read(words, lang, lexicon=lexicon)
    if as_json:
        print(json.dumps(reading.to_json(), ensure_ascii=False))
    elif labels:
        from clsa.text.contexts import build_contexts
        from clsa.text.labels import hts_labels

        print("\n".join(hts_labels(build_contexts(reading.sentences))))
    else:
        print(reading.normalised)
        for word in reading.words:
            print(word.text, word.language, word.pronunciation, sep="\t")
