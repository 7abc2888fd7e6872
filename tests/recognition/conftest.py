import numpy as np
import pytest

from clsa.recognition.baum_welch import PAUSE_LEAVING, Example
from clsa.recognition.mixtures import Mixtures
from clsa.recognition.recogniser import Recogniser
from clsa.recognition.vocabulary import Token, Vocabulary


@pytest.fixture(scope="session")
def planted():
    """A pause and three phones, in six dimensions."""
    names = ("pau", "en.aa", "en.s", "en.m")
    vocabulary = Vocabulary("en", tuple(Token(name, (name,), ((name,),)) for name in names))
    means = np.random.default_rng(0).normal(0, 1.5, (12, 6))
    means[:3] = -3
    leaving = np.array([PAUSE_LEAVING] * 3 + [0.25, 0.4, 0.5] * 3)
    return Recogniser(
        vocabulary,
        np.full(4, 3),
        Mixtures.single(means, np.full((12, 6), 0.5)),
        leaving,
        np.full((4, 4), -np.log(4)),
    )


@pytest.fixture(scope="session")
def sampled(planted):
    """Utterances drawn from the planted recogniser."""
    rng, examples = np.random.default_rng(1), []
    for _ in range(80):
        tokens = rng.integers(1, 4, size=rng.integers(2, 7)).tolist()
        chain = np.concatenate([planted.token_states[token] for token in (0, *tokens, 0)])
        states = np.repeat(chain, rng.geometric(np.maximum(planted.leaving[chain], 0.25)))
        frames = rng.normal(planted.mixtures.means[0, states], np.sqrt(0.5)).astype(np.float32)
        examples.append(Example(frames, [[token] for token in tokens]))
    return examples
