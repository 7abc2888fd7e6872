"""Maximum likelihood parameter generation (Tokuda et al., 2000)."""

import numpy as np
from scipy.linalg.lapack import dpbsv

from clsa.acoustics.features import WINDOWS
from clsa.runtime.arrays import Bools, Floats


def mlpg(means: Floats, variances: Floats, present: Bools | None = None) -> Floats:
    """The static trajectory (T, D) that is likeliest under each frame's Gaussian (T, 3D).

    Solves (W' P W) c = W' P m, where W stacks the windows and P holds the precisions.
    """
    precisions = window_precisions(variances, present)
    return solve(normal_matrix(precisions), project(precisions * by_window(means))).T


def by_window(values: Floats) -> Floats:
    """(T, 3D) to (3, D, T)."""
    return values.T.reshape(len(WINDOWS), -1, len(values))


def window_precisions(variances: Floats, present: Bools | None = None) -> Floats:
    """(3, D, T). As in hts_engine, a delta says nothing where its window leaves the frames `present` (T,)."""
    precisions = np.divide(1.0, by_window(variances), order="C")
    inside = np.pad(np.ones(len(variances), dtype=bool) if present is None else present, 1)
    precisions[1:, :, ~(inside[:-2] & inside[1:-1] & inside[2:])] = 0
    return precisions


def project(weighted: Floats) -> Floats:
    """W' x for x (3, D, T), as (D, T)."""
    taps = np.tensordot(WINDOWS.T, weighted, axes=1)
    result = taps[1]
    result[:, :-1] += taps[0, :, 1:]
    result[:, 1:] += taps[2, :, :-1]
    return result


def normal_matrix(precisions: Floats) -> Floats:
    """W' P W as (D, T, 3): the diagonal, then the two bands below it."""
    _, dimensions, length = precisions.shape
    pairs = [(tap, offset) for offset in range(3) for tap in range(3 - offset)]
    products = np.tensordot(
        [WINDOWS[:, tap] * WINDOWS[:, tap + offset] for tap, offset in pairs], precisions, 1
    )
    bands = np.zeros((3, dimensions, length + 2))
    for (tap, offset), product in zip(pairs, products, strict=True):
        bands[offset, :, tap : tap + length] += product
    return np.ascontiguousarray(bands[:, :, 1:-1].transpose(1, 2, 0))


def solve(bands: Floats, right: Floats) -> Floats:
    """Solve every dimension's system at once: laid end to end they form one banded matrix.

    `right` is (D, T), or (D, T, N) for N right-hand sides.
    """
    rows = bands.shape[0] * bands.shape[1]
    _, solution, status = dpbsv(bands.reshape(rows, 3).T, right.reshape(rows, -1), lower=1)
    if status:
        raise np.linalg.LinAlgError("the generation variances are not positive")
    return solution.reshape(right.shape)
