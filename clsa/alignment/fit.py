"""How badly a recording fits its transcript."""

import numpy as np

from clsa.alignment.aligner import phonetic_dimensions
from clsa.alignment.emissions import gaussian_log_densities
from clsa.alignment.observations import Observations
from clsa.model.acoustic_model import AcousticModel
from clsa.model.stream import SPECTRUM
from clsa.runtime.arrays import Bools, Ints

_FRAME_STEP = 4
_RIVALS = 400  # a fixed number, so that one limit serves models of any size
_LARGEST_GAP = 40.0  # nats; one click must not condemn an utterance


def misfit(model: AcousticModel, observations: Observations, leaves: Ints, judged: Bools) -> float:
    """Mean nats by which a free choice of spectral leaf beats the aligned one (T,), over the judged frames.

    The free choice suffers from the speaker and the room as much as the aligned leaf does, so they cancel.
    """
    frames = np.flatnonzero(judged)[::_FRAME_STEP]
    dimensions, spectrum = phonetic_dimensions(model), model.streams[SPECTRUM]
    values = observations.streams[SPECTRUM][np.ix_(frames, dimensions)].astype(float)
    rivals = np.ix_(np.linspace(0, len(spectrum) - 1, _RIVALS).astype(int), dimensions)
    free = gaussian_log_densities(values, spectrum.means[rivals], spectrum.variances[rivals]).max(axis=1)
    own = np.ix_(leaves[frames], dimensions)
    distances = (values - spectrum.means[own]) ** 2 / spectrum.variances[own]
    aligned = -0.5 * np.sum(distances + np.log(2 * np.pi * spectrum.variances[own]), axis=1)
    return float(np.clip(free - aligned, 0, _LARGEST_GAP).mean())
