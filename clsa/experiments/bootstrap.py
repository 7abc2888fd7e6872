"""Confidence intervals by resampling. Two systems are compared on the same resampled items."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

RESAMPLES = 2000


@dataclass(frozen=True)
class Interval:
    """A mean and its 95% confidence interval."""

    mean: float
    low: float
    high: float

    def __format__(self, spec: str) -> str:
        return f"{self.mean:{spec}} [{self.low:{spec}}, {self.high:{spec}}]"


def mean_interval(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    groups: Sequence[Hashable] | None = None,
    seed: int = 0,
) -> Interval:
    """The percentile interval of the weighted mean of (N,) values.

    Items of one group, such as a speaker's sentences, are not independent: with `groups`, whole groups
    are resampled. A single group's items are resampled one by one.
    """
    values = np.asarray(values, dtype=float)
    weights = np.ones(len(values)) if weights is None else np.asarray(weights, dtype=float)
    totals = values * weights
    if groups is not None and len(set(groups)) > 1:
        numbers = {group: number for number, group in enumerate(dict.fromkeys(groups))}
        members = [numbers[group] for group in groups]
        totals, weights = np.bincount(members, totals), np.bincount(members, weights)
    drawn = np.random.default_rng(seed).integers(len(totals), size=(RESAMPLES, len(totals)))
    low, high = np.percentile(totals[drawn].sum(axis=1) / weights[drawn].sum(axis=1), [2.5, 97.5])
    return Interval(float(totals.sum() / weights.sum()), float(low), float(high))


def paired_interval(
    first: ArrayLike,
    second: ArrayLike,
    weights: ArrayLike | None = None,
    groups: Sequence[Hashable] | None = None,
    seed: int = 0,
) -> Interval:
    """The interval of `first - second`, two (N,) scores of the same items."""
    return mean_interval(np.subtract(first, second, dtype=float), weights, groups, seed)
