"""WORLD's synthesis (Morise et al., 2016), many pulses at a time in single precision.

It gives the samples of `pyworld.synthesize` to within rounding, in about half the time. At each pitch
pulse, an impulse and a period of noise each pass through the minimum-phase filter of their share of the
spectral envelope, and the responses are added up.
"""

from collections.abc import Iterator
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
    pulses, noise = place_pulses(f0, sample_rate, hop), white_noise(length + size)
    # Single precision cannot tell an aperiodicity from 1, but it can hold the difference.
    periodicity = np.subtract(1, aperiodicity, out=np.empty(power.shape, np.float32)).clip(*_PERIODICITY)
    power = power.astype(np.float32)
    samples = np.zeros(length + size, dtype=np.float32)
    for block in _blocks(pulses):
        envelopes = _between_frames(power, block.starts / hop)
        bursts = _burst_spectra(noise, block.starts - pulses.starts[0], block.periods, size)
        if block.voiced[0]:
            shares = _between_frames(periodicity, block.starts / hop)
            responses = _aperiodic(envelopes * (1 - shares) ** 2, bursts)
            responses += _periodic(envelopes * shares * (2 - shares), block)
        else:
            responses = _aperiodic(envelopes, bursts)
        for start, response in zip(block.starts.tolist(), responses, strict=True):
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


def _blocks(pulses: Pulses) -> Iterator[Pulses]:
    """Each is all voiced or all unvoiced."""
    for chosen in (np.flatnonzero(pulses.voiced), np.flatnonzero(~pulses.voiced)):
        for first in range(0, len(chosen), _BLOCK_PULSES):
            yield Pulses._make(column[chosen[first : first + _BLOCK_PULSES]] for column in pulses)


def _periodic(power: Floats, block: Pulses) -> Floats:
    """(P, size) with the pulse in the middle: the energy of a period, and no constant part."""
    half = power.shape[1] - 1
    shifts = block.delays.astype(np.float32)[:, None] * np.arange(half + 1, dtype=np.float32) * (np.pi / half)
    causal = np.fft.irfft(_minimum_phase(power + _LEAST_PERIODIC_POWER, shifts))[:, :half]
    causal *= np.sqrt(block.periods[:, None], dtype=np.float32)
    responses = -causal.sum(axis=1, keepdims=True) * _unit_window(2 * half)
    responses[:, half:] += causal
    return responses


def _aperiodic(power: Floats, bursts: np.ndarray) -> Floats:
    """(P, size), with the burst starting in the middle."""
    bursts *= _minimum_phase(power)
    return np.fft.irfft(bursts)


def _burst_spectra(noise: Floats, starts: Ints, periods: Ints, size: int) -> np.ndarray:
    """(P, bins) complex: of a period of noise with zero mean. It is so short that a matrix beats the FFT."""
    offsets = np.arange(min(periods.max(), size))
    inside = offsets < periods[:, None]
    drawn = noise[starts[:, None] + offsets] * inside
    drawn -= inside * (drawn.sum(axis=1) / np.maximum(periods, 1, dtype=np.float32))[:, None]
    return (drawn @ _fourier_matrix(size, 1 << len(offsets).bit_length())[: len(offsets)]).view(np.complex64)


def _minimum_phase(power: Floats, shifts: Floats | None = None) -> np.ndarray:
    """(P, bins) complex: the amplitude sqrt(power), with the phase of its causal cepstrum less `shifts`."""
    amplitude, phase = np.sqrt(power + _LEAST_POWER), np.empty_like(power)
    for parity, matrix in enumerate(_hilbert_matrices(power.shape[1])):
        phase[:, 1 - parity :: 2] = np.log(amplitude[:, parity::2].copy()) @ matrix
    if shifts is not None:
        phase -= shifts
    spectra = np.empty(power.shape, dtype=np.complex64)
    np.multiply(amplitude, np.cos(phase), out=spectra.real)
    np.multiply(amplitude, np.sin(phase), out=spectra.imag)
    return spectra


@cache
def _hilbert_matrices(bins: int) -> tuple[Floats, Floats]:
    """Minimum phase is linear in log amplitude: the even bins give that of the odd, and the odd of the even."""
    cepstra = np.fft.irfft(np.eye(bins, dtype=np.float32))
    phases = 2 * np.fft.rfft(cepstra[:, :bins], cepstra.shape[1]).imag
    return phases[::2, 1::2].astype(np.float32), phases[1::2, ::2].astype(np.float32)


@cache
def _fourier_matrix(size: int, samples: int) -> Floats:
    """(samples, 2 bins): the real and imaginary parts of the spectrum of each sample from the middle on."""
    impulses = np.fft.fftshift(np.eye(samples, size, dtype=np.float32), axes=1)
    return np.fft.rfft(impulses).astype(np.complex64).view(np.float32)


@cache
def _unit_window(size: int) -> Floats:
    """(size,): a Hann window whose sum is 1."""
    window = np.hanning(size + 2)[1:-1]
    return (window / window.sum()).astype(np.float32)
