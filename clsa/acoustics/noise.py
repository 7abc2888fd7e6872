"""The noise that WORLD synthesises with, so that our samples can be checked against its own.

Each value is the sum of twelve uniform draws from Marsaglia's xorshift128, less six. The generator is linear
over bits, so a matrix jumps it ahead, and many short stretches of the one sequence are drawn side by side.
"""

from functools import lru_cache

import numpy as np

from clsa.runtime.arrays import Floats, Ints

_SEED = (123456789, 362436069, 521288629, 88675123)
_DRAWS = 12
_STRETCH = 16  # values
_STATE_BITS = 128
_LEAST_LENGTH = 2**16


def white_noise(length: int) -> Floats:
    """The first `length` values, of unit variance. Read-only, as calls share them."""
    return _sequence(max(1 << length.bit_length(), _LEAST_LENGTH))[:length]


@lru_cache(maxsize=4)
def _sequence(length: int) -> Floats:
    jump = _bits(_draw(_words(np.eye(_STATE_BITS)))[1])
    starts = _bits(np.array([_SEED], dtype=np.uint32))
    while len(starts) * _STRETCH < length:
        starts, jump = np.concatenate([starts, _product(starts, jump)]), _product(jump, jump)
    values = (_draw(_words(starts))[0].ravel() / 2**28 - _DRAWS / 2).astype(np.float32)
    values.flags.writeable = False
    return values


def _draw(states: Ints) -> tuple[Ints, Ints]:
    """From N states (N, 4): a stretch of sums of 28-bit draws (N, _STRETCH), and the states after it."""
    x, y, z, w = states.T
    sums = np.zeros((_STRETCH, len(states)), dtype=np.uint32)
    for step in range(_STRETCH * _DRAWS):
        mixed = x ^ (x << 11)
        x, y, z, w = y, z, w, w ^ (w >> 19) ^ mixed ^ (mixed >> 8)
        sums[step // _DRAWS] += w >> 4
    return sums.T, np.column_stack([x, y, z, w])


def _product(first: Ints, second: Ints) -> Ints:
    """Of two matrices of bits, modulo 2."""
    return (first.astype(np.float32) @ second.astype(np.float32)).astype(np.uint8) & 1


def _bits(states: Ints) -> Ints:
    return np.unpackbits(states.view(np.uint8), axis=1)


def _words(bits: np.ndarray) -> Ints:
    return np.packbits(bits.astype(np.uint8), axis=1).view(np.uint32)
