"""Writing files whole or not at all, and where caches live."""

import os
import tempfile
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
def scratch_directory() -> Iterator[Path]:
    """A folder that lasts for the block. It is in the cache, which a cluster's workers share."""
    try:
        cache_directory().mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(prefix="scratch-", dir=cache_directory())
    except OSError as error:
        raise ClsaError(f"{cache_directory()}: the cache cannot be written: {error.strerror}") from error
    with scratch as name:
        yield Path(name)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if the block finishes."""
    try:
        target = _regular_target(path)
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = target.parent / f".{uuid.uuid4().hex}.part"
        try:
            yield scratch
            scratch.replace(target)
        finally:
            with suppress(OSError):
                scratch.unlink()
    except OSError as error:
        raise _unwritable(path, error.strerror or str(error)) from error


def write_text(path: PathLike, text: str) -> None:
    with atomic_path(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def require_writable(path: PathLike, *inputs: object) -> None:
    """Refuse an output file before the work that would fill it, and one that is among the `inputs` that are files."""
    for given in inputs:
        with suppress(OSError, ValueError):
            if isinstance(given, str | os.PathLike) and os.path.samefile(path, given):
                raise ClsaError(f"{path}: is one of the inputs, and would be lost; write to another file")
    try:
        folder = next(parent for parent in _regular_target(path).parents if parent.exists())
    except OSError as error:
        raise _unwritable(path, error.strerror or str(error)) from error
    if not folder.is_dir():
        raise _unwritable(path, f"{folder} is not a folder")
    if not os.access(folder, os.W_OK):
        raise _unwritable(path, f"no permission in {folder}")


def _regular_target(path: PathLike) -> Path:
    """The file to replace. Renaming onto a link, a pipe or a device would destroy it."""
    if Path(path).is_dir():
        raise ClsaError(f"{path}: is a folder; give a file name")
    if Path(path).exists() and not Path(path).is_file():
        raise _unwritable(path, "it is a pipe or a device; give a file name")
    return Path(os.path.realpath(path))


def _unwritable(path: PathLike, cause: str) -> ClsaError:
    return ClsaError(f"{path}: cannot be written: {cause}")
