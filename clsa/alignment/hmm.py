"""Viterbi through a left-to-right HMM whose pauses may be skipped. It finds the band that the HSMM refines."""

from typing import NamedTuple

import numpy as np

from clsa.alignment.emissions import Emissions, Frames, log_density
from clsa.runtime.arrays import Bools, Floats, Ints
from clsa.runtime.compiler import njit

_STAY, _STEP, _SKIP = 0, 1, 2


class Topology(NamedTuple):
    """S states in a row. Each run of pause states is passed whole or skipped whole."""

    stay: Floats  # (S,) log probability of the self-loop
    leave: Floats  # (S,) log probability of moving on
    is_pause: Bools  # (S,)


def best_path(
    frames: Frames,
    emissions: Emissions,
    topology: Topology,
    pause_floor: Floats,
    beam: float = 4000.0,
    max_active: int = 1000,
) -> tuple[Ints, float]:
    """Frames spent in each state (S,), and the path's log probability: -inf if the frames are too few.

    A pause state never scores frame t below `pause_floor[t]`, so that it can absorb noise of any kind.
    The beam is wide because a path that lingers in a pause looks good until its words fall due.
    """
    states = len(topology.is_pause)
    speech = np.flatnonzero(~topology.is_pause)
    skip_from = np.full(states, -1)
    gaps = np.flatnonzero(np.diff(speech) > 1)
    skip_from[speech[gaps + 1]] = speech[gaps]
    frames_needed = len(speech) - np.cumsum(~topology.is_pause)
    for state in np.flatnonzero(topology.is_pause[:-1] & topology.is_pause[1:])[::-1]:
        frames_needed[state] = frames_needed[state + 1] + 1
    reach = int(np.diff(speech, prepend=speech[0] - 1).max())
    limits = (int(speech[0]), int(speech[-1]), reach, min(max_active, states))
    return _viterbi(frames, emissions, topology, pause_floor, skip_from, frames_needed, limits, beam)


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _viterbi(
    frames: Frames,
    emissions: Emissions,
    topology: Topology,
    pause_floor: Floats,
    skip_from: Ints,
    frames_needed: Ints,
    limits: tuple[int, int, int, int],
    beam: float,
) -> tuple[Ints, float]:
    first_speech, last_speech, reach, width = limits
    length, states = len(frames.values), len(skip_from)
    moves = np.empty((length, width), np.uint8)
    lowest = np.empty(length, np.int64)
    durations = np.zeros(states, np.int64)
    scores = np.full(states, -np.inf)
    low, high = 0, first_speech
    for t in range(length):
        lowest[t] = low
        best, best_state = -np.inf, low
        # Downwards, so that the scores of frame t - 1 can be overwritten in place.
        for s in range(high, low - 1, -1):
            score, move = scores[s] + topology.stay[s], _STAY
            if s > 0 and scores[s - 1] + topology.leave[s - 1] > score:
                score, move = scores[s - 1] + topology.leave[s - 1], _STEP
            source = skip_from[s]
            if source >= 0 and scores[source] + topology.leave[source] > score:
                score, move = scores[source] + topology.leave[source], _SKIP
            if t == 0 and s in (0, first_speech):
                score = 0.0
            if frames_needed[s] >= length - t:
                score = -np.inf
            if score > -np.inf:
                density = log_density(frames, t, emissions, s)
                score += max(density, pause_floor[t]) if topology.is_pause[s] else density
            scores[s], moves[t, s - low] = score, move
            if score > best:
                best, best_state = score, s
        if best == -np.inf:
            return durations, -np.inf
        if t == length - 1:
            break
        scores[max(low - reach, 0) : low] = -np.inf
        while scores[high] < best - beam or high - best_state > width // 2 + (width == states) * states:
            scores[high] = -np.inf
            high -= 1
        high = min(high + reach, states - 1)
        while low < best_state and (scores[low] < best - beam or high - low >= width):
            scores[low] = -np.inf
            low += 1

    state = states - 1 if scores[states - 1] > scores[last_speech] else last_speech
    total = scores[state]
    if total > -np.inf:
        for t in range(length - 1, -1, -1):
            durations[state] += 1
            move = moves[t, state - lowest[t]]
            state = state if move == _STAY else state - 1 if move == _STEP else skip_from[state]
    return durations, total
