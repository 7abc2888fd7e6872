"""Maximum likelihood parameter generation (Tokuda et al., 2000).

Compiled, with the dimensions innermost: LAPACK's banded solver alone takes a third of nnmnkwii's whole time,
and importing JAX takes longer than speaking a sentence.
"""

import numpy as np

from clsa.acoustics.features import WINDOWS
from clsa.runtime.arrays import Bools, Floats
from clsa.runtime.compiler import njit

# A row of the symmetric five-diagonal system: its diagonal, the two entries to the right, and its right-hand side.
_DIAGONAL, _NEAR, _FAR, _RIGHT = range(4)


def mlpg(means: Floats, variances: Floats, present: Bools | None = None) -> Floats:
    """The static trajectory (T, D) that is likeliest under each frame's Gaussian (T, 3D).

    Solves (W' P W) c = W' P m, where W stacks the windows and P holds the precisions. As in hts_engine, a
    delta says nothing where its window leaves the frames `present` (T,).
    """
    if means.shape != variances.shape:
        raise ValueError(f"means {means.shape} and variances {variances.shape} do not match")
    length, dimensions = len(means), means.shape[1] // len(WINDOWS)
    inside = np.zeros(length + 2, dtype=bool)
    inside[1:-1] = True if present is None else present
    shape = (length, len(WINDOWS), dimensions)
    gaussians = (np.ascontiguousarray(each, dtype=float).reshape(shape) for each in (means, variances))
    # Frame t has row t + 1. The spare rows at both ends spare the loops their edge cases.
    rows = np.zeros((length + 3, 4, dimensions))
    _add_frames(rows, *gaussians, inside[:-2] & inside[1:-1] & inside[2:], WINDOWS)
    _solve(rows[1:])
    return rows[1:-2, _RIGHT].copy()


@njit(cache=True, nogil=True, error_model="numpy")
def _add_frames(rows: Floats, means: Floats, variances: Floats, has_deltas: Bools, windows: Floats) -> None:
    """Add W' P W and W' P m to `rows`: each window of each frame reaches that frame's row and its neighbours."""
    for t in range(len(means)):
        for window in range(len(windows) if has_deltas[t] else 1):
            before, centre, after = windows[window, 0], windows[window, 1], windows[window, 2]
            for d in range(means.shape[2]):
                precision = 1 / variances[t, window, d]
                weighted = precision * means[t, window, d]
                rows[t, _DIAGONAL, d] += before * before * precision
                rows[t, _NEAR, d] += before * centre * precision
                rows[t, _FAR, d] += before * after * precision
                rows[t, _RIGHT, d] += before * weighted
                rows[t + 1, _DIAGONAL, d] += centre * centre * precision
                rows[t + 1, _NEAR, d] += centre * after * precision
                rows[t + 1, _RIGHT, d] += centre * weighted
                rows[t + 2, _DIAGONAL, d] += after * after * precision
                rows[t + 2, _RIGHT, d] += after * weighted


@njit(cache=True, nogil=True, error_model="numpy")
def _solve(rows: Floats) -> None:
    """Gaussian elimination, then back-substitution, which leaves the solution as the right-hand side."""
    length, dimensions = len(rows) - 2, rows.shape[2]
    for t in range(length):
        for d in range(dimensions):
            near, far = rows[t, _NEAR, d] / rows[t, _DIAGONAL, d], rows[t, _FAR, d] / rows[t, _DIAGONAL, d]
            rows[t + 1, _DIAGONAL, d] -= near * rows[t, _NEAR, d]
            rows[t + 1, _NEAR, d] -= near * rows[t, _FAR, d]
            rows[t + 1, _RIGHT, d] -= near * rows[t, _RIGHT, d]
            rows[t + 2, _DIAGONAL, d] -= far * rows[t, _FAR, d]
            rows[t + 2, _RIGHT, d] -= far * rows[t, _RIGHT, d]
    for t in range(length - 1, -1, -1):
        for d in range(dimensions):
            known = rows[t, _NEAR, d] * rows[t + 1, _RIGHT, d] + rows[t, _FAR, d] * rows[t + 2, _RIGHT, d]
            rows[t, _RIGHT, d] = (rows[t, _RIGHT, d] - known) / rows[t, _DIAGONAL, d]
