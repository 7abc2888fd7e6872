import numpy as np
import pytest

from clsa import ClsaError, load_voice
from clsa.mapping.phone_map import confusion_map, ipa_map, read_phone_map
from clsa.mapping.phone_seeds import STARTS, leaf_shares, seed_states
from clsa.text.language import languages
from clsa.text.phones import phone_set
from clsa.training.monophones import blank_monophones

IANG = ("zh.y", "zh.aa", "zh.ng")


@pytest.mark.parametrize("language", languages())
def test_a_language_maps_to_its_own_sounds(language):
    sounds = {each.name: each.ipa.strip("ː") for each in phone_set(language)}
    assert all(sounds[ours] == sounds[theirs] for ours, (theirs,) in ipa_map(language, language).items())


def test_the_ipa_gives_the_pairs_that_textbooks_give():
    mapped = ipa_map("en", "zh")
    pairs = {"b": "b", "p": "p", "sh": "sh", "zh": "jh", "ch": "ch", "h": "hh", "ai": "ay", "ng": "ng"}
    assert {ours: mapped[f"zh.{ours}"][0].removeprefix("en.") for ours in pairs} == pairs


def test_a_diphthong_that_the_source_lacks_is_two_vowels():
    assert ipa_map("es", "en")["en.aw"][0] == "es.a"


def test_frequent_confusions_overrule_the_ipa_and_rare_ones_do_not():
    often = [(["zh.s", "zh.ii", "zh.m"], ["en.s", "en.ax", "en.t", "en.m"])] * 6
    mapped = confusion_map("en", "zh", [*often, (["zh.f"], ["en.th"]), (["zh.f"], [])])
    assert (mapped["zh.ii"], mapped["zh.m"], mapped["zh.f"]) == (("en.ax",), ("en.m",), ("en.f",))


def test_a_file_overrules_the_ipa(tmp_path):
    (tmp_path / "map").write_text("# mine\nz\tt s  # two\nzh.x en.s\n")
    assert read_phone_map(tmp_path / "map", "en", "zh") == ipa_map("en", "zh") | {
        "zh.z": ("en.t", "en.s"),
        "zh.x": ("en.s",),
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("qq s", "zh has no phone 'qq'"),
        ("s qq", "en has no phone"),
        ("s", "line 1"),
        ("s s\ns z", "line 2"),
        ("", "no phone"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, text, cause):
    (tmp_path / "bad.map").write_text(text)
    with pytest.raises(ClsaError, match=rf"bad\.map.*{cause}"):
        read_phone_map(tmp_path / "bad.map", "en", "zh")


@pytest.mark.parametrize(
    ("start", "unit", "expected"),
    [
        ("flat", ("pau",), "- - -"),
        ("flat", ("zh.s",), "- - -"),
        ("seeded", IANG, "y0 y1 y2 aa0 aa1 aa2 ng0 ng1 ng2"),
        ("compound", IANG, "y0 aa1 ng2"),
        ("compound", IANG[1:], "aa0 aa1 ng2"),
        ("compound", IANG[:2], "y0 aa1 aa2"),
        ("groups", ("zh.m",), "m0 m1 m2"),
        ("groups", ("zh.l",), "- - -"),
        ("groups", IANG, "- - -"),
        ("boundaries-both", ("zh.s",), "- s1 -"),
        ("boundaries-syllable", ("zh.s",), "s0 s1 -"),
        ("boundaries-syllable", IANG, "- aa1 ng2"),
    ],
)
def test_the_starts_of_the_paper(start, unit, expected):
    seeds = seed_states(unit, ipa_map("en", "zh"), STARTS[start], 3)
    assert " ".join(f"{seed[0][3:]}{seed[1]}" if seed else "-" for seed in seeds) == expected


def test_monophones_share_no_leaf():
    names = [each.name for each in phone_set("en")]
    shares = leaf_shares(blank_monophones("en", load_voice("en").features), "spectrum", names)
    np.testing.assert_array_equal(shares, np.tile(np.eye(len(names)), 5))


def test_a_phone_has_a_share_of_every_leaf_that_it_reaches(demo_recordings):
    model, contexts = load_voice("zh").model(), demo_recordings["zh"][0].contexts()
    shares = leaf_shares(model, "spectrum", contexts.names.tolist())
    np.testing.assert_allclose(shares.sum(axis=1), 5)
    assert np.take_along_axis(shares, model.leaves(contexts)["spectrum"], axis=1).min() > 0
    assert np.mean(shares > 0) < 0.2
