"""One training speaker under a plan: their exact MCD, and a cheap guess at what other plans would gain."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np

from clsa.growth.distortion import NaturalSpeech, Slope
from clsa.growth.incremental import Estimate, Estimator, Plan
from clsa.growth.sensitivity import multipliers, rule_changes
from clsa.mapping.kld import Gaussians
from clsa.runtime.arrays import Floats, Ints
from clsa.transforms.csmaplr import ClassTransforms


class Guess(Enum):
    ROUGH = auto()  # ranks well, but may be too low
    CLOSE = auto()  # ranks well, and a plan seldom gains much more
    BOUND = auto()  # ranks badly, but a plan seldom gains more


class Adapted(Protocol):
    guess: ClassVar[Guess]  # what its promises are

    @property
    def mcd(self) -> float: ...

    def under(self, plan: Plan) -> "Adapted": ...

    def promises(self, plans: Sequence[Plan]) -> Floats:
        """(plans,) about how far each would lower the MCD."""


@dataclass(frozen=True)
class DataMapped:
    """The plans change the mapping from input to output states. The guess is the gradient's."""

    guess: ClassVar[Guess] = Guess.CLOSE
    estimator: Estimator
    estimate: Estimate
    speech: NaturalSpeech

    @cached_property
    def mcd(self) -> float:
        return self.speech.mcd(self._gaussians)

    @cached_property
    def slope(self) -> Slope:
        return self.speech.slope(self._gaussians)

    def under(self, plan: Plan) -> "DataMapped":
        return replace(self, estimate=self.estimator.estimate(plan, self.estimate))

    def promises(self, plans: Sequence[Plan]) -> Floats:
        mappings = np.array([plan.mapping for plan in plans])
        return -rule_changes(self.estimator, self.estimate, self._multipliers, mappings)

    @cached_property
    def _gaussians(self) -> Gaussians:
        return self.estimator.adapted(self.estimate)

    @cached_property
    def _multipliers(self) -> dict[int, Floats]:
        return multipliers(self.estimator, self.estimate, self.slope)


@dataclass(frozen=True)
class Reclassed:
    """The plans split a regression class, which is too long a step for a gradient to judge.

    The guess estimates only the static block of the new transforms, and puts the movement of the means into
    a quadratic model of the MCD.
    """

    guess: ClassVar[Guess] = Guess.ROUGH
    exact: DataMapped
    statics: Estimator

    @property
    def mcd(self) -> float:
        return self.exact.mcd

    def under(self, plan: Plan) -> "Reclassed":
        return Reclassed(self.exact.under(plan), self.statics)

    def promises(self, plans: Sequence[Plan]) -> Floats:
        linear, bends = np.array([self._terms(plan) for plan in plans]).T
        # MLPG smooths a change of the means, so only a share of the bend applies. The boldest plan shows how much.
        boldest = int(bends.argmax())
        remainder = self.under(plans[boldest]).mcd - self.mcd - linear[boldest]
        share = np.clip(remainder / bends[boldest], 0, 1) if bends[boldest] > 0 else 0
        return -(linear + share * bends)

    def _terms(self, plan: Plan) -> tuple[float, float]:
        """The change of the MCD to first and second order in the static means. It leaves out dimension 0."""
        slope = self.exact.slope
        move = self.statics.adapted(self.statics.estimate(plan, self._estimate)).means - self._means
        bend = slope.curvature @ np.sum(move[:, 1:] ** 2, axis=1) / 2
        return float(np.sum(slope.by_means[:, : move.shape[1]] * move)), float(bend)

    @cached_property
    def _means(self) -> Floats:
        return self.statics.adapted(self._estimate).means

    @cached_property
    def _estimate(self) -> Estimate:
        return self.statics.estimate(self.exact.estimate.plan)


@dataclass(frozen=True)
class TransformMapped:
    """The plans change which input state lends its transform to each output state.

    No transform changes. The MCD is convex in the means, so its gradient bounds what a plan can gain by them.
    No such bound holds for the variances, so each of theirs is counted as a gain.
    """

    guess: ClassVar[Guess] = Guess.BOUND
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
        changed, new = self._changes(plan)
        means, variances = (array.astype(np.float32) for array in self.adapted)
        means[changed], variances[changed] = new
        return replace(self, lent=self.own.chosen[plan.mapping], adapted=Gaussians(means, variances))

    def promises(self, plans: Sequence[Plan]) -> Floats:
        def gain(changed: Ints, new: Gaussians) -> float:
            by_means = self._slope.by_means[changed] * (self.adapted.means[changed] - new.means)
            by_variances = self._slope.by_variances[changed] * (
                self.adapted.variances[changed] - new.variances
            )
            return float(by_means.sum() + np.abs(by_variances).sum())

        return np.array([gain(*self._changes(plan)) for plan in plans])

    def _changes(self, plan: Plan) -> tuple[Ints, Gaussians]:
        """The states that get another transform, and what it makes of them."""
        lent = self.own.chosen[plan.mapping]
        changed = np.flatnonzero(lent != self.lent)
        borrowed = ClassTransforms(self.own.transforms, lent[changed])
        return changed, Gaussians(*borrowed.adapted(*(array[changed] for array in self.average)))

    @cached_property
    def _slope(self) -> Slope:
        return self.speech.slope(self.adapted)
