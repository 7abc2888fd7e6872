"""Training a recogniser's HMMs by Baum-Welch, splitting the mixtures on the way."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from clsa.recognition.forward_backward import Chain, posteriors
from clsa.recognition.mixtures import fitted_mixtures, moments_of
from clsa.recognition.recogniser import STATES, Recogniser
from clsa.recognition.vocabulary import PAUSE
from clsa.runtime.arrays import Floats, Ints
from clsa.runtime.progress import track

PAUSE_LEAVING = 0.1
_PAUSE_BETWEEN_WORDS, _PAUSE_AT_EDGES = 0.05, 0.9
_LARGEST_GAP = 30.0  # nats between two states at one frame; one click must not decide an alignment
LEAVING_LIMITS = (0.05, 0.8)


@dataclass(frozen=True)
class BaumWelchSettings:
    first_iterations: int = 8  # with single Gaussians
    iterations: int = 3  # after each doubling of the mixtures
    components: int = 8
    frames_per_component: float = 50.0  # a state gets no more components than it has frames for
    prior_frames: float = 10.0  # of its state's broad Gaussian, added to a component's own
    variance_floor: float = 0.05  # of each dimension's variance over the corpus

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not value > 0:
                raise ValueError(f"{name} must be positive")


class Example(NamedTuple):
    frames: Floats  # (T, D)
    words: Sequence[Sequence[int]]  # of tokens


class Expectation(NamedTuple):
    moments: Floats  # (M, S, 2 + 2D)
    visits: Floats  # (S,) how often each state of a word was passed through
    log_likelihood: float


def train_recogniser(
    start: Recogniser, examples: Sequence[Example], settings: BaumWelchSettings
) -> Recogniser:
    floor = settings.variance_floor * np.concatenate([each.frames for each in examples]).var(axis=0)
    doublings = [min(2**n, settings.components) for n in range(1, (settings.components - 1).bit_length() + 1)]
    sizes = [1] * settings.first_iterations + [size for size in doublings for _ in range(settings.iterations)]
    recogniser, frames = start, np.zeros(len(start.leaving))
    for size in track(sizes, "Training the recogniser"):
        wanted = np.clip(frames // settings.frames_per_component, 1, size).astype(int)
        recogniser = replace(recogniser, mixtures=recogniser.mixtures.split(wanted))
        expected = expect(recogniser, examples)
        recogniser = maximise(recogniser, expected, start, settings.prior_frames, floor)
        frames = expected.moments[..., 0].sum(axis=0)
    return recogniser


def expect(recogniser: Recogniser, examples: Sequence[Example]) -> Expectation:
    """An example that no path explains adds nothing."""
    components, size, dimensions = recogniser.mixtures.means.shape
    sums, visits, total = np.zeros((components, size, 2 + 2 * dimensions)), np.zeros(size), 0.0
    for example in examples:
        states, chain = make_chain(recogniser, example.words)
        moments = moments_of(example.frames)
        densities, shares = recogniser.mixtures.evaluate(moments, states)
        best = densities.max(axis=1, keepdims=True)
        occupancy, log_likelihood = posteriors(np.exp(np.maximum(densities - best, -_LARGEST_GAP)), chain)
        if occupancy[0].any():
            shares *= occupancy[:, None]
            shares[shares < 1e-6] = 0
            sums[:, states] += (shares.reshape(len(moments), -1).T @ moments).reshape(
                components, len(states), -1
            )
            visits[states] += np.bincount(chain.columns)
            total += log_likelihood + float(best.sum(dtype=float))
    return Expectation(sums, visits, total)


def maximise(
    recogniser: Recogniser, expected: Expectation, start: Recogniser, prior_frames: float, floor: Floats
) -> Recogniser:
    """MAP: each component leans on its whole state, and each state on the Gaussian that it started from."""
    means, variances = start.mixtures.merged()
    of_start = np.column_stack([np.ones((len(means), 2)), means, variances + means**2])
    of_state = expected.moments.sum(axis=0) + prior_frames / 4 * of_start
    used = recogniser.mixtures.weights[..., None] > 0
    several = used.sum(axis=0) > 1
    moments = np.where(several, expected.moments + prior_frames * of_state / of_state[:, :1], of_state) * used
    leaving = np.clip((expected.visits + 1) / (expected.moments[..., 0].sum(axis=0) + 3), *LEAVING_LIMITS)
    leaving[recogniser.token_states[PAUSE]] = PAUSE_LEAVING
    return replace(recogniser, mixtures=fitted_mixtures(moments, floor), leaving=leaving)


def make_chain(recogniser: Recogniser, words: Sequence[Sequence[int]]) -> tuple[Ints, Chain]:
    """The states that the words use, and the chain over them, with an optional pause around every word."""
    of_token = recogniser.token_states
    nodes = np.concatenate(
        [of_token[PAUSE], *(of_token[token] for word in words for token in (*word, PAUSE))]
    )
    leaving = recogniser.leaving[nodes]
    word_ends = np.flatnonzero(nodes == of_token[PAUSE][0])[1:] - 1
    skip, initial, final = np.zeros((3, len(nodes)))
    skip[word_ends[:-1]] = leaving[word_ends[:-1]] * (1 - _PAUSE_BETWEEN_WORDS)
    initial[[0, STATES]] = _PAUSE_AT_EDGES, 1 - _PAUSE_AT_EDGES
    final[[-1, word_ends[-1]]] = leaving[-1], leaving[word_ends[-1]] * (1 - _PAUSE_AT_EDGES)
    states, columns = np.unique(nodes, return_inverse=True)
    return states, Chain(columns, 1 - leaving, leaving - skip - final, skip, STATES + 1, initial, final)
