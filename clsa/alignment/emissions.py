"""The output distributions of an utterance's chain of states, in the form that the kernels read."""

from typing import NamedTuple

import numpy as np

from clsa.runtime.arrays import Bools, Floats
from clsa.runtime.compiler import njit

# A pitch tracker errs, so no state may be certain of its voicing.
_VOICING_LIMITS = (0.01, 0.99)


class Frames(NamedTuple):
    values: Floats  # (T, D) float32
    voiced: Bools  # (T,)


class Emissions(NamedTuple):
    """S multi-space Gaussians. The dimensions from `shared` on exist only in voiced frames."""

    means: Floats  # (S, D) float32
    half_precisions: Floats  # (S, D) float32
    constants: Floats  # (S, 2): log weight and normaliser of an unvoiced and of a voiced frame
    shared: int


def make_emissions(means: Floats, variances: Floats, voiced_weights: Floats, shared: int) -> Emissions:
    normalisers = -0.5 * np.log(2 * np.pi * variances)
    weights = np.clip(voiced_weights, *_VOICING_LIMITS)
    unvoiced = np.log(1 - weights) + normalisers[:, :shared].sum(axis=1)
    voiced = np.log(weights) + normalisers.sum(axis=1)
    return Emissions(single(means), single(0.5 / variances), np.column_stack([unvoiced, voiced]), shared)


def single(values: Floats) -> Floats:
    return np.ascontiguousarray(values, dtype=np.float32)


@njit(cache=True, fastmath={"reassoc", "contract"}, inline="always")
def log_density(frames: Frames, frame: int, emissions: Emissions, state: int) -> float:
    voiced = frames.voiced[frame]
    distance = np.float32(0.0)
    for d in range(frames.values.shape[1] if voiced else emissions.shared):
        difference = frames.values[frame, d] - emissions.means[state, d]
        distance += difference * difference * emissions.half_precisions[state, d]
    return emissions.constants[state, 1 if voiced else 0] - distance


def gaussian_log_densities(values: Floats, means: Floats, variances: Floats) -> Floats:
    """log N(values[t]; means[s], diag variances[s]) as (T, S), by two matrix products."""
    precisions = 1 / variances
    constants = -0.5 * np.sum(np.log(2 * np.pi * variances) + means**2 * precisions, axis=1)
    return values @ (means * precisions).T - 0.5 * values**2 @ precisions.T + constants
