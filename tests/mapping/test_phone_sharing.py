from dataclasses import replace

import numpy as np
import pytest

from clsa import load_voice
from clsa.acoustics.features import FeatureSettings
from clsa.mapping.phone_sharing import nearest_neighbours, phone_divergences, shared_by_ipa, with_substitutes
from clsa.text.phones import phone, phone_set
from clsa.training.monophones import blank_monophones

NAMES = [each.name for each in phone_set("zh+en")]


@pytest.fixture
def planted():
    """Random monophones, but en.iy lies 0.1 from zh.a, and en.s on zh.m and 0.1 from zh.h."""
    model = blank_monophones("zh+en", FeatureSettings())
    stream = model.streams["spectrum"]
    means = np.random.default_rng(0).normal(size=(5, len(NAMES), stream.means.shape[1]))
    for copy, original, shift in (("en.iy", "zh.a", 0.1), ("en.s", "zh.h", 0.1), ("zh.m", "en.s", 0)):
        means[:, NAMES.index(copy)] = means[:, NAMES.index(original)] + shift
    return model.with_streams({"spectrum": replace(stream, means=means.reshape(stream.means.shape))})


def test_the_ipa_shares_the_papers_consonants_and_minds_aspiration():
    pairs = {(one.symbol, other.symbol) for one, other in shared_by_ipa("en", "zh")}
    assert {(symbol, symbol) for symbol in "ptkfsmnl"} <= pairs
    assert not {("p", "b"), ("b", "b"), ("sh", "sh")} & pairs


def test_a_planted_neighbour_is_found_at_the_closed_form_divergence(planted):
    neighbours = {each.phone.name: each for each in nearest_neighbours(phone_divergences([planted]), "en")}
    assert neighbours["en.iy"].nearest.name == "zh.a"
    assert neighbours["en.iy"].divergence == pytest.approx(5 * 24 * 0.1**2)
    assert all(each.nearest != each.phone for each in neighbours.values())


def test_a_substitute_is_the_nearest_phone_of_the_same_manner(planted):
    (model,) = with_substitutes([planted])
    assert model.substitutes["zh"]["en.iy"] == "zh.a"
    assert model.substitutes["en"]["zh.a"] == "en.iy"
    assert model.substitutes["zh"]["en.s"] == "zh.h"


def test_separate_models_cover_every_foreign_phone():
    mandarin, english = with_substitutes([load_voice(code).model() for code in ("zh", "en")])
    for model, other in ((mandarin, "en"), (english, "zh")):
        table = model.substitutes[model.language]
        assert set(table) == {each.name for each in phone_set(other)[1:]}
        assert {phone(name).language for name in table.values()} == {model.language}
    assert english.substitutes["en"]["zh.i"] == "en.iy"


def test_one_language_needs_no_substitutes():
    assert not with_substitutes([load_voice("en").model()])[0].substitutes
