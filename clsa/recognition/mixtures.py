"""Gaussian mixtures with diagonal covariances, one for each HMM state."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from clsa.alignment.moments import means_and_variances
from clsa.runtime.arrays import Floats, Ints

_SPLIT_DEVIATIONS = 0.2
_NEGLIGIBLE = 60.0  # nats; further below the best, exp() would give denormal numbers, which are slow
_BLOCK_FRAMES = 128  # keeps a block's component densities in the processor's cache


@dataclass(frozen=True, eq=False)
class Mixtures:
    """S states of up to M components. A component that a state does not use has weight 0."""

    weights: Floats  # (M, S)
    means: Floats  # (M, S, D)
    variances: Floats  # (M, S, D)

    @classmethod
    def single(cls, means: Floats, variances: Floats) -> "Mixtures":
        return cls(np.ones((1, len(means))), means[None], variances[None])

    @cached_property
    def _coefficients(self) -> Floats:
        """(M, S, 2 + 2D): log w N(o; mean, variance) is linear in a frame's moments [1, 1, o, o^2]."""
        precisions = 1 / self.variances
        log_weights = np.where(self.weights > 0, np.log(np.maximum(self.weights, 1e-30)), -1e6)
        constants = -0.5 * np.sum(np.log(2 * np.pi * self.variances) + self.means**2 * precisions, axis=2)
        parts = [log_weights[..., None], constants[..., None], self.means * precisions, -0.5 * precisions]
        return np.concatenate(parts, axis=2).astype(np.float32)

    def evaluate(self, moments: Floats, states: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """From frames' moments (T, 2 + 2D): log densities (T, S), and the components' shares (T, M, S) of them."""
        coefficients = self._coefficients[:, states]
        shares = (moments @ coefficients.reshape(-1, moments.shape[1]).T).reshape(-1, *coefficients.shape[:2])
        best = shares.max(axis=1, keepdims=True)
        shares -= best
        np.exp(np.maximum(shares, -_NEGLIGIBLE, out=shares), out=shares)
        totals = shares.sum(axis=1, keepdims=True)
        shares /= totals
        return (best + np.log(totals))[:, 0], shares

    def log_densities(self, moments: Floats) -> Floats:
        """(T, 2 + 2D) to (T, S)."""
        starts = range(0, len(moments), _BLOCK_FRAMES)
        return np.concatenate([self.evaluate(moments[t : t + _BLOCK_FRAMES])[0] for t in starts])

    def merged(self) -> tuple[Floats, Floats]:
        """Each state's overall mean and variance, (S, D) each."""
        weights = self.weights[:, :, None]
        means = np.sum(weights * self.means, axis=0)
        return means, np.sum(weights * (self.variances + (self.means - means) ** 2), axis=0)

    def split(self, wanted: Ints) -> "Mixtures":
        """Halve each state's heaviest component until it has the number wanted (S,), as HTK does."""
        extra = (0, max(int(wanted.max()) - len(self.weights), 0))
        weights = np.pad(self.weights, (extra, (0, 0)))
        means, variances = (np.pad(a, (extra, (0, 0), (0, 0)), "edge") for a in (self.means, self.variances))
        while len(states := np.flatnonzero(np.count_nonzero(weights, axis=0) < wanted)):
            old, new = (
                (weights[:, states].argmax(axis=0), states),
                (weights[:, states].argmin(axis=0), states),
            )
            step = _SPLIT_DEVIATIONS * np.sqrt(variances[old])
            weights[new] = weights[old] = weights[old] / 2
            means[new], means[old], variances[new] = means[old] + step, means[old] - step, variances[old]
        return Mixtures(weights, means, variances)


def fitted_mixtures(moments: Floats, variance_floor: Floats) -> Mixtures:
    """The likeliest mixtures for the components' summed moments (M, S, 2 + 2D)."""
    means, variances = means_and_variances(moments)
    return Mixtures(
        moments[..., 0] / moments[..., 0].sum(axis=0), means, np.maximum(variances, variance_floor)
    )


def moments_of(frames: Floats) -> Floats:
    """(T, D) to (T, 2 + 2D) in single precision, laid out as in `clsa.alignment.moments`."""
    return np.concatenate(
        [np.ones((len(frames), 2), np.float32), frames, frames**2], axis=1, dtype=np.float32
    )
