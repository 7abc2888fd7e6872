"""Telling a recording of speech from one of silence, noise, hum, tones or notes.

Speech rises and falls in level, has harmonics that keep moving, changes its timbre and never quite
repeats. Each limit lies between the values of other sounds and those of speech, even under noise
10 dB below it.
"""

import numpy as np

from clsa.acoustics.mfcc import HOP, SAMPLE_RATE, power_spectra
from clsa.runtime.arrays import Bools, Floats

_WINDOW, _FFT_SIZE, _STEP = 800, 1280, 2  # 50 ms resolves harmonics; every second frame is enough
_BAND_HZ = (150, 4000)
_PITCH_LAGS = slice(SAMPLE_RATE // 600, SAMPLE_RATE // 60)
_LOUD_RANGE_DB = 20.0
_HELD_FRAMES = 4
_PEAK_BINS = 20
_REPEAT_FRAMES = slice(15, 300)

_MIN_SECONDS = 0.2
_MIN_LEVEL_RANGE_DB = 7.0
_MIN_PERIODICITY = 0.17
_MAX_HELD = 0.96
_MIN_POWER_OFF_PEAKS = 10 ** (-28 / 10)
_MAX_REPETITION = 0.6
_MIN_TIMBRE_CHANGE = 1.0


def instead_of_speech(samples: Floats, cepstra: Floats) -> str | None:
    """What the samples (at 16 kHz, with their MFCCs) hold, in words, or None if it may be speech."""
    if len(samples) < _MIN_SECONDS * SAMPLE_RATE:
        return "only a moment of sound"
    if not samples.any():
        return "silence"
    frequencies = np.fft.rfftfreq(_FFT_SIZE, 1 / SAMPLE_RATE)
    power = power_spectra(samples / np.abs(samples).max(), _WINDOW, _FFT_SIZE, _STEP * HOP) + 1e-12
    power[:, (frequencies < _BAND_HZ[0]) | (frequencies > _BAND_HZ[1])] = 0
    level = 10 * np.log10(power.sum(axis=1))
    # Neither the fade at each end nor a click may set the range.
    quiet, peak = np.percentile(level[2:-2], 2), np.sort(level[2:-2])[-5]
    if peak - quiet < _MIN_LEVEL_RANGE_DB:
        return "silence, or a steady noise, hum or tone"
    loud = level >= max(peak - _LOUD_RANGE_DB, (quiet + peak) / 2)
    shares = power / power.sum(axis=1, keepdims=True)
    if _periodicity(shares[loud]) < _MIN_PERIODICITY:
        return "noise"
    off_peaks = np.median(np.sort(shares[loud], axis=1)[:, :-_PEAK_BINS].sum(axis=1))
    if off_peaks < _MIN_POWER_OFF_PEAKS or _held(shares, loud) > _MAX_HELD:
        return "tones, hum or notes"
    if _repetition(cepstra) > _MAX_REPETITION:
        return "a signal that repeats"
    return "one unchanging sound" if _timbre_change(cepstra, loud) < _MIN_TIMBRE_CHANGE else None


def _periodicity(shares: Floats) -> float:
    """The autocorrelation peak that 30% of the frames reach. The square root flattens the formants."""
    correlation = np.fft.irfft(np.sqrt(shares))
    return float(np.percentile(correlation[:, _PITCH_LAGS].max(axis=1) / correlation[:, 0], 70))


def _held(shares: Floats, loud: Bools) -> float:
    """The median cosine between loud spectra 80 ms apart: 1 if the harmonics stand still."""
    both = loud[_HELD_FRAMES:] & loud[:-_HELD_FRAMES]
    cosines = np.sqrt(shares[_HELD_FRAMES:][both] * shares[:-_HELD_FRAMES][both]).sum(axis=1)
    return float(np.median(cosines)) if both.any() else 0.0


def _repetition(cepstra: Floats) -> float:
    """The peak autocorrelation of the cepstra's changes, at lags from 0.15 to 3 s."""
    changes = cepstra[4:] - cepstra[:-4]
    correlation = np.fft.irfft(np.sum(np.abs(np.fft.rfft(changes, 2 * len(changes), axis=0)) ** 2, axis=1))
    return float(correlation[: len(changes)][_REPEAT_FRAMES].max() / correlation[0])


def _timbre_change(cepstra: Floats, loud: Bools) -> float:
    """The median distance of c1..c6, smoothed over 50 ms, from their median."""
    smooth = np.mean([np.roll(cepstra[:, 1:7], k, axis=0) for k in range(-2, 3)], axis=0)[::_STEP][loud]
    return float(np.median(np.linalg.norm(smooth - np.median(smooth, axis=0), axis=1)))
