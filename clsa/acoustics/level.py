"""Bringing recordings to one level, so that loudness is never mistaken for phonetics."""

import numpy as np

from clsa.runtime.arrays import Floats

SPEECH_RMS = 0.05
SPEAKING_RMS = 0.1
PEAK_LIMIT = 0.95
_RUMBLE_HZ = (30.0, 60.0)
_ACTIVE_RANGE_DB = 25.0
_BLOCK_SECONDS = 0.02
_DITHER_RMS = 3e-5  # 64 dB below the speech; digital zeros have no log spectrum


def conditioned(samples: Floats, sample_rate: int) -> Floats:
    """Without rumble, with the speech at `SPEECH_RMS`, over a faint and repeatable noise floor."""
    filtered = _without_rumble(samples, sample_rate)
    level = speech_level(filtered, sample_rate)
    gain = SPEECH_RMS / level if level > 0 else 0.0
    return gain * filtered + _DITHER_RMS * np.random.default_rng(0).standard_normal(len(samples))


def at_speaking_level(samples: Floats, sample_rate: int) -> Floats:
    """At `SPEAKING_RMS`, or as near as it can be without clipping."""
    needed = max(speech_level(samples, sample_rate) / SPEAKING_RMS, np.abs(samples).max() / PEAK_LIMIT)
    return samples / needed if needed > 0 else samples


def speech_level(samples: Floats, sample_rate: int) -> float:
    """RMS of the blocks near the loudest, so that pauses do not count."""
    size = round(sample_rate * _BLOCK_SECONDS)
    power = np.mean(np.pad(samples, (0, -len(samples) % size)).reshape(-1, size) ** 2, axis=1)
    # Not the very loudest: a click must not set the level.
    loud = np.sort(power)[-min(5, len(power))]
    return float(np.sqrt(power[power >= loud * 10 ** (-_ACTIVE_RANGE_DB / 10)].mean()))


def _without_rumble(samples: Floats, sample_rate: int) -> Floats:
    size = 1 << (len(samples) + sample_rate // 8).bit_length()
    rise = np.interp(np.fft.rfftfreq(size, 1 / sample_rate), _RUMBLE_HZ, (0, np.pi / 2))
    return np.fft.irfft(np.fft.rfft(samples, size) * np.sin(rise) ** 2)[: len(samples)]
