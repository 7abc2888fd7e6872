"""State durations for synthesis."""

import numpy as np

from clsa.runtime.arrays import Floats, Ints


def state_durations(means: Floats, variances: Floats, speed: float = 1.0) -> Ints:
    """Whole frames (phones, 5), at least one a state.

    At another speed each state stretches with its standard deviation, so vowels and pauses give more
    than bursts do. The rounding error is carried on, which keeps the total right.
    """
    if speed == 1:
        return np.maximum(np.floor(means + 0.5), 1).astype(int)
    total, deviations = means.sum() / speed, np.sqrt(variances)
    low, high = -np.max(means / deviations), total / deviations.sum()
    for _ in range(40):
        stretch = (low + high) / 2
        wanted = np.maximum(means + stretch * deviations, 1)
        low, high = (low, stretch) if wanted.sum() > total else (stretch, high)
    ends = np.floor(np.cumsum(wanted) + 0.5)
    return np.maximum(np.diff(ends, prepend=0), 1).astype(int).reshape(means.shape)
