"""The search as Liang and Dines describe it: adapt, generate and measure for every question at every node.

It shares nothing with `clsa.growth` but the containers of its data.
"""

from collections import deque
from collections.abc import Callable, Sequence

import numpy as np

from clsa.acoustics.mel_cepstrum import distortion
from clsa.adaptation.pipelines import data_mapping, transform_mapping
from clsa.growth.distortion import NaturalSpeech
from clsa.growth.search import BilingualSpeaker, VoicePair
from clsa.mapping.state_mapping import divergences
from clsa.model.stream import SPECTRUM, Stream
from clsa.synthesis.mlpg import mlpg
from clsa.transforms.regression_tree import RegressionTree

Splits = list[tuple[int, int]]


def mcd(stream: Stream, speech: NaturalSpeech) -> float:
    errors = [
        distortion(mlpg(stream.means[states], stream.variances[states]), natural)[spoken]
        for states, natural, spoken in speech.sentences
    ]
    return float(np.concatenate(errors).mean())


def mean_mcd(
    pair: VoicePair,
    speakers: Sequence[BilingualSpeaker],
    mapping: np.ndarray,
    method: str = "data",
    classes: RegressionTree | None = None,
) -> float:
    scores = []
    for speaker in speakers:
        rules, statistics = {SPECTRUM: mapping}, speaker.statistics
        if method == "data":
            model = data_mapping(pair.target, statistics, rules, pair.settings, classes)
        else:
            model = transform_mapping(pair.source, pair.target, statistics, rules, pair.settings)
        scores.append(mcd(model.streams[SPECTRUM], speaker.speech))
    return float(np.mean(scores))


def grow_mapping(
    pair: VoicePair,
    speakers: Sequence[BilingualSpeaker],
    threshold: float,
    method: str = "data",
    classes: RegressionTree | None = None,
) -> tuple[Splits, float]:
    ours, theirs = pair.spectra if method == "data" else pair.spectra[::-1]
    divergence = divergences(ours, theirs, pair.settings.remove_offset)

    def error(nodes: list[np.ndarray], parents: list[int]) -> float:
        mapping = np.where(nodes[0][:, None] == nodes[1], divergence, np.inf).argmin(axis=1)
        return mean_mcd(pair, speakers, mapping, method, classes)

    return _grow([ours, theirs], [ours.states, theirs.states], error, threshold)


def grow_classes(
    pair: VoicePair, speakers: Sequence[BilingualSpeaker], mapping: np.ndarray, threshold: float
) -> tuple[Splits, float]:
    def error(nodes: list[np.ndarray], parents: list[int]) -> float:
        return mean_mcd(pair, speakers, mapping, "data", RegressionTree(np.array(parents), nodes[0]))

    stream = pair.spectra[1]
    return _grow([stream], [np.zeros(len(stream), dtype=int)], error, threshold)


def _grow(
    streams: list[Stream],
    nodes: list[np.ndarray],
    error: Callable[[list[np.ndarray], list[int]], float],
    threshold: float,
) -> tuple[Splits, float]:
    parents = [-1] * (nodes[0].max() + 1)
    waiting, splits, current = deque(range(len(parents))), [], error(nodes, parents)
    while waiting:
        node, yes, no = waiting.popleft(), len(parents), len(parents) + 1
        tried = []
        for question in range(21):
            divided = [
                np.where(at == node, np.where(stream.categories[:, question], yes, no), at)
                for stream, at in zip(streams, nodes, strict=True)
            ]
            if all(yes in at and no in at for at in divided):
                tried.append((round(error(divided, [*parents, node, node]), 9), question, divided))
        if tried and current - min(tried)[0] >= threshold:
            current, question, nodes = min(tried)
            splits.append((node, question))
            parents += [node, node]
            waiting += [yes, no]
    return splits, current
