"""One HTML file that needs no other: sections of text, tables, figures and audio. All text is escaped."""

import base64
import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import soundfile
from jinja2 import Environment, PackageLoader, StrictUndefined

from clsa.runtime.arrays import Floats
from clsa.runtime.files import write_text


@dataclass(frozen=True)
class Table:
    """Cells are shown as `str` gives them, so format numbers first."""

    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    caption: str = ""


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str = ""


@dataclass(frozen=True)
class Clip:
    label: str
    flac: bytes


@dataclass(frozen=True)
class Players:
    """Versions of one sentence, side by side."""

    caption: str
    clips: Sequence[Clip]


@dataclass(frozen=True)
class Section:
    """A `str` is a paragraph, and a section within a section is folded away until it is clicked."""

    title: str
    blocks: Sequence["str | Table | Picture | Players | Section"]


def write_report(path: Path, title: str, sections: Sequence[Section]) -> Path:
    write_text(path, render("report.html", title=title, sections=sections))
    return path


def render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=PackageLoader("clsa.experiments"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.get_template(template).render(**values)


def new_figure(width: float = 8.0, height: float = 3.5) -> Any:
    """A matplotlib figure, in inches, that needs no display."""
    from matplotlib.figure import Figure

    return Figure((width, height), dpi=110, layout="constrained")


def picture(figure: Any, caption: str = "") -> Picture:
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        text.set_parse_math(False)  # a name with dollar signs is no formula
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        figure.savefig(content, format="png")
    return Picture(content.getvalue(), caption)


def clip(label: str, samples: Floats, rate: int) -> Clip:
    content = io.BytesIO()
    soundfile.write(content, samples.clip(-1, 1), rate, "PCM_16", format="FLAC")
    return Clip(label, content.getvalue())
