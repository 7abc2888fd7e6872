"""Phonological features of a sound, worked out from its IPA spelling."""

from functools import cache

from clsa.text.language import DATA, read_rows

MODIFIERS = {"ʰ": "aspirated", "ː": "long", "\u0303": "nasalised", "ʲ": "palatalised", "˞": "rhotic"}
NON_SYLLABIC = "\u032f"
TIE = "\u0361"
# Broad classes, implied by the narrower features in ipa.tsv.
CLASSES = {
    "consonant": {"plosive", "fricative", "affricate", "approximant", "nasal"},
    "obstruent": {"plosive", "fricative", "affricate"},
    "sonorant": {"vowel", "approximant", "nasal"},
    "continuant": {"vowel", "approximant", "fricative"},
    "voiced": {"vowel", "approximant", "nasal"},
    "labial": {"bilabial", "labiodental"},
    "coronal": {"dental", "alveolar", "postalveolar", "retroflex", "alveolopalatal"},
    "dorsal": {"alveolopalatal", "palatal", "velar", "uvular"},
    "high": {"close", "near_close"},
    "mid": {"close_mid", "true_mid", "open_mid"},
    "low": {"near_open", "open"},
}


@cache
def _letters() -> dict[str, frozenset[str]]:
    return {letter: frozenset(features.split()) for letter, features in read_rows(DATA / "ipa.tsv", 2)}


@cache
def features_of(ipa: str) -> frozenset[str] | None:
    """The features of one sound, such as "tʂʰ" or "aɪ", or None if `ipa` is not one sound.

    A diphthong has the features of its start, and those of its end as `ends_high`, `ends_front` and so on.
    """
    letters = [letter for letter in ipa if letter not in (*MODIFIERS, NON_SYLLABIC, TIE)]
    if not 1 <= len(letters) <= 2 or any(letter not in _letters() for letter in letters):
        return None
    first, last = _letters()[letters[0]], _letters()[letters[-1]]
    if len(letters) == 1 and "vowel" in first and NON_SYLLABIC in ipa:
        features = set(first) - {"vowel"} | {"approximant", "glide"}
    elif len(letters) == 1:
        features = set(first)
    elif "vowel" in first & last:
        end = _with_classes(set(last)) & {"high", "mid", "low", "front", "central", "back", "rounded"}
        features = {*first, "diphthong", "long", *(f"ends_{feature}" for feature in end)} - {"lax", "reduced"}
    elif "plosive" in first and "fricative" in last:
        features = set(last) - {"fricative"} | {"affricate"}
    else:
        return None
    features = _with_classes(features | {name for mark, name in MODIFIERS.items() if mark in ipa})
    if "voiced" not in features:
        features.add("voiceless")
    if "vowel" in features and "rounded" not in features:
        features.add("unrounded")
    return frozenset(features)


def _with_classes(features: set[str]) -> set[str]:
    return features | {name for name, members in CLASSES.items() if members & features}
