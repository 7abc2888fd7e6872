from dataclasses import replace

import numpy as np
import pytest

from clsa import load_voice, read
from clsa.model.voice import Voice
from clsa.synthesis.generation import model_states, phone_languages, voice_states
from clsa.synthesis.switches import as_one_language
from clsa.text.contexts import build_contexts
from clsa.text.structure import Sentence, Syllable, Word


def contexts_of(*words):
    """Words are lists of (phones, stress, tone); the second ends a phrase."""
    made = (
        Word("", "", "", tuple(Syllable(tuple(p.split()), s, t) for p, s, t in word), phrase_end=place == 1)
        for place, word in enumerate(words)
    )
    return build_contexts([Sentence(tuple(made))])


MA_MA, SOFA = [("zh.m zh.a", 0, 3), ("zh.m zh.a", 0, 5)], [("en.s en.ow", 1, 0), ("en.f en.ax", 0, 0)]
MA_MA_IN_ENGLISH = [("en.m en.aa", 1, 0), ("en.m en.aa", 0, 0)]
SOFA_IN_MANDARIN = [("zh.x zh.ou", 0, 1), ("zh.f zh.ax", 0, 5)]


@pytest.mark.parametrize(
    ("language", "substitutes", "expected"),
    [
        ("zh", {"en.s": "zh.x"}, (MA_MA, SOFA_IN_MANDARIN, SOFA_IN_MANDARIN, MA_MA)),
        ("en", {"zh.a": "en.aa"}, (MA_MA_IN_ENGLISH, SOFA, SOFA, MA_MA_IN_ENGLISH)),
    ],
)
def test_contexts_are_those_of_the_sentence_rewritten_in_one_language(language, substitutes, expected):
    mixed = contexts_of(MA_MA, SOFA, SOFA, MA_MA)
    ours, theirs = as_one_language(mixed, language, substitutes), contexts_of(*expected)
    np.testing.assert_array_equal(ours.phones, theirs.phones)
    np.testing.assert_array_equal(ours.numbers, theirs.numbers)
    np.testing.assert_array_equal(mixed.numbers, contexts_of(MA_MA, SOFA, SOFA, MA_MA).numbers)


@pytest.mark.parametrize(("text", "language"), [("你好，我的朋友。", "zh"), ("Well, a little café.", "en")])
def test_a_monolingual_sentence_is_left_as_it_is(text, language):
    contexts = build_contexts(read(text, language).sentences)
    same = as_one_language(contexts, language, {})
    np.testing.assert_array_equal(same.phones, contexts.phones)
    np.testing.assert_array_equal(same.numbers, contexts.numbers)


def test_each_phone_takes_the_states_that_its_own_model_gives_it_among_substitutes():
    mandarin, english = load_voice("zh"), load_voice("en")
    models = replace(mandarin.model(), substitutes={"zh": {"en.s": "zh.x"}}), english.model()
    mixed = contexts_of(MA_MA, SOFA, MA_MA, SOFA)
    states, languages = voice_states(Voice(mandarin.features, models), mixed), phone_languages(mixed)
    readings = {
        "zh": model_states(models[0], contexts_of(MA_MA, SOFA_IN_MANDARIN, MA_MA, SOFA_IN_MANDARIN)),
        "en": model_states(models[1], as_one_language(mixed, "en", {})),
    }
    for language, expected in readings.items():
        own = languages == language
        np.testing.assert_array_equal(states.voiced_weights[own], expected.voiced_weights[own])
        for name in states.means:
            np.testing.assert_array_equal(states.means[name][own], expected.means[name][own])
            np.testing.assert_array_equal(states.variances[name][own], expected.variances[name][own])
