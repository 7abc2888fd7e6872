"""A table with one row per utterance. Only its `path` column is required."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from clsa.corpus.folders import Folder, is_audio
from clsa.corpus.layouts.plain import speaker_of, with_companions
from clsa.corpus.spellings import folded, gender_code, language_code, one_line, parse_span
from clsa.corpus.tables import DELIMITERS, rows, split_line
from clsa.corpus.utterance import Entry, Problem, Utterance
from clsa.runtime.decoding import DAMAGE, read_text
from clsa.runtime.errors import ClsaError

# Common Voice lists its English in the better part of a gigabyte.
MAX_MANIFEST_BYTES = 2**30

_FILE_NAMES = ("manifest.tsv", "manifest.csv", "manifest.txt", "manifest.tsv.txt")
_MAX_TITLE_LINES = 30
# Each column's headings, best first, without case, spaces or punctuation.
_HEADINGS = {
    "path": "path filepath audiopath audiofilepath wavpath wavfilename filename audiofile file audio wav "
    "路径 文件 文件名",
    "text": "text transcript transcription sentence 文本",
    "speaker": "speaker speakerid speakername spk spkid clientid 说话人",
    "gender": "gender sex 性别",
    "language": "language lang locale 语言",
    "split": "split set subset",
    "start": "start starttime begin",
    "end": "end endtime",
    "alignment": "alignment",
}


@dataclass(frozen=True)
class _Header:
    """`columns` gives each known column's place among `width`. The rows start at line index `first`."""

    columns: dict[str, int]
    width: int
    delimiter: str
    quoting: bool
    first: int


def holds(folder: Folder) -> bool:
    return any(map(folder.file, _FILE_NAMES))


def read(folder: Folder) -> Iterator[Entry]:
    return read_manifest(next(filter(None, map(folder.file, _FILE_NAMES))), folder)


def read_manifest(path: Path, folder: Folder) -> Iterator[Entry]:
    """The rows of the manifest at `path`, whose own paths are relative to `folder`."""
    lines = read_text(path, MAX_MANIFEST_BYTES, mark_damage=True).split("\n")
    header = _named_header(lines) or _implied_header(lines, path)
    heading = lines[header.first - 1] if header.first else ""
    names = [_plain(cell) for cell in split_line(heading, header.delimiter)]
    if repeated := [name for name in names if names.count(name) > 1 and _columns([name])]:
        raise ClsaError(f"{path}: has two columns headed `{repeated[0]}`")
    for number, cells in rows(lines, header.first, header.delimiter, header.quoting):
        if lines[number - 1] == heading:  # Two manifests joined into one.
            continue
        try:
            yield _entry(_named_cells(cells, header), folder)
        except ValueError as error:
            if not cells[0].lstrip().startswith("#"):
                yield Problem("bad row", f"{path}, line {number}", str(error))


def has_header(lines: list[str]) -> bool:
    return _named_header(lines) is not None


def _top(lines: list[str]) -> list[tuple[int, str]]:
    return list(islice(((index, line) for index, line in enumerate(lines) if line.strip()), _MAX_TITLE_LINES))


def _named_header(lines: list[str]) -> _Header | None:
    """The line and the delimiter that give the most known columns, as a title may have a heading's word."""
    headers = []
    for index, line in _top(lines):
        for delimiter in DELIMITERS:
            cells = split_line(line, delimiter)
            if "path" in (columns := _columns(cells)):
                while not cells[-1].strip():
                    cells.pop()
                quoting = delimiter in ",;" or '"' in line
                headers.append(_Header(columns, len(cells), delimiter, quoting, index + 1))
    return max(headers, key=lambda header: len(header.columns), default=None)


def _implied_header(lines: list[str], path: Path) -> _Header:
    """With no header, only `path` and `path, text` can be told from the cells."""
    top = [line.strip() for _, line in _top(lines)]
    if not top:
        raise ClsaError(f"{path}: is empty")
    for delimiter in DELIMITERS:
        cells = split_line(top[0], delimiter)
        if is_audio(Path(cells[0].strip())) and len(cells) == 2:
            return _Header({"path": 0, "text": 1}, 2, delimiter, delimiter in ",;", 0)
    if all(is_audio(Path(line)) and not re.search("[\t|]", line) for line in top):
        return _Header({"path": 0}, 1, "\t", False, 0)
    raise ClsaError(f"{path}: has no header row with a `path` column; it starts {top[0][:60]!r}")


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", folded(heading))


def _columns(cells: list[str]) -> dict[str, int]:
    names = [_plain(cell) if len(cell) < 100 else "" for cell in cells]
    places = {
        column: next((names.index(heading) for heading in headings.split() if heading in names), None)
        for column, headings in _HEADINGS.items()
    }
    return {column: place for column, place in places.items() if place is not None}


def _named_cells(cells: list[str], header: _Header) -> dict[str, str]:
    while len(cells) > header.width and not cells[-1].strip():
        cells = cells[:-1]
    if len(cells) > header.width:
        if header.columns.get("text") != header.width - 1:
            raise ValueError(f"has {len(cells)} cells, but the header has {header.width}")
        cells = [*cells[: header.width - 1], header.delimiter.join(cells[header.width - 1 :])]
    named = {column: cells[place].strip() for column, place in header.columns.items() if place < len(cells)}
    return {column: cell if column == "text" else cell.strip('"').strip() for column, cell in named.items()}


def _entry(row: dict[str, str], folder: Folder) -> Entry:
    if not row.get("path"):
        raise ValueError("has no path")
    if any(DAMAGE in cell for cell in row.values()):
        raise ValueError("has a stray byte or a control character")
    path = folder.locate(row["path"])
    if row["path"].startswith("#") and not os.path.isfile(path):
        raise ValueError("is a comment")
    start, end = parse_span(row.get("start", ""), row.get("end", ""))
    utterance = Utterance(
        path,
        one_line(row.get("text", "")),
        one_line(row.get("speaker", "")) or speaker_of(path, folder.path),
        gender_code(row.get("gender", "")),
        language_code(row.get("language", "")),
        folded(row.get("split", "")),
        start,
        end,
        folder.locate(row["alignment"]) if row.get("alignment") else None,
    )
    # The files beside a recording describe all of it, not a part.
    return with_companions(utterance, folder) if not start and end is None else utterance
