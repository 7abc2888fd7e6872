"""Sufficient statistics of diagonal Gaussians, as plain arrays that add.

A row is [frames, frames in the Gaussian's space, their sum (D), their sum of squares (D)].
"""

import numpy as np

from clsa.alignment.observations import Observations
from clsa.runtime.arrays import Bools, Floats, Ints

_TINY = 1e-10


def moment_rows(values: Floats, present: Bools, squares: Floats | None = None) -> Floats:
    """(T, D) to one row of moments for each frame: (T, 2 + 2D)."""
    size = values.shape[1]
    rows = np.empty((len(values), 2 + 2 * size))
    rows[:, :2] = 1
    rows[:, 2 : 2 + size] = values
    rows[:, 2 + size :] = rows[:, 2 : 2 + size] ** 2 if squares is None else squares
    rows[~present, 1:] = 0
    return rows


def frame_moments(observations: Observations, stream: str) -> Floats:
    return moment_rows(observations.streams[stream], observations.present(stream))


def sum_by(groups: Ints, rows: Floats, count: int) -> Floats:
    """Add up the rows of each group: (count, columns)."""
    from scipy.sparse import csc_array

    members = csc_array((np.ones(len(groups)), groups, np.arange(len(groups) + 1)), (count, len(groups)))
    return members @ rows


def means_and_variances(moments: Floats) -> tuple[Floats, Floats]:
    size = (moments.shape[-1] - 2) // 2
    count = np.maximum(moments[..., 1:2], _TINY)
    means = moments[..., 2 : 2 + size] / count
    return means, np.maximum(moments[..., 2 + size :] / count - means**2, 0)


def space_weights(moments: Floats) -> Floats:
    return np.clip(moments[..., 1] / np.maximum(moments[..., 0], _TINY), 0, 1)


def best_log_likelihood(moments: Floats, variance_floor: Floats) -> Floats:
    """Of the frames behind each row, under the multi-space Gaussian fitted to them."""
    _, variances = means_and_variances(moments)
    floored = np.maximum(variances, variance_floor)
    gaussian = -0.5 * np.sum(np.log(2 * np.pi * floored) + variances / floored, axis=-1)
    weight, inside = space_weights(moments), moments[..., 1]
    outside = moments[..., 0] - inside
    return inside * (gaussian + np.log(weight + _TINY)) + outside * np.log(1 - weight + _TINY)
