"""WORLD's synthesis (Morise et al., 2016), many pulses at a time in single precision.

It gives the samples of `pyworld.synthesize` to within rounding, in less time. At each pitch
pulse, an impulse and a period of noise each pass through the minimum-phase filter of their share of the
spectral envelope, and the responses are added up.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from clsa.acoustics.noise import white_noise
from clsa.runtime.arrays import Bools, Floats, Ints

_UNVOICED_PULSE_HZ = 500.0
_PERIODICITY = (1e-12, 0.999)
_LEAST_PERIODIC_POWER, _LEAST_POWER = 1e-12, 1e-36
_BLOCK_PULSES = 128  # a block's spectra stay in the processor's cache


class Pulses(NamedTuple):
    starts: Ints  # (P,) the sample just before each pulse
    delays: Floats  # (P,) the fraction of a sample from there to the pulse
    periods: Ints  # (P,) samples until the next one
    voiced: Bools  # (P,)


def synthesise(f0: Floats, power: Floats, aperiodicity: Floats, sample_rate: int, hop: int) -> Floats:
    """T * hop samples, from F0 in Hz (T,), 0 where unvoiced, and power and amplitude ratios (T, bins)."""
    length, size = len(f0) * hop, 2 * (power.shape[1] - 1)
    pulses = place_pulses(f0, sample_rate, hop)
    noise = white_noise(length + size)
    # Single precision cannot tell an aperiodicity from 1, but it can hold the difference.
    power, periodicity = (
        power.astype(np.float32),
        np.clip((1 - aperiodicity).astype(np.float32), *_PERIODICITY),
    )
    samples = np.zeros(length + size, dtype=np.float32)
    for first in range(0, len(pulses.starts), _BLOCK_PULSES):
        block = Pulses._make(column[first : first + _BLOCK_PULSES] for column in pulses)
        envelopes = _between_frames(power, block.starts / hop)
        shares = _between_frames(periodicity, block.starts[block.voiced] / hop)
        periodic = _periodic(envelopes[block.voiced] * shares * (2 - shares), block)
        envelopes[block.voiced] *= (1 - shares) ** 2
        bursts = _bursts(noise, block.starts - pulses.starts[0], block.periods, size)
        spectra = _minimum_phase(envelopes)
        spectra *= _spectra(bursts)
        responses = np.fft.irfft(spectra)
        responses[block.voiced] += periodic
        # A response is circular: its second half is what comes before the pulse.
        for start, response in zip(block.starts.tolist(), np.fft.fftshift(responses, axes=1), strict=True):
            samples[start : start + size] += response
    return samples[size // 2 - 1 :][:length].astype(float)


def place_pulses(f0: Floats, sample_rate: int, hop: int) -> Pulses:
    """Wherever the integral of F0 completes a cycle."""
    voiced = _at_samples((f0 > 0).astype(float), sample_rate, hop) > 0.5
    hertz = np.where(voiced, _at_samples(f0, sample_rate, hop), _UNVOICED_PULSE_HZ)
    phase = np.fmod(np.cumsum(2 * np.pi * hertz / sample_rate), 2 * np.pi)
    starts = np.flatnonzero(np.abs(np.diff(phase)) > np.pi)
    left = 2 * np.pi - phase[starts]
    return Pulses(
        starts, left / (left + phase[starts + 1]), np.diff(starts, append=starts[-1:]), voiced[starts]
    )


def _at_samples(values: Floats, sample_rate: int, hop: int) -> Floats:
    """(T,) to (T * hop,), linearly. Time is in seconds as in WORLD, since its rounding decides a tie in voicing."""
    frames = np.arange(len(values) + 1)[:, None] * (hop / sample_rate)
    times = np.arange(len(values) * hop).reshape(-1, hop) / sample_rate
    steps = np.diff(values, append=2 * values[-1] - values[-2:][0])
    return (values[:, None] + (times - frames[:-1]) / np.diff(frames, axis=0) * steps[:, None]).ravel()


def _between_frames(values: Floats, positions: Floats) -> Floats:
    """(T, bins) at fractional frames (P,), as (P, bins)."""
    before = positions.astype(int)
    weights = (positions - before).astype(np.float32)[:, None]
    result, after = values[before], values[np.minimum(before + 1, len(values) - 1)]
    result *= 1 - weights
    after *= weights
    return np.add(result, after, out=result)


def _periodic(power: Floats, block: Pulses) -> Floats:
    """The voiced pulses' responses (V, size), each with the energy of a period and without its constant part."""
    bins = power.shape[1]
    shifts = np.outer(block.delays[block.voiced], np.linspace(0, np.pi, bins)).astype(np.float32)
    responses = np.fft.irfft(_minimum_phase(power + _LEAST_PERIODIC_POWER, shifts))
    responses[:, bins - 1 :] = 0
    responses -= responses.sum(axis=1, keepdims=True) * _constant_remover(responses.shape[1])
    return responses * np.sqrt(block.periods[block.voiced, None], dtype=np.float32)


def _bursts(noise: Floats, starts: Ints, periods: Ints, size: int) -> Floats:
    """(P, size): a period of noise with zero mean, then zeros."""
    offsets = np.arange(min(periods.max(), size))
    inside = offsets < periods[:, None]
    drawn = noise[starts[:, None] + offsets] * inside
    bursts = np.zeros((len(starts), size), dtype=np.float32)
    bursts[:, : len(offsets)] = inside * (drawn - (drawn.sum(axis=1) / np.maximum(periods, 1))[:, None])
    return bursts


def _minimum_phase(power: Floats, shifts: Floats | float = 0.0) -> np.ndarray:
    """(P, bins) complex: the amplitude sqrt(power), with the phase of its causal cepstrum less `shifts`."""
    cepstra = np.fft.irfft(np.log(power + _LEAST_POWER))
    cepstra[:, power.shape[1] :] = 0
    phase, amplitude = _spectra(cepstra).imag - shifts, np.sqrt(power)
    spectra = np.empty(power.shape, dtype=np.complex64)
    np.multiply(amplitude, np.cos(phase), out=spectra.real)
    np.multiply(amplitude, np.sin(phase), out=spectra.imag)
    return spectra


def _spectra(signals: Floats) -> np.ndarray:
    """Overwrites `signals`. Without a norm, numpy transforms single precision in double, at a third of the speed."""
    signals *= signals.shape[1]
    return np.fft.rfft(signals, norm="forward")


@cache
def _constant_remover(size: int) -> Floats:
    """(size,): a Hann window of unit sum about lag 0."""
    window = np.hanning(size + 2)[1:-1]
    return np.fft.ifftshift(window / window.sum()).astype(np.float32)
