"""A stream: the tied Gaussians of one kind of parameter, and the trees that choose among them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from clsa.model.categories import CENTRAL_SILENCE
from clsa.model.tree import Forest
from clsa.runtime.arrays import Bools, Floats, Ints

STATES = 5
SPECTRUM, LOG_F0, APERIODICITY, DURATION = "spectrum", "log_f0", "aperiodicity", "duration"
FRAME_STREAMS = (SPECTRUM, LOG_F0, APERIODICITY)
STREAMS = (*FRAME_STREAMS, DURATION)


@dataclass(frozen=True)
class Stream:
    """L diagonal Gaussians.

    A frame stream has a tree per state, and its D dimensions are statics, deltas and delta-deltas. The
    duration stream has one tree, and its dimensions are the frames spent in each state.
    """

    forest: Forest
    means: Floats  # (L, D)
    variances: Floats  # (L, D)
    weights: Floats  # (L,) probability of the Gaussian's space: of voicing for log F0, otherwise 1
    occupancy: Floats  # (L,) training frames, or phones for durations
    category_shares: Floats  # (L, 21) part of that occupancy that says yes to each phonological question

    def __len__(self) -> int:
        return len(self.means)

    @cached_property
    def states(self) -> Ints:
        """(L,) the emitting state that each leaf belongs to."""
        return self.forest.tree_of_leaf

    @property
    def categories(self) -> Bools:
        """(L, 21). As in Liang and Dines, a leaf is in a category if any context tied to it is."""
        return self.category_shares > 0

    @property
    def is_silence(self) -> Bools:
        return self.category_shares[:, CENTRAL_SILENCE] > 0.5

    @property
    def speech_occupancy(self) -> Floats:
        """(L,) frames that were speech and lay in the Gaussian's space."""
        return self.occupancy * self.weights * ~self.is_silence + 1e-9

    @cached_property
    def speech_mean(self) -> Floats:
        """(D,)."""
        return np.average(self.means, axis=0, weights=self.speech_occupancy)

    @cached_property
    def speech_variance(self) -> Floats:
        """(D,) within and between leaves."""
        spread = self.variances + (self.means - self.speech_mean) ** 2
        return np.average(spread, axis=0, weights=self.speech_occupancy)
