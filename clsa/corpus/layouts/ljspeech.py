"""LJSpeech, and the many single voices that copy its layout.

metadata.csv            LJ001-0001|text|normalised text, with no header and no quoting
wavs/LJ001-0001.wav
"""

import re
from collections.abc import Iterator
from pathlib import Path

from clsa.corpus.folders import Folder, is_audio
from clsa.corpus.layouts import manifest
from clsa.corpus.layouts.plain import speaker_of
from clsa.corpus.spellings import one_line
from clsa.corpus.utterance import Entry, Problem, Utterance
from clsa.runtime.decoding import read_text

INDEX = "metadata.csv"


def holds(folder: Folder) -> bool:
    return bool(folder.file(INDEX) and (folder.folder("wavs") or folder.folder("wav")))


def read(folder: Folder) -> Iterator[Entry]:
    index = folder.locate(INDEX)
    lines = read_text(index).split("\n")
    if manifest.has_header(lines):
        yield from manifest.read_manifest(index, folder)
        return
    texts = {}
    for number, line in enumerate(lines, 1):
        name, *versions = (cell.strip() for cell in line.split("|"))
        if name and 1 <= len(versions) <= 2:
            stem = Path(name).stem if is_audio(Path(name)) else Path(name).name
            texts[stem] = one_line(versions[-1] or versions[0])
        elif line.strip():
            yield Problem("bad row", f"{index}, line {number}", "is not name|text|normalised text")
    sounds = folder.folder("wavs") or folder.folder("wav") or folder
    for stem, path in sounds.listed_recordings(texts, ".wav").items():
        if re.fullmatch(r"LJ[0-9]{3}-[0-9]{4}", stem):
            yield Utterance(path, texts.get(stem, ""), "LJ", "f", "en")
        else:
            yield Utterance(path, texts.get(stem, ""), speaker_of(path, folder.path))
