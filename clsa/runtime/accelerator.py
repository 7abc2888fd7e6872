"""JAX, set up once: double precision and a compilation cache. Import `jax` and `jnp` from here."""

import jax
import jax.numpy as jnp
import numpy as np

from clsa.runtime.files import cache_directory

__all__ = ["bucket", "jax", "jnp", "padded"]

jax.config.update("jax_enable_x64", True)
if not jax.config.values["jax_compilation_cache_dir"]:
    jax.config.update("jax_compilation_cache_dir", str(cache_directory() / "jax"))
    jax.config.update("jax_persistent_cache_min_compile_time_secs", 0.05)


def bucket(size: int) -> int:
    """The next power of two. Kernels compile once per shape, so sizes are rounded up to few."""
    return 1 << max(size - 1, 0).bit_length()


def padded(array: np.ndarray, size: int) -> np.ndarray:
    """Lengthen the first axis to `size` by repeating the last row, which is always valid input."""
    return np.concatenate([array, np.repeat(array[-1:], size - len(array), axis=0)])
