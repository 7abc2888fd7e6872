"""How badly a recording fits its transcript."""

import numpy as np

from clsa.alignment.aligner import phonetic_dimensions
from clsa.alignment.emissions import gaussian_log_densities, single
from clsa.alignment.observations import Observations
from clsa.model.acoustic_model import AcousticModel
from clsa.model.stream import SPECTRUM
from clsa.runtime.arrays import Bools, Ints

_FRAME_STEP = 4
_BLOCK = 1000
_LARGEST_GAP = 40.0  # nats; one click must not condemn an utterance


def misfit(model: AcousticModel, observations: Observations, leaves: Ints, judged: Bools) -> float:
    """Mean nats by which the best of all spectral leaves beats the aligned one (T,), over the judged frames.

    The free choice scores the speaker and the room as well as the aligned leaf does, so they cancel.
    """
    frames = np.flatnonzero(judged)[::_FRAME_STEP]
    dimensions, spectrum = phonetic_dimensions(model), model.streams[SPECTRUM]
    centre = spectrum.speech_mean[dimensions]
    means, variances = (
        single(spectrum.means[:, dimensions] - centre),
        single(spectrum.variances[:, dimensions]),
    )
    gaps = []
    for block in np.split(frames, np.arange(_BLOCK, len(frames), _BLOCK)):
        values = single(observations.streams[SPECTRUM][np.ix_(block, dimensions)] - centre)
        densities = gaussian_log_densities(values, means, variances)
        gaps.append(densities.max(axis=1) - densities[np.arange(len(block)), leaves[block]])
    return float(np.minimum(np.concatenate(gaps), _LARGEST_GAP).mean())
