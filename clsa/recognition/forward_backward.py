"""State posteriors of a left-to-right HMM whose pauses may be skipped, in scaled probabilities."""

from typing import NamedTuple

import numpy as np

from clsa.runtime.arrays import Floats, Ints
from clsa.runtime.compiler import njit

_TINY = 1e-150  # anything smaller counts as zero, which keeps slow denormal numbers out


class Chain(NamedTuple):
    """N nodes in a row. All weights are probabilities."""

    columns: Ints  # (N,) each node's column among the densities
    stay: Floats  # (N,)
    step: Floats  # (N,) to the next node
    skip: Floats  # (N,) to the node `reach` further on
    reach: int
    initial: Floats  # (N,)
    final: Floats  # (N,)


@njit(cache=True, nogil=True, fastmath=True)
def posteriors(densities: Floats, chain: Chain) -> tuple[Floats, float]:
    """From densities (T, S), not their logarithms: P(column s at frame t) (T, S), and the log likelihood.

    The posteriors are all zero if no path of T frames reaches the end.
    """
    columns, stay, step, skip, reach, initial, final = chain
    length, size = len(densities), len(columns)
    forward, scales = np.empty((length, size)), np.empty(length)
    result = np.zeros(densities.shape, np.float32)
    for t in range(length):
        now, before, row = forward[t], forward[t - 1], densities[t]
        if t == 0:
            now[:] = initial
        else:
            now[0] = before[0] * stay[0]
            for n in range(size - 1):
                now[n + 1] = before[n + 1] * stay[n + 1] + before[n] * step[n]
            for n in range(size - reach):
                now[n + reach] += before[n] * skip[n]
        total = 0.0
        for n in range(size):
            now[n] *= row[columns[n]]
            total += now[n]
        scales[t] = scale = 1 / total
        for n in range(size):
            now[n] = now[n] * scale if now[n] * scale > _TINY else 0.0

    ending = np.sum(forward[length - 1] * final)
    if ending == 0:
        return result, 0.0
    backward, after = final / ending, np.zeros(size + reach)
    for t in range(length - 1, -1, -1):
        now, row = forward[t], densities[t]
        for n in range(size):
            share = now[n] * backward[n]
            after[n] = 0.0
            if share > 1e-12:
                result[t, columns[n]] += share
                after[n] = backward[n] * row[columns[n]] * scales[t]
        for n in range(size):
            backward[n] = after[n] * stay[n] + after[n + 1] * step[n] + after[n + reach] * skip[n]
    return result, np.log(ending) - np.sum(np.log(scales))
