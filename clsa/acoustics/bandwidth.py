"""Finding recordings whose upper frequencies were cut off, such as telephone speech."""

import numpy as np

from clsa.runtime.arrays import Floats

NARROW_BAND_HZ = 6000.0
_STEP_HZ = 125
_EMPTY_BELOW_SPEECH_DB = 38.0
_CLIFF_DB = 22.0
_CLIFF_STEPS = 6
_TRUSTED_SPAN_HZ = 600.0
_FILL_DB_PER_HZ = -0.003


def bandwidth_hz(samples: Floats, sample_rate: int) -> float:
    """Where the long-term spectrum falls off a cliff and stays down; half the sample rate if it never does."""
    size = sample_rate // _STEP_HZ * 4
    blocks = np.pad(samples, (0, -len(samples) % size)).reshape(-1, size)
    power = np.mean(np.abs(np.fft.rfft(blocks * np.blackman(size))) ** 2, axis=0)
    level = 10 * np.log10(power[:-1].reshape(-1, 4).mean(axis=1) + 1e-30)
    speech = level[250 // _STEP_HZ : 3000 // _STEP_HZ].max()
    ceiling = np.maximum.accumulate(level[::-1])[::-1]
    for step in range(2500 // _STEP_HZ, len(level) - _CLIFF_STEPS):
        beyond = ceiling[step + _CLIFF_STEPS]
        if level[step] - beyond > _CLIFF_DB and speech - beyond > _EMPTY_BELOW_SPEECH_DB:
            edge = np.flatnonzero(level[step : step + _CLIFF_STEPS] > level[step] - 6)[-1]
            return float((step + edge) * _STEP_HZ)
    return sample_rate / 2


def filled_above(power: Floats, frequencies: Floats, cutoff_hz: float) -> Floats:
    """Continue each envelope (T, bins) past the cutoff. A cliff there would swamp every cepstral distance."""
    trusted = (frequencies <= cutoff_hz) & (frequencies > cutoff_hz - _TRUSTED_SPAN_HZ)
    slope = 10 ** (_FILL_DB_PER_HZ * (frequencies - cutoff_hz) / 10)
    return np.where(frequencies > cutoff_hz, power[:, trusted].mean(axis=1, keepdims=True) * slope, power)
