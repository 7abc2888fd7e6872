"""A language is a folder of data files, inside the package or under `CLSA_LANGUAGES`."""

import os
import re
import tomllib
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from clsa.runtime.errors import ClsaError
from clsa.text.structure import PARTS_OF_SPEECH

DATA = Path(__file__).parent / "data"
PRONOUNCERS = ("english", "espeak", "mandarin")


@dataclass(frozen=True, eq=False)
class Language:
    """The contents of `language.toml`; docs/languages.md explains each key."""

    code: str
    folder: Path
    script: str = "LATIN"
    pronouncer: str = "espeak"
    espeak_voice: str = ""
    numbers: str = ""
    common_words: str = ""
    telltale_letters: str = ""
    keeps_accents: bool = True
    onsets: str = ""
    glides_join_onsets: bool = False
    sounds: dict[str, str] = field(default_factory=dict)
    codas: dict[str, str] = field(default_factory=dict)
    parts_of_speech: dict[str, str] = field(default_factory=dict)

    @cached_property
    def function_words(self) -> dict[str, str]:
        return {word: part for part, words in self.parts_of_speech.items() for word in words.split()}

    def part_of_speech(self, word: str) -> str:
        return self.function_words.get(word.lower(), "content")


def languages() -> tuple[str, ...]:
    """The codes of all languages that can be read."""
    return tuple(_folders(os.environ.get("CLSA_LANGUAGES", "")))


def load_language(code: str) -> Language:
    folders = _folders(os.environ.get("CLSA_LANGUAGES", ""))
    if code not in folders:
        raise ClsaError(f"unknown language {code!r}; the languages are {', '.join(folders)}")
    return _load(folders[code])


def load_languages(codes: str) -> tuple[Language, ...]:
    """The languages of a code such as "en" or "zh+en"."""
    return tuple(load_language(code) for code in dict.fromkeys(codes.split("+")))


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(_read(path))
    except tomllib.TOMLDecodeError as error:
        raise ClsaError(f"{path}: is not valid TOML: {error}") from error


def read_rows(path: Path, columns: int) -> list[list[str]]:
    """The rows of a tab-separated file without its `#` lines, padded or cut to `columns` cells."""
    lines = [line for line in _read(path).splitlines() if line.strip() and not line.startswith("#")]
    return [(line.split("\t") + [""] * columns)[:columns] for line in lines]


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise ClsaError(f"{path}: cannot be read: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise ClsaError(f"{path}: is not UTF-8") from error


@cache
def _folders(search_path: str) -> dict[str, Path]:
    roots = [DATA, *(Path(root).expanduser() for root in search_path.split(os.pathsep) if root)]
    folders = {}
    for root in roots:
        if not root.is_dir():
            raise ClsaError(f"{root}: is named by CLSA_LANGUAGES but is not a folder")
        for settings in sorted(root.glob("*/language.toml")):
            if not re.fullmatch("[a-z]+", settings.parent.name):
                raise ClsaError(f"{settings.parent}: a language's folder is named in the letters a to z")
            folders[settings.parent.name] = settings.parent
    return folders


@cache
def _load(folder: Path) -> Language:
    path = folder / "language.toml"
    defaults = Language(folder.name, folder)
    settings = read_toml(path)
    for key, value in settings.items():
        if key in ("code", "folder") or key not in vars(defaults):
            raise ClsaError(f"{path}: unknown key {key!r}")
        expected = type(getattr(defaults, key))
        if not isinstance(value, expected):
            raise ClsaError(f"{path}: {key} must be of type {expected.__name__}")
    language = Language(folder.name, folder, **{"espeak_voice": folder.name, **settings})
    if language.pronouncer not in PRONOUNCERS:
        raise ClsaError(f"{path}: pronouncer must be one of {', '.join(PRONOUNCERS)}")
    if unknown := set(language.parts_of_speech) - set(PARTS_OF_SPEECH[2:]):
        raise ClsaError(f"{path}: unknown part of speech {min(unknown)!r}")
    return language
