"""Writing files whole or not at all, and where caches live."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from clsa.runtime.errors import ClsaError

PathLike = str | os.PathLike[str]


def cache_directory() -> Path:
    """`CLSA_CACHE`, or `clsa` in the user's cache folder. Everything in it can be made again."""
    if chosen := os.environ.get("CLSA_CACHE"):
        return Path(chosen).expanduser().absolute()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "clsa"


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block finishes."""
    target = Path(path)
    scratch = target.parent / f".{uuid.uuid4().hex}.part"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise ClsaError(f"{target}: cannot be written: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: PathLike, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def require_writable(path: PathLike) -> None:
    """Refuse an output file before the work that would fill it, not after."""
    target = Path(path)
    if target.is_dir():
        raise ClsaError(f"{target}: is a folder; give a file name")
    folder = next(parent for parent in target.absolute().parents if parent.exists())
    if not folder.is_dir():
        raise ClsaError(f"{target}: cannot be written: {folder} is not a folder")
    if not os.access(folder, os.W_OK):
        raise ClsaError(f"{target}: cannot be written: no permission in {folder}")
