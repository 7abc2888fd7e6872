"""Log gain and line spectral frequencies of an all-pole fit, to and from power spectra."""

import numpy as np

from clsa.runtime.arrays import Floats

MIN_GAP = 0.004  # radians; closer pairs ring
_NOISE_FLOOR = 1e-7  # of the frame's power; keeps the all-pole fit well conditioned


def from_power(power: Floats, order: int) -> Floats:
    """(T, bins) to (T, 1 + order): log gain, then rising frequencies in (0, pi). `order` is even."""
    correlation = np.fft.irfft(power)[:, : order + 1]
    correlation[:, 0] *= 1 + _NOISE_FLOOR
    predictor, error = _levinson(correlation)
    extended = np.pad(predictor, ((0, 0), (0, 1)))
    signs = (-1.0) ** np.arange(order + 2)
    # P = A + reversed A has a root at -1, and Q = A - reversed A one at +1. Running sums divide them out.
    symmetric = signs * np.cumsum(signs * (extended + extended[:, ::-1]), axis=1)
    antisymmetric = np.cumsum(extended - extended[:, ::-1], axis=1)
    angles = [_unit_circle_angles(polynomial[:, : order + 1]) for polynomial in (symmetric, antisymmetric)]
    return stabilised(np.column_stack([0.5 * np.log(error), *angles]))


def to_power(pairs: Floats, bins: int) -> Floats:
    """(T, 1 + order) to (T, bins): gain^2 / |A|^2, where |A|^2 = (|P|^2 + |Q|^2) / 4."""
    pairs = stabilised(pairs)
    grid = np.cos(np.linspace(0, np.pi, bins))
    products = np.ones((2, len(pairs), bins))
    for index, root in enumerate(np.cos(pairs[:, 1:]).T):
        products[index % 2] *= 2 * (grid - root[:, None])
    response = ((1 + grid) * products[0] ** 2 + (1 - grid) * products[1] ** 2) / 2
    return np.exp(2 * pairs[:, :1]) / response


def stabilised(pairs: Floats) -> Floats:
    """Order the frequencies and keep them apart, which makes the filter stable whatever generated them."""
    order = pairs.shape[1] - 1
    room = MIN_GAP * np.arange(1, order + 1)
    slack = np.maximum.accumulate(np.sort(pairs[:, 1:], axis=1) - room, axis=1)
    return np.column_stack([pairs[:, 0], np.clip(slack, 0, np.pi - MIN_GAP * (order + 1)) + room])


def _levinson(correlation: Floats) -> tuple[Floats, Floats]:
    predictor = np.zeros_like(correlation)
    predictor[:, 0] = 1
    error = correlation[:, 0].copy()
    for step in range(1, correlation.shape[1]):
        reflection = -np.sum(predictor[:, :step] * correlation[:, step:0:-1], axis=1) / error
        predictor[:, : step + 1] += reflection[:, None] * predictor[:, step::-1]
        error *= 1 - reflection**2
    return predictor, error


def _unit_circle_angles(palindromes: Floats) -> Floats:
    """On the unit circle a palindrome is a Chebyshev series in cos(w); its colleague matrix has the roots."""
    half = palindromes.shape[1] // 2
    series = palindromes[:, half:0:-1] / palindromes[:, :1]
    series[:, 0] /= 2
    colleague = np.tile((np.eye(half, k=1) + np.eye(half, k=-1)) / 2, (len(series), 1, 1))
    colleague[:, 0, 1:2] = 1
    colleague[:, -1] -= series / (2 if half > 1 else 1)
    return np.arccos(np.clip(np.linalg.eigvals(colleague).real, -1, 1))
