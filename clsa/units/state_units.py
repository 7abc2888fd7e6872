"""The hybrid's candidates: stretches of any recording, as long as a state, that sound like the target."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from clsa.alignment.segmentation import spread
from clsa.runtime.arrays import Floats, Ints
from clsa.units.costs import Slot, in_decibels, target_costs
from clsa.units.settings import SearchSettings, Weights
from clsa.units.track import SEMITONES, Frames, Tape

_SHORTEST, _LONGEST = 4, 10  # frames: a unit should hold a few pitch periods, and one sound
_REACH = 2  # frames to each side of a middle, from which its slope is taken
_SKETCH_ORDER, _SLOPE_ORDER = 18, 9
_VOICING_DECIBELS, _DECIBELS_PER_SEMITONE = 6.0, 0.4
_BACK, _ON = 1, 2  # a match is also offered, continued, to this many slots before and after its own
_BATCH = 64
_DEFAULT_WEIGHTS = Weights()


@dataclass(frozen=True)
class StateIndex:
    """Finds the recorded states that are roughly like a target, for the exact costs to choose among."""

    middles: Ints  # (N,) frames
    sketches: Floats  # (D + 1, N): each state's sketch s, and then -|s|^2 / 2

    @classmethod
    def of(cls, frames: Frames, middles: Ints) -> "StateIndex":
        sketches = _sketches(frames, middles)
        return cls(middles, np.vstack([sketches.T, -0.5 * np.sum(sketches**2, axis=1)]))

    def matches(self, target: Frames, middles: Ints, count: int) -> Ints:
        """(S, count) frames. The nearest in each of `count` parts of the inventory: that needs no sort."""
        wanted = np.pad(_sketches(target, middles), ((0, 0), (0, 1)), constant_values=1)
        count = min(count, len(self.middles))
        edges = np.arange(count + 1) * len(self.middles) // count
        best = np.empty((len(wanted), count), dtype=int)
        for part, (start, stop) in enumerate(pairwise(edges)):
            for row in range(0, len(wanted), _BATCH):
                nearness = wanted[row : row + _BATCH] @ self.sketches[:, start:stop]
                best[row : row + _BATCH, part] = start + nearness.argmax(axis=1)
        return self.middles[best]


def state_stretches(first: int, durations: Ints) -> list[tuple[int, int]]:
    """Cut phones (P, 5) that begin at frame `first` at their states: short ones merged, long ones divided."""
    edges = [first]
    for lengths in durations:
        ends = (edges[-1] + np.cumsum(lengths)).tolist()
        for end in ends:
            length = end - edges[-1]
            if length and (end == ends[-1] or min(length, ends[-1] - end + 1) >= _SHORTEST):
                edges += (edges[-1] + np.cumsum(spread(length, -(-length // _LONGEST)))).tolist()
    return list(pairwise(edges))


def state_slots(
    stretches: Sequence[tuple[int, int]], index: StateIndex, tape: Tape, settings: SearchSettings
) -> list[Slot]:
    """The last candidate of each slot is the HSMM's own speech, unless the settings forbid it."""
    middles = np.sum(stretches, axis=1) // 2
    # A run of the recording keeps one offset from the target, so equal offsets in adjacent slots join freely.
    offsets = index.matches(tape.target, middles, settings.candidates) - middles[:, None]
    slots = []
    for place, (first, stop) in enumerate(stretches):
        starts = first + np.unique(offsets[max(place - _ON, 0) : place + _BACK + 1])
        inside = (starts >= 0) & (starts + stop - first < tape.first_rendered)
        slots.append(_slot(first, stop, starts[inside], tape, settings))
    return slots


def _slot(first: int, stop: int, starts: Ints, tape: Tape, settings: SearchSettings) -> Slot:
    length, target = stop - first, tape.target[first:stop]
    candidates = tape.recorded.frames[starts[:, None] + np.arange(length)]
    costs, filling = target_costs(candidates, target, settings.weights), 0.0
    if len(starts):
        # Measured against the default weights, so that tuning them does not change how much is filled in.
        best = int(costs.argmin())
        usual = target_costs(candidates[best : best + 1], target, _DEFAULT_WEIGHTS)[0]
        filling = settings.hybrid.fill_above * length * float((costs[best] + 1) / (usual + 1))
    if np.isfinite(filling):
        starts, costs = np.append(starts, tape.first_rendered + first), np.append(costs, filling)
    return Slot("state", first, stop, starts, starts + length, costs)


def _sketches(frames: Frames, middles: Ints) -> Floats:
    """(N, D): the spectrum around each middle, its slope, voicing and pitch, all in about decibels."""
    before, here, after = (
        in_decibels(frames.cepstra.take(middles + step, axis=0, mode="clip")) for step in (-_REACH, 0, _REACH)
    )
    voiced, log_f0 = frames.voiced[middles], frames.log_f0[middles]
    return np.column_stack(
        [
            (before + here + after)[:, : _SKETCH_ORDER + 1] / 3,
            (after - before)[:, : _SLOPE_ORDER + 1] / 2,
            _VOICING_DECIBELS * voiced,
            _DECIBELS_PER_SEMITONE * SEMITONES * log_f0,
        ]
    ).astype(np.float32)
