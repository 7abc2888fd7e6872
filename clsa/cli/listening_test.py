from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import clsa


def listening_test(
    first: Annotated[Path, Argument(help="A folder of one system's speech.")],
    second: Annotated[Path, Argument(help="The other system's, under the same file names.")],
    out: Annotated[Path, Option(help="The HTML page to write. Its key is written beside it.")],
    reference: Annotated[Path | None, Option(help="The real speakers' recordings, for an ABX test.")] = None,
    title: Annotated[str, Option(help="Listeners see this.")] = "Listening test",
    seed: Annotated[int, Option(help="Shuffles the key.")] = 0,
) -> None:
    """Make a blind AB and ABX test as one web page. Give listeners the page, and keep the key."""
    key = clsa.listening_test(first, second, out, reference=reference, title=title, seed=seed)
    print(out, key, sep="\n")
