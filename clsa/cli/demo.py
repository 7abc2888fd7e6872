from pathlib import Path
from typing import Annotated

from typer import Option

import clsa


def demo(out: Annotated[Path, Option(help="The folder to write into.")] = Path("runs/demo")) -> None:
    """Adapt the English voice from the Mandarin recordings that come with clsa."""
    result = clsa.demo(out)
    print(f"before: {result.before}  MCD {result.mcd_before_db:.2f} dB")
    print(f"after:  {result.after}  MCD {result.mcd_after_db:.2f} dB")
    print(f"voice:  {result.voice}")
