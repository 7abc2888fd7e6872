"""Audio files with same-named transcripts, in sub-folders that are speakers."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from clsa.corpus.folders import Folder
from clsa.corpus.segments import MAX_LABEL_BYTES, is_timed_labels, read_segments
from clsa.corpus.spellings import folded, one_line
from clsa.corpus.utterance import Entry, Problem, Utterance
from clsa.runtime.decoding import read_text
from clsa.runtime.errors import ClsaError

MAX_TRANSCRIPT_BYTES = 2**20

# Folders with these names sort files by type, and are not speakers.
_AUDIO_FOLDERS = {"wav", "wavs", "wave", "audio", "clips", "flac", "mp3", "recordings"}
_TEXT_FOLDERS = (
    "txt",
    "text",
    "texts",
    "transcripts",
    "transcriptions",
    "lab",
    "labels",
    "textgrid",
    "textgrids",
)
_UNTIMED_PHONES = re.compile(r"\s*(\S+-\S+\+\S+/A:|(separator .*\n|nfields .*\n)*#\n\s*[0-9])")
_PAUSES = {"", "sil", "sp", "pau", "spn", "<eps>", "<sil>", "<unk>"}


def read_recordings(folder: Folder, root: Folder) -> Iterator[Entry]:
    """The recordings directly in `folder`, which is `root` or lies below it."""
    for path in folder.recordings():
        best = folder.recording(path.stem)
        if best and best.suffix.lower() != path.suffix.lower():
            yield Problem("duplicate", str(path), f"has the same name as {best.name}, which is used")
        else:
            yield with_companions(Utterance(path, speaker=speaker_of(path, root.path)), root)


def speaker_of(path: Path, root: Path) -> str:
    """The first sub-folder on the way to `path`, or else the corpus's own name."""
    below = path.parent.relative_to(root).parts if path.is_relative_to(root) else path.parent.parts[-1:]
    names = (*below, *reversed(root.parts[1:]))
    return next((name for name in names if name.lower() not in _AUDIO_FOLDERS), "speaker")


def with_companions(utterance: Utterance, root: Folder) -> Entry:
    """Fill in a missing transcript and alignment from the files that are named after the audio."""
    find = _Companions(utterance.path, root).find
    text, alignment = utterance.text, utterance.alignment or find(".TextGrid")
    try:
        if not text and (transcript := find(".txt") or find(".normalized.txt")):
            text = read_text(transcript, MAX_TRANSCRIPT_BYTES)
        if labels := find(".lab"):
            content = read_text(labels, MAX_LABEL_BYTES)
            if is_timed_labels(content):
                alignment = alignment or labels
            elif not text.strip() and not _UNTIMED_PHONES.match(content):
                text = read_text(labels, MAX_TRANSCRIPT_BYTES)
    except ClsaError as error:
        if not text:
            return Problem("unreadable transcript", str(utterance.path), str(error))
    if not text.strip() and alignment and alignment.suffix.lower() == ".textgrid":
        text = _words_of(alignment)
    return replace(utterance, text=one_line(text), alignment=alignment)


class _Companions:
    """Looks beside a recording, and in folders such as `txt/` that mirror its `wav/`."""

    def __init__(self, audio: Path, root: Folder) -> None:
        self.audio = audio
        parts = audio.parent.relative_to(root.path).parts if audio.is_relative_to(root.path) else None
        beside = root.folder("/".join(parts)) if parts is not None else None
        self.folders = [beside] if beside else []
        for index, part in enumerate(parts or ()):
            if parts and folded(part) in _AUDIO_FOLDERS:
                mirrors = ("/".join((*parts[:index], name, *parts[index + 1 :])) for name in _TEXT_FOLDERS)
                self.folders += filter(None, map(root.folder, mirrors))

    def find(self, suffix: str) -> Path | None:
        names = (self.audio.stem + suffix, self.audio.name + suffix)
        if not self.folders:
            return next(
                (path for path in map(self.audio.parent.joinpath, names) if os.path.isfile(path)), None
            )
        return next(filter(None, (folder.file(name) for folder in self.folders for name in names)), None)


def _words_of(textgrid: Path) -> str:
    try:
        words = read_segments(textgrid, "words")
    except ClsaError:
        return ""
    return " ".join(word.label for word in words if word.label.lower() not in _PAUSES)
