"""The models that training starts from: flat, seeded from another language, or some states of each."""

from collections.abc import Sequence

import numpy as np

from clsa.mapping.phone_map import PhoneMap
from clsa.mapping.phone_seeds import Seed, Start, seed_states
from clsa.recognition.baum_welch import PAUSE_LEAVING, Example
from clsa.recognition.mixtures import Mixtures
from clsa.recognition.recogniser import STATES, Recogniser
from clsa.recognition.vocabulary import Vocabulary
from clsa.runtime.arrays import Floats
from clsa.runtime.errors import ClsaError

_FIRST_LEAVING = 0.3


def flat_start(vocabulary: Vocabulary, examples: Sequence[Example], bigram: Floats) -> Recogniser:
    """Every state has the mean and variance of all the frames."""
    return _started(vocabulary, examples, bigram, [[None] * STATES for _ in vocabulary.units], {})


def seeded_start(
    vocabulary: Vocabulary,
    examples: Sequence[Example],
    bigram: Floats,
    source: Recogniser,
    phone_map: PhoneMap,
    start: Start,
) -> Recogniser:
    """A seed is its source state's mixture merged into one Gaussian, so that all starts train alike."""
    means, variances = source.mixtures.merged()
    gaussians: dict[Seed, tuple[Floats, Floats]] = {
        (unit[0], place): (means[state], variances[state])
        for unit, states in source.unit_states.items()
        for place, state in enumerate(states)
        if len(unit) == 1
    }
    seeds = [seed_states(unit, phone_map, start, STATES) for unit in vocabulary.units]
    if missing := {seed[0] for unit in seeds for seed in unit if seed and seed not in gaussians}:
        raise ClsaError(f"the {source.vocabulary.language} recogniser has no model of {min(missing)} alone")
    return _started(vocabulary, examples, bigram, seeds, gaussians)


def _started(
    vocabulary: Vocabulary,
    examples: Sequence[Example],
    bigram: Floats,
    seeds: Sequence[Sequence[Seed]],
    gaussians: dict[Seed, tuple[Floats, Floats]],
) -> Recogniser:
    frames = np.concatenate([example.frames for example in examples])
    gaussians = gaussians | {None: (frames.mean(axis=0, dtype=float), frames.var(axis=0, dtype=float))}
    means, variances = map(np.array, zip(*(gaussians[seed] for unit in seeds for seed in unit), strict=True))
    leaving = np.where(np.arange(len(means)) < STATES, PAUSE_LEAVING, _FIRST_LEAVING)
    sizes = np.array([len(unit) for unit in seeds])
    return Recogniser(vocabulary, sizes, Mixtures.single(means, variances), leaving, bigram)
