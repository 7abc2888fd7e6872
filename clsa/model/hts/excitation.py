"""Band aperiodicity to and from the low-pass filters of hts_engine's mixed excitation.

In voiced frames the engine passes pulses through a filter H and noise through 1 - H. WORLD gives pulses the
amplitude sqrt(1 - a^2) and noise a. The two mix alike where (1 - H) / H = a / sqrt(1 - a^2).
"""

import numpy as np

from clsa.acoustics.aperiodicity import FLOOR_DB, from_bands, to_bands
from clsa.runtime.arrays import Floats

TAPS = 31
_BINS = 257


def low_pass_filters(bands: Floats, sample_rate: int) -> Floats:
    """(L, 5) dB to (L, TAPS) symmetric coefficients, by least squares over frequency."""
    noise = from_bands(bands, np.linspace(0, sample_rate / 2, _BINS))
    pulses = np.sqrt(1 - np.minimum(noise, 1) ** 2)
    return np.linalg.lstsq(_cosines(TAPS).T, (pulses / (pulses + noise)).T)[0].T


def band_aperiodicity(filters: Floats, sample_rate: int) -> Floats:
    """(L, taps) symmetric coefficients to (L, 5) dB."""
    response = np.clip(filters @ _cosines(filters.shape[1]), 0, 1)
    noise = (1 - response) / np.hypot(response, 1 - response)
    return to_bands(np.maximum(noise, 10 ** (FLOOR_DB / 20)), np.linspace(0, sample_rate / 2, _BINS))


def _cosines(taps: int) -> Floats:
    """(taps, bins): the response of each tap of a filter that is centred on time 0."""
    return np.cos(np.outer(np.arange(taps) - taps // 2, np.linspace(0, np.pi, _BINS)))
