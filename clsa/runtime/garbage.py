"""Keeping Python's garbage collector out of the way, in processes that are clsa's own."""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def collect_garbage_seldom() -> None:
    """Searching newly loaded modules and dictionaries for cycles, and again at exit, is a third of a short run."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
