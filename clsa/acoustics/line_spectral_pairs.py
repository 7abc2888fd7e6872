"""Log gain and line spectral frequencies of an all-pole fit, to and from power spectra."""

import numpy as np
from numpy.polynomial import chebyshev

from clsa.runtime.arrays import Floats

MIN_GAP = 0.004  # radians; closer pairs ring
_NOISE_FLOOR = 1e-7  # of the frame's power; keeps the all-pole fit well conditioned
_LEAST_RESPONSE = 1e-20  # below this, crowded pairs leave only rounding error
_GRID = 512  # steps from 0 to pi on which roots are bracketed
_NEWTON_STEPS = 2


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
    # P and Q are polynomials in cos(w), so their values at a few nodes give those on the whole grid.
    half = pairs.shape[1] // 2
    nodes = chebyshev.chebpts1(half + 1)
    factors = 2 * (nodes - np.cos(pairs[:, 1:, None]))
    to_grid = np.linalg.solve(chebyshev.chebvander(nodes, half).T, chebyshev.chebvander(grid, half).T)
    products = [factors[:, first::2].prod(axis=1) @ to_grid for first in (0, 1)]
    response = ((1 + grid) * products[0] ** 2 + (1 - grid) * products[1] ** 2) / 2
    return np.exp(2 * pairs[:, :1]) / np.maximum(response, _LEAST_RESPONSE)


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
    """On the unit circle a palindrome is a Chebyshev series in cos(w). Sign changes on a grid bracket its roots."""
    half = palindromes.shape[1] // 2
    series = palindromes[:, half::-1].copy()
    series[:, 0] /= 2
    grid = np.cos(np.linspace(0, np.pi, _GRID + 1))
    values = series @ chebyshev.chebvander(grid, half).T
    crossings = np.diff(values > 0, axis=1)
    clear = np.count_nonzero(crossings, axis=1) == half
    rows, cells = (index.reshape(-1, half) for index in np.nonzero(crossings & clear[:, None]))
    upper, lower, before, after = grid[cells], grid[cells + 1], values[rows, cells], values[rows, cells + 1]
    found = upper + (lower - upper) * before / (before - after)
    curve = series[clear].T[:, :, None]
    slope = chebyshev.chebder(curve)
    for _ in range(_NEWTON_STEPS):
        step = chebyshev.chebval(found, curve, tensor=False) / chebyshev.chebval(found, slope, tensor=False)
        found = np.clip(found - step, lower, upper)
    angles = np.empty((len(series), half))
    angles[clear] = np.arccos(found)
    angles[~clear] = _colleague_angles(palindromes[~clear])
    return angles


def _colleague_angles(palindromes: Floats) -> Floats:
    """The slow, sure way, for frames with two roots in one step of the grid: eigenvalues of the colleague matrix."""
    half = palindromes.shape[1] // 2
    series = palindromes[:, half:0:-1] / palindromes[:, :1]
    series[:, 0] /= 2
    colleague = np.tile((np.eye(half, k=1) + np.eye(half, k=-1)) / 2, (len(series), 1, 1))
    colleague[:, 0, 1:2] = 1
    colleague[:, -1] -= series / (2 if half > 1 else 1)
    return np.arccos(np.clip(np.linalg.eigvals(colleague).real, -1, 1))
