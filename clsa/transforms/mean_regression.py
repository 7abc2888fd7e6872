"""Regressing a speaker's state means on an average voice's: a linear part, and a kernel for what that misses.

CMLLR must explain variances too, and has one matrix for all sounds. This fits the means alone, and lets
each region of the acoustic space go its own way as far as it has data.
"""

from dataclasses import dataclass

import numpy as np

from clsa.model.stream import Stream
from clsa.runtime.arrays import Floats
from clsa.transforms.statistics import Scatter

_WINDOWS = 3
# Frames of one leaf come from few phones, so that each further frame says less.
_SATURATION_FRAMES = 100.0
_KERNEL_STATICS, _KERNEL_DELTAS = 20, 10


@dataclass(frozen=True)
class RegressionSettings:
    """Both priors are in frames of data. `width` is as in `PriorSettings`; `reach` is in standard deviations."""

    linear_frames: float = 300.0
    width: float = 3.0
    kernel_frames: float | None = 30.0  # None leaves the kernel out
    reach: float = 3.0

    def __post_init__(self) -> None:
        if any(value is not None and value <= 0 for value in vars(self).values()):
            raise ValueError("the settings of a regression must be positive")


def regressed_means(
    data: Scatter, inputs: Floats, queries: Floats, average: Stream, settings: RegressionSettings
) -> Floats:
    """The speaker's means (L, D) where the average voice has `queries` (L, D).

    The frames of the data's k-th leaf are the speaker's version of `inputs[k]`. `average` gives the scale.
    """
    data_counts = np.maximum(data.counts, 1e-9)
    weights = data_counts / (1 + data_counts / _SATURATION_FRAMES)
    deviations = data.sums / data_counts[:, None] - inputs
    spread = np.average((average.means - average.speech_mean) ** 2, axis=0, weights=average.speech_occupancy)
    fitted = _ridge(inputs, deviations, weights, spread + 1e-12, np.vstack([inputs, queries]), settings)
    result = queries + fitted[len(inputs) :]
    if settings.kernel_frames is not None:
        seen, asked = (kernel_coordinates(points, average) / settings.reach for points in (inputs, queries))
        covariance = gaussian_kernel(seen, seen) + np.diag(settings.kernel_frames / weights)
        result += gaussian_kernel(asked, seen) @ np.linalg.solve(
            covariance, deviations - fitted[: len(inputs)]
        )
    return result


def kernel_coordinates(means: Floats, average: Stream) -> Floats:
    """The low statics and deltas, which tell sounds apart, in standard deviations."""
    size = means.shape[1] // _WINDOWS
    chosen = np.r_[: min(_KERNEL_STATICS, size), size : size + min(_KERNEL_DELTAS, size)]
    return means[:, chosen] / np.sqrt(average.speech_variance[chosen])


def gaussian_kernel(first: Floats, second: Floats) -> Floats:
    """exp(-|a - b|^2 / 2) for every pair of rows."""
    return np.exp(first @ second.T - np.sum(first**2, axis=1)[:, None] / 2 - np.sum(second**2, axis=1) / 2)


def _ridge(
    inputs: Floats,
    outputs: Floats,
    weights: Floats,
    spread: Floats,
    queries: Floats,
    settings: RegressionSettings,
) -> Floats:
    """Weighted ridge regression within each window's block, with a penalty that grows off the diagonal."""
    size = inputs.shape[1] // _WINDOWS
    centre, level = (np.average(values, axis=0, weights=weights) for values in (inputs, outputs))
    distance = np.subtract.outer(np.arange(size), np.arange(size))
    held = settings.linear_frames * (1 + (distance / settings.width) ** 2)
    blocks = []
    for window in range(_WINDOWS):
        block = slice(window * size, (window + 1) * size)
        x, y = (inputs - centre)[:, block], (outputs - level)[:, block]
        normal = (x.T * weights) @ x + (held * spread[block])[:, :, None] * np.eye(size)
        slopes = np.linalg.solve(normal, ((y.T * weights) @ x)[:, :, None])[:, :, 0]
        # Deltas average zero over any stretch of speech, so only the statics have a bias.
        blocks.append((queries - centre)[:, block] @ slopes.T + (level[block] if window == 0 else 0))
    return np.hstack(blocks)
