"""Decoding one speaker: decode, fit a transform to the confident frames, and decode again."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from clsa.recognition.mixtures import moments_of
from clsa.recognition.recogniser import Recogniser
from clsa.recognition.search import Graph, best_path, token_loop
from clsa.recognition.vocabulary import PAUSE
from clsa.runtime.arrays import Floats, Ints
from clsa.runtime.progress import track
from clsa.transforms.transform import Transform

# One global transform has settled long before this.
_ENOUGH_FRAMES = 30_000
_POSTERIOR_SCALE = 0.5  # neighbouring frames are not independent, so raw posteriors are too sure


@dataclass(frozen=True)
class DecodingSettings:
    bigram_weight: float = 6.5
    token_bonus: float = 3.0  # nats for each token; more gives fewer deletions and more insertions
    beam: float = 100.0  # nats
    adaptations: int = 1  # each is followed by another decoding

    def __post_init__(self) -> None:
        if self.beam <= 0 or self.bigram_weight < 0 or self.adaptations < 0:
            raise ValueError("beam must be positive, and bigram_weight and adaptations cannot be negative")


# Another language's sounds do not come in this one's order.
FOREIGN_SPEECH = DecodingSettings(bigram_weight=2.0, token_bonus=-3.0)


class Hypothesis(NamedTuple):
    tokens: Ints  # (K,) with pauses; none if the frames are too few for any
    lengths: Ints  # (K,) frames
    confidence: Floats  # (K,) in [0, 1]
    states: Ints  # (T,)

    @property
    def spoken(self) -> list[int]:
        return self.tokens[self.tokens != PAUSE].tolist()

    @property
    def frame_confidence(self) -> Floats:
        return np.repeat(self.confidence, self.lengths)


def decode_speaker(
    recogniser: Recogniser, utterances: Sequence[Floats], settings: DecodingSettings
) -> list[Hypothesis]:
    """From one speaker's normalised frames, (T, D) for each utterance."""
    graph = make_graph(recogniser, settings)
    sample = utterances[:: -(-sum(map(len, utterances)) // _ENOUGH_FRAMES)]
    transform = Transform.shift(np.zeros(utterances[0].shape[1]), blocks=3)
    for _ in track(range(settings.adaptations), "Recognising"):
        heard = [decode(recogniser, graph, transform(frames), settings.beam) for frames in sample]
        transform = adapt_frames(recogniser, sample, heard, transform)
    again = track(utterances, "Recognising again" if settings.adaptations else "Recognising")
    return [decode(recogniser, graph, transform(frames), settings.beam) for frames in again]


def make_graph(recogniser: Recogniser, settings: DecodingSettings) -> Graph:
    links = settings.bigram_weight * recogniser.bigram + settings.token_bonus
    links[PAUSE, PAUSE] = 0.0  # lets a long pause visit its states in any order
    return token_loop(recogniser.token_states, recogniser.leaving, links, PAUSE)


def decode(recogniser: Recogniser, graph: Graph, frames: Floats, beam: float) -> Hypothesis:
    """A token's confidence is the mean, over its frames, of the posterior of the unit that it puts there."""
    densities = recogniser.mixtures.log_densities(moments_of(frames))
    path = best_path(densities, graph, beam)
    if not len(path.tokens):
        return Hypothesis(path.tokens, path.starts, np.empty(0), path.states)
    scaled = np.exp(np.maximum(_POSTERIOR_SCALE * (densities - densities.max(axis=1, keepdims=True)), -50))
    unit_of_state = np.repeat(np.arange(len(recogniser.sizes)), recogniser.sizes)
    agreeing = unit_of_state[path.states, None] == unit_of_state
    posterior = np.sum(scaled * agreeing, axis=1) / scaled.sum(axis=1)
    lengths = np.diff(path.starts, append=len(frames))
    return Hypothesis(path.tokens, lengths, np.add.reduceat(posterior, path.starts) / lengths, path.states)


def adapt_frames(
    recogniser: Recogniser, utterances: Sequence[Floats], heard: Sequence[Hypothesis], transform: Transform
) -> Transform:
    """One CMLLR transform. Each frame of speech goes to its likeliest Gaussian, and counts for its confidence."""
    from clsa.transforms.csmaplr import estimate_map
    from clsa.transforms.prior import PriorSettings
    from clsa.transforms.statistics import row_statistics, scatter

    mixtures, parts = recogniser.mixtures, []
    for frames, hypothesis in zip(utterances, heard, strict=True):
        speech = np.flatnonzero(np.repeat(hypothesis.tokens != PAUSE, hypothesis.lengths))
        parts.append((frames[speech], hypothesis.states[speech], hypothesis.frame_confidence[speech]))
    frames, states, weights = map(np.concatenate, zip(*parts, strict=True))
    if not weights.sum() > 1:
        return transform
    moments, components = moments_of(transform(frames)), np.empty_like(states)
    for state in np.unique(states):
        shares = mixtures.evaluate(moments[states == state], np.array([state]))[1]
        components[states == state] = shares[:, :, 0].argmax(axis=1)
    blocks = len(transform.rows)
    data = scatter(
        frames, np.ravel_multi_index((components, states), mixtures.weights.shape), blocks, weights
    )
    chosen = np.unravel_index(data.leaves, mixtures.weights.shape)
    statistics = row_statistics(data, mixtures.means[chosen], mixtures.variances[chosen])
    identity = Transform.shift(np.zeros(frames.shape[1]), blocks)
    return estimate_map(
        statistics, identity, data.mean, frames.var(axis=0) + 1e-6, PriorSettings(100.0, structure="block")
    )
