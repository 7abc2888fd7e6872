"""Folders listed once, without stray files, and searched without regard to case."""

import os
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from clsa.acoustics.audio import AUDIO_SUFFIXES
from clsa.corpus.spellings import folded

_STRAY = {"__macosx", "$recycle.bin", "@eadir", "system volume information", "__pycache__"}
_LOSSLESS_FIRST = (".wav", ".flac", *sorted(AUDIO_SUFFIXES - {".wav", ".flac"}))


class Folder:
    """A folder's listing. One that cannot be listed is empty, and has an `error`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.error = ""

    @cached_property
    def _listing(self) -> tuple[list[Path], list["Folder"]]:
        try:
            with os.scandir(self.path) as scan:
                entries = sorted((entry.name, _is_folder(entry)) for entry in scan)
        except (OSError, ValueError) as error:
            self.error, entries = getattr(error, "strerror", None) or str(error), []
        kept = [(name, is_folder) for name, is_folder in entries if not _is_stray(name)]
        files = [self.path / name for name, is_folder in kept if not is_folder]
        return files, [Folder(self.path / name) for name, is_folder in kept if is_folder]

    @property
    def files(self) -> list[Path]:
        return self._listing[0]

    @property
    def folders(self) -> list["Folder"]:
        return self._listing[1]

    @cached_property
    def _files_by_name(self) -> dict[str, Path]:
        return {folded(file.name): file for file in self.files} | {file.name: file for file in self.files}

    @cached_property
    def _folders_by_name(self) -> dict[str, "Folder"]:
        exact = {folder.path.name: folder for folder in self.folders}
        return {folded(name): folder for name, folder in exact.items()} | exact

    def folder(self, relative: str) -> "Folder | None":
        """The folder at a `/`-separated path below this one."""
        found: Folder | None = self
        for name in relative.split("/"):
            if found and name not in ("", "."):
                found = found._folders_by_name.get(name) or found._folders_by_name.get(folded(name))
        return found

    def file(self, relative: str) -> Path | None:
        """The file at a `/`-separated path below this folder."""
        parent, _, name = relative.rpartition("/")
        folder = self.folder(parent)
        return (
            (folder._files_by_name.get(name) or folder._files_by_name.get(folded(name))) if folder else None
        )

    def recording(self, stem: str) -> Path | None:
        """The audio file at a path that lacks its suffix; of several, a lossless one."""
        return next(filter(None, (self.file(stem + suffix) for suffix in _LOSSLESS_FIRST)), None)

    def walk(self, seen: set[str] | None = None) -> Iterator["Folder"]:
        """This folder and those below it, each once however many links lead to it."""
        seen = set() if seen is None else seen
        if (real := os.path.realpath(self.path)) not in seen:
            seen.add(real)
            yield self
            for folder in self.folders:
                yield from folder.walk(seen)

    def recordings(self) -> list[Path]:
        """The audio files directly in this folder."""
        return [file for file in self.files if is_audio(file)]

    def all_recordings(self) -> list[Path]:
        return [file for folder in self.walk() for file in folder.recordings()]


def is_audio(path: Path) -> bool:
    return path.suffix.lower() in AUDIO_SUFFIXES


def _is_stray(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _STRAY


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:  # A link that leads to itself.
        return False
