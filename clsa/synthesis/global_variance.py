"""Giving generated trajectories the variance of natural ones, by scaling (Silen et al., 2012)."""

import numpy as np

from clsa.model.acoustic_model import AcousticModel
from clsa.model.stream import SPECTRUM
from clsa.runtime.arrays import Bools, Floats

# A single word varies little because it has few phones, not because it is muffled.
_LARGEST_SCALE = 1.7


def unmuffled(model: AcousticModel, spectrum: Floats, speech: Bools) -> Floats:
    """Generated spectra (T, D) through the model's post-filter, or else with its global variance."""
    if model.post_filter is not None:
        centre = model.streams[SPECTRUM].speech_mean[: spectrum.shape[1]]
        return centre + (spectrum - centre) @ model.post_filter.T
    variance = model.global_variance.get(SPECTRUM)
    return spectrum if variance is None else with_global_variance(spectrum, variance, speech)


def with_global_variance(trajectory: Floats, variance: Floats, frames: Bools, weight: float = 1.0) -> Floats:
    """Stretch each dimension of (T, D) about its mean over the chosen frames (T,), towards `variance` (D,)."""
    if np.count_nonzero(frames) < 2:
        return trajectory
    chosen = trajectory[frames]
    scale = np.clip(np.sqrt(variance / np.maximum(chosen.var(axis=0), 1e-12)), 1, _LARGEST_SCALE)
    result = trajectory.copy()
    result[frames] += weight * (scale - 1) * (chosen - chosen.mean(axis=0))
    return result
