"""The prior of MAP linear regression: a Gaussian on each row of a transform, centred on another transform."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from clsa.runtime.arrays import Floats
from clsa.transforms.statistics import RowStatistics
from clsa.transforms.transform import Transform

Structure = Literal["auto", "bias", "diagonal", "band", "block"]

# The frames from which "auto" frees each structure.
_FRAMES_NEEDED: dict[Structure, int] = {"block": 1500, "band": 300, "diagonal": 100, "bias": 0}
_BAND_HALF_WIDTH = 4
_FIXED = 1e10  # frames' worth of certainty that holds an element in place
_BIAS_FRAMES = 5.0


@dataclass(frozen=True)
class PriorSettings:
    """How firmly a transform is held to its parent, in frames of data.

    An element k places off the diagonal is held by `frames * (1 + (k / width)^2)`: a change of vocal tract
    length mixes only neighbouring cepstral coefficients. No frames at all is plain CMLLR.
    """

    frames: float = 300.0
    width: float = 3.0
    structure: Structure = "auto"

    def __post_init__(self) -> None:
        if self.frames < 0 or self.width <= 0:
            raise ValueError("a prior's frames cannot be negative, and its width must be positive")


def prior_precisions(
    settings: PriorSettings, count: float, mean: Floats, variance: Floats, blocks: int
) -> Floats:
    """(blocks, d, d + 1, d + 1), for `count` frames of features that have about this mean and variance (D,).

    HTS adds a multiple of the identity to each G. This is that in standardised features, so one setting
    suits c0, c39, their deltas and log F0 alike.
    """
    size = len(mean) // blocks
    distance = np.abs(np.subtract.outer(np.arange(size), np.arange(size)))
    structure = settings.structure
    if structure == "auto":
        structure = next(name for name, needed in _FRAMES_NEEDED.items() if count >= needed)
    reach = {"bias": -1, "diagonal": 0, "band": _BAND_HALF_WIDTH, "block": size}[structure]
    held = np.where(distance > reach, _FIXED, settings.frames * (1 + (distance / settings.width) ** 2))
    variance = variance.reshape(blocks, size)
    centre = np.column_stack([mean.reshape(blocks, size), np.ones(blocks)])
    # The first term resists moving the mean frame, and the second resists turning the others about it.
    bias_frames = min(settings.frames, _BIAS_FRAMES)
    precisions = np.repeat(bias_frames * (centre[:, :, None] * centre[:, None, :])[:, None], size, axis=1)
    precisions[:, :, np.arange(size), np.arange(size)] += held * variance[:, None, :]
    return precisions / variance[:, :, None, None]


def with_prior(statistics: RowStatistics, precisions: Floats, centre: Transform) -> RowStatistics:
    """Statistics whose maximum likelihood transform is the MAP transform of the original ones."""
    pull = np.einsum("bijk,bik->bij", precisions, centre.rows)
    return statistics + RowStatistics(0.0, precisions, pull)
