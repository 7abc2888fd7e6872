from pathlib import Path
from typing import Annotated

from typer import Option

import clsa
from clsa.cli.options import VoiceName


def export(
    voice: VoiceName,
    htsvoice: Annotated[Path, Option(help="The .htsvoice file to write.")],
    language: Annotated[
        str | None, Option("--lang", help="Which of the voice's languages; by default its main one.")
    ] = None,
) -> None:
    """Write a voice for hts_engine, which speaks it from the labels of `clsa text --labels`."""
    print(clsa.export(voice, htsvoice, language=language))
