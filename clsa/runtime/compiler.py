"""numba, with somewhere to keep its kernels even when clsa is installed read-only. Import `njit` from here."""

import os
from pathlib import Path

from clsa.runtime.files import cache_directory

if not os.access(Path(__file__).parent, os.W_OK):
    os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_directory() / "numba"))

from numba import njit

__all__ = ["njit"]
