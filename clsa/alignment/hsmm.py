"""Forward-backward and Viterbi for a left-to-right HSMM, in a band around an earlier alignment.

A segmentation of S states is its S + 1 boundaries. Each boundary may take K positions around the earlier
one, so a pass costs S K^2 rather than frames x states x durations. With the state's log densities summed
over time, a segment from boundary position i to j scores

    exit[s, j] - entry[s, i] + log N(duration; mean[s], variance[s]).
"""

from typing import NamedTuple

import numpy as np

from clsa.alignment.emissions import Emissions, Frames, log_density
from clsa.runtime.arrays import Floats, Ints
from clsa.runtime.compiler import njit

_NEGLIGIBLE = 25.0  # nats below the largest term of a sum


class Band(NamedTuple):
    boundaries: Ints  # (S + 1, K) the frame at which state s may start; the last row ends the utterance
    entry: Floats  # (S, K) state s's running log density at each of its possible starts
    exit: Floats  # (S, K) and at each of its possible ends


class Durations(NamedTuple):
    means: Floats  # (S,) frames
    variances: Floats  # (S,)


class Posteriors(NamedTuple):
    log_likelihood: float
    boundaries: Floats  # (S + 1, K) probability of each position of each boundary
    duration_moments: Floats  # (S, 2) expected duration and squared duration


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def make_band(frames: Frames, emissions: Emissions, durations: Ints, radius: int) -> Band:
    """Score the band within `radius` frames of the segmentation that has these durations (S,)."""
    states, size, length = len(durations), 2 * radius + 1, len(frames.values)
    boundaries = np.empty((states + 1, size), np.int64)
    entry, exit_ = np.zeros((states, size)), np.zeros((states, size))
    for k in range(size):
        boundaries[0, k] = k - radius
    for s in range(states):
        running = 0.0
        for k in range(size + durations[s]):
            if k < size:
                boundaries[s + 1, k] = boundaries[s, k] + durations[s]
                entry[s, k] = running
            if k >= durations[s]:
                exit_[s, k - durations[s]] = running
            t = boundaries[s, 0] + k
            if 0 <= t < length:
                running += log_density(frames, t, emissions, s)
    return Band(boundaries, entry, exit_)


@njit(cache=True, inline="always")
def _arrivals(band: Band, durations: Durations, before: Floats, s: int, j: int, terms: Floats) -> int:
    """Fill `terms[i]`: reach start i of state s, then stay until end j. Returns how many starts come early enough."""
    longest = band.boundaries[s + 1, j] - band.boundaries[s, 0]
    count = max(min(longest, len(terms)), 0)
    scale = 0.5 / durations.variances[s]
    for i in range(count):
        excess = longest - i - durations.means[s]
        terms[i] = before[i] - band.entry[s, i] - scale * excess * excess
    return count


@njit(cache=True, nogil=True)
def _forward(band: Band, durations: Durations, viterbi: bool) -> Floats:
    """(S + 1, K): log probability of all frames before each boundary position, summed or maximised."""
    states, size = band.entry.shape
    forward = np.full((states + 1, size), -np.inf)
    forward[0, size // 2] = 0.0
    terms = np.empty(size)
    for s in range(states):
        normaliser = -0.5 * np.log(2 * np.pi * durations.variances[s])
        for j in range(size):
            count = _arrivals(band, durations, forward[s], s, j, terms)
            best, total = -np.inf, 0.0
            for i in range(count):
                best = max(best, terms[i])
            if best == -np.inf:
                continue
            for i in range(0 if viterbi else count):
                if terms[i] > best - _NEGLIGIBLE:
                    total += np.exp(terms[i] - best)
            forward[s + 1, j] = best + band.exit[s, j] + normaliser + (0.0 if viterbi else np.log(total))
    return forward


@njit(cache=True, nogil=True)
def forward_backward(band: Band, durations: Durations) -> Posteriors:
    """The backward pass hands each boundary's posterior back to the starts that could have led to it."""
    states, size = band.entry.shape
    forward = _forward(band, durations, False)
    boundaries, moments = np.zeros((states + 1, size)), np.zeros((states, 2))
    boundaries[states, size // 2] = 1.0
    terms = np.empty(size)
    for s in range(states - 1, -1, -1):
        normaliser = -0.5 * np.log(2 * np.pi * durations.variances[s])
        for j in range(size):
            if boundaries[s + 1, j] < 1e-10:
                continue
            total = forward[s + 1, j] - band.exit[s, j] - normaliser
            for i in range(_arrivals(band, durations, forward[s], s, j, terms)):
                if terms[i] > total - _NEGLIGIBLE:
                    share = boundaries[s + 1, j] * np.exp(terms[i] - total)
                    duration = band.boundaries[s + 1, j] - band.boundaries[s, i]
                    boundaries[s, i] += share
                    moments[s, 0] += share * duration
                    moments[s, 1] += share * duration * duration
    return Posteriors(forward[states, size // 2], boundaries, moments)


@njit(cache=True, nogil=True)
def best_durations(band: Band, durations: Durations) -> tuple[Ints, float]:
    """The likeliest segmentation (S,) and its log probability."""
    states, size = band.entry.shape
    forward = _forward(band, durations, True)
    result = np.empty(states, np.int64)
    terms = np.empty(size)
    j = size // 2
    for s in range(states - 1, -1, -1):
        i = int(np.argmax(terms[: _arrivals(band, durations, forward[s], s, j, terms)]))
        result[s] = band.boundaries[s + 1, j] - band.boundaries[s, i]
        j = i
    return result, forward[states, size // 2]


@njit(cache=True, nogil=True)
def expected_sums(band: Band, posteriors: Posteriors, values: Floats) -> Floats:
    """sum_t P(state s at t) values[t], as (S, D). State s holds t when it has started and s + 1 has not."""
    states, size = band.entry.shape
    sums = np.zeros((states, values.shape[1]))
    for s in range(states):
        occupancy = 0.0
        for t in range(band.boundaries[s, 0], band.boundaries[s + 1, size - 1]):
            i, j = t - band.boundaries[s, 0], t - band.boundaries[s + 1, 0]
            if i < size:
                occupancy += posteriors.boundaries[s, i]
            if j >= 0:
                occupancy -= posteriors.boundaries[s + 1, j]
            if occupancy > 1e-7 and 0 <= t < len(values):
                for d in range(values.shape[1]):
                    sums[s, d] += occupancy * values[t, d]
    return sums
