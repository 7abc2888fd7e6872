"""One training speaker under a plan: their exact MCD, and a cheap guess at what other plans would gain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from clsa.growth.distortion import NaturalSpeech, Slope
from clsa.growth.incremental import Estimate, Estimator, Plan
from clsa.growth.sensitivity import multipliers, rule_changes
from clsa.mapping.kld import Gaussians
from clsa.runtime.arrays import Floats, Ints
from clsa.transforms.csmaplr import ClassTransforms

# MLPG smooths a change of the means, so less than the whole curvature applies. Guesses should err upwards.
_CURVATURE_SHARE = 0.45


class Adapted(Protocol):
    @property
    def mcd(self) -> float: ...

    def under(self, plan: Plan) -> "Adapted": ...

    def promises(self, plans: Sequence[Plan]) -> Floats:
        """(plans,) about how far each would lower the MCD, and seldom much less than it does."""


@dataclass(frozen=True)
class DataMapped:
    """The plans change the mapping from input to output states. The guess is the gradient's."""

    estimator: Estimator
    estimate: Estimate
    speech: NaturalSpeech

    @cached_property
    def mcd(self) -> float:
        return self.speech.mcd(self.estimator.adapted(self.estimate))

    @cached_property
    def slope(self) -> Slope:
        return self.speech.slope(self.estimator.adapted(self.estimate))

    def under(self, plan: Plan) -> "DataMapped":
        return replace(self, estimate=self.estimator.estimate(plan, self.estimate))

    def promises(self, plans: Sequence[Plan]) -> Floats:
        mappings = np.array([plan.mapping for plan in plans])
        return -rule_changes(self.estimator, self.estimate, self._multipliers, mappings)

    @cached_property
    def _multipliers(self) -> dict[int, Floats]:
        return multipliers(self.estimator, self.estimate, self.slope)


@dataclass(frozen=True)
class Reclassed:
    """The plans split a regression class, which is too long a step for a gradient to judge.

    The guess estimates only the static block of the new transforms, and puts the movement of the means into
    a quadratic model of the MCD.
    """

    exact: DataMapped
    statics: Estimator

    @property
    def mcd(self) -> float:
        return self.exact.mcd

    def under(self, plan: Plan) -> "Reclassed":
        return Reclassed(self.exact.under(plan), self.statics)

    def promises(self, plans: Sequence[Plan]) -> Floats:
        statics, slope = self.statics, self.exact.slope
        means = statics.adapted(self._estimate).means
        moves = (statics.adapted(statics.estimate(plan, self._estimate)).means - means for plan in plans)
        by_means = slope.by_means[:, : means.shape[1]]
        return -np.array([np.sum(by_means * move) + _bend(slope.curvature, move).sum() for move in moves])

    @cached_property
    def _estimate(self) -> Estimate:
        return self.statics.estimate(self.exact.estimate.plan)


@dataclass(frozen=True)
class TransformMapped:
    """The plans change which input state lends its transform to each output state. No transform changes."""

    own: ClassTransforms  # of the input language's states
    average: Gaussians  # the output language's
    speech: NaturalSpeech
    lent: Ints  # (output states,) the transform of each
    adapted: Gaussians

    @classmethod
    def of(
        cls, own: ClassTransforms, average: Gaussians, speech: NaturalSpeech, plan: Plan
    ) -> "TransformMapped":
        unadapted = cls(own, average, speech, np.full(len(average.means), -1), average)
        return unadapted.under(plan)

    @cached_property
    def mcd(self) -> float:
        return self.speech.mcd(self.adapted)

    def under(self, plan: Plan) -> "TransformMapped":
        lent = self.own.chosen[plan.mapping]
        changed = np.flatnonzero(lent != self.lent)
        if not len(changed):
            return self
        means, variances = (array.astype(np.float32) for array in self.adapted)
        means[changed], variances[changed] = self._transformed(changed, lent[changed])
        return replace(self, lent=lent, adapted=Gaussians(means, variances))

    def promises(self, plans: Sequence[Plan]) -> Floats:
        lent = self.own.chosen[np.array([plan.mapping for plan in plans])]
        candidate, state = np.nonzero(lent != self.lent)
        pairs, pair = np.unique(lent[candidate, state] * len(self.lent) + state, return_inverse=True)
        transforms, states = np.divmod(pairs, len(self.lent))
        means, variances = self._transformed(states, transforms)
        move, slope = means - self.adapted.means[states], self._slope
        # Variances change by ratios, so the gradient is followed in their logarithm.
        stretch = self.adapted.variances[states] * np.log(variances / self.adapted.variances[states])
        changes = np.sum(slope.by_means[states] * move + slope.by_variances[states] * stretch, axis=1)
        changes += _bend(slope.curvature[states], move[:, : move.shape[1] // 3])
        return -np.bincount(candidate, changes[pair], len(plans)).astype(float)

    def _transformed(self, states: Ints, transforms: Ints) -> tuple[Floats, Floats]:
        borrowed = ClassTransforms(self.own.transforms, transforms)
        return borrowed.adapted(self.average.means[states], self.average.variances[states])

    @cached_property
    def _slope(self) -> Slope:
        return self.speech.slope(self.adapted)


def _bend(curvature: Floats, static_moves: Floats) -> Floats:
    """(L,) the second-order term of each Gaussian. The MCD leaves out dimension 0."""
    return _CURVATURE_SHARE * curvature * np.sum(static_moves[:, 1:] ** 2, axis=1) / 2
