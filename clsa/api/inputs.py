"""Turning the arguments that the verbs share into objects."""

from typing import TypeVar

from clsa.runtime.files import PathLike
from clsa.text.lexicon import Lexicon, load_lexicon

Settings = TypeVar("Settings")


def lexicon_from(path: PathLike | None) -> Lexicon | None:
    return None if path is None else load_lexicon(path)


def settings_or_default(config: PathLike | None, kind: type[Settings]) -> Settings:
    from clsa.runtime.settings import load_settings

    return kind() if config is None else load_settings(config, kind)
