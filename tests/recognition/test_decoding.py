from functools import cache

import numpy as np
import pytest

from clsa.recognition.bigram import count_pairs, kneser_ney
from clsa.recognition.decoding import DecodingSettings, adapt_frames, decode_speaker
from clsa.recognition.scoring import Errors, count_errors
from clsa.recognition.vocabulary import FOREIGN, PAUSE, vocabulary_of
from clsa.text.frontend import read
from clsa.transforms.transform import Transform

SETTINGS = DecodingSettings(bigram_weight=1.0, token_bonus=0.0, adaptations=0)


def test_planted_utterances_are_recognised(planted, sampled):
    heard = decode_speaker(planted, [each.frames for each in sampled], SETTINGS)
    assert [each.spoken for each in heard] == [[word[0] for word in each.words] for each in sampled]


def test_adapting_undoes_a_planted_distortion(planted, sampled):
    distorted = [
        each.frames * np.float32(0.85) + np.float32([0.5, -0.5, 0, 0.4, 0, -0.4]) for each in sampled
    ]
    heard = decode_speaker(planted, distorted, SETTINGS)
    transform = adapt_frames(planted, distorted, heard, Transform.shift(np.zeros(6), 3))
    original, distorted = np.concatenate([each.frames for each in sampled]), np.concatenate(distorted)
    assert np.abs(transform(distorted) - original).mean() < np.abs(distorted - original).mean() / 4


def test_a_token_between_two_phones_is_less_sure(planted):
    first, second = (np.repeat(planted.mixtures.means[0, planted.token_states[t]], 4, axis=0) for t in (1, 2))
    clear, blend = decode_speaker(planted, [np.float32(first), np.float32(first + second) / 2], SETTINGS)
    assert clear.confidence.min() > 0.9 > 0.75 > blend.confidence.max()


def test_errors_are_the_fewest_edits():
    @cache
    def fewest(a, b):
        if not (a and b):
            return len(a + b)
        return min(fewest(a[1:], b) + 1, fewest(a, b[1:]) + 1, fewest(a[1:], b[1:]) + (a[0] != b[0]))

    rng = np.random.default_rng(0)
    for _ in range(200):
        said, heard = (tuple(rng.integers(3, size=rng.integers(8)).tolist()) for _ in range(2))
        assert count_errors(said, heard).total == fewest(said, heard)
    assert count_errors([1, 2, 3, 4, 5], [1, 9, 3, 5, 6, 7]).total == 4
    assert count_errors([1, 2, 3], [1, 3]) == Errors(said=3, deletions=1)


def test_the_bigram_is_a_distribution_that_prefers_what_it_saw():
    bigram = kneser_ney(count_pairs([[0, 1, 2, 0], [0, 1, 2, FOREIGN, 1, 0]], 4))
    np.testing.assert_allclose(bigram.sum(axis=1), 1)
    assert bigram.min() > 0 and bigram[1].argmax() == 2


@pytest.mark.parametrize(
    ("language", "text", "tokens"),
    [("zh", "你好，一点儿。", "pau ni hao pau yi dian er pau"), ("en", "So, see.", "pau s ow pau s iy pau")],
)
def test_tokens_are_toneless_syllables_or_phones(language, text, tokens):
    vocabulary = vocabulary_of(language)
    found = vocabulary.phrases(read(text, language).sentences)
    assert " ".join(vocabulary.tokens[token].text for token in found) == tokens


def test_a_foreign_word_is_no_token():
    tokens = vocabulary_of("zh").phrases(read("我用Windows", "zh").sentences)
    assert FOREIGN in tokens and tokens[-1] == PAUSE


def test_a_syllable_is_an_initial_and_a_final():
    units = {token.text: token.units for token in vocabulary_of("zh").tokens}
    assert units["liang"] == (("zh.l",), ("zh.y", "zh.aa", "zh.ng"))
    assert units["yang"][1] == units["liang"][1] and units["ying"][1] == units["ling"][1]
    assert units["an"] == units["lan"][1:]
