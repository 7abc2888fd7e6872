"""Contexts across a language switch, which no monolingual training sentence has.

Each language's phones see the sentence as if all of it were in their language. Otherwise a foreign neighbour
answers no to every question, or, in trees shared between languages, sends the phone down the other's branch.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from clsa.runtime.arrays import Bools, Ints
from clsa.text.contexts import LARGEST_NUMBER, NUMBER_FIELDS, Contexts, marks_around
from clsa.text.phones import SILENCE, ipa_distance, phone, phone_set

_HIGH_TONE, _NEUTRAL_TONE = 1, 5
_STRESS_COUNTS = [
    NUMBER_FIELDS.index(name)
    for name in ("stressed_before", "stressed_after", "since_stressed", "until_stressed")
]


def as_one_language(contexts: Contexts, language: str, substitutes: Mapping[str, str]) -> Contexts:
    """Foreign phones become their `substitutes`, or the nearest by IPA features; tones and stress change places."""
    names, places = np.unique(contexts.phones, return_inverse=True)
    native = np.array([_native(name, language, substitutes) for name in names.tolist()])
    own = np.strings.startswith(contexts.names, f"{language}.")
    tonal = bool(contexts.column("tone")[own].any())
    return replace(
        contexts,
        phones=native[places].reshape(contexts.phones.shape),
        numbers=_native_prosody(contexts, tonal),
    )


def _native(name: str, language: str, substitutes: Mapping[str, str]) -> str:
    if name == SILENCE or phone(name).language == language:
        return name
    substitute = substitutes.get(name)
    return substitute if isinstance(substitute, str) else nearest_by_ipa(name, language)


@cache
def nearest_by_ipa(name: str, language: str) -> str:
    return min(phone_set(language)[1:], key=lambda own: ipa_distance(own.features, phone(name).features)).name


def _native_prosody(contexts: Contexts, tonal: bool) -> Ints:
    """To a tonal language stress is a high tone and its lack the neutral tone; to others a full tone is stress."""
    numbers = contexts.numbers.copy()
    for side in ("previous_", "", "next_"):
        stress, tone, size = (
            numbers[:, NUMBER_FIELDS.index(side + name)] for name in ("stress", "tone", "syllable_phones")
        )
        if tonal:
            foreign = (tone == 0) & (size > 0)
            tone[foreign], stress[foreign] = np.where(stress[foreign] > 0, _HIGH_TONE, _NEUTRAL_TONE), 0
        else:
            foreign = tone > 0
            stress[foreign], tone[foreign] = tone[foreign] != _NEUTRAL_TONE, 0
    spoken = np.flatnonzero(contexts.syllable >= 0)
    counts = _stress_counts(contexts, numbers[:, NUMBER_FIELDS.index("stress")] > 0)
    numbers[spoken[:, None], _STRESS_COUNTS] = np.minimum(counts, LARGEST_NUMBER)[contexts.syllable[spoken]]
    return numbers


def _stress_counts(contexts: Contexts, stressed: Bools) -> Ints:
    """(syllables, 4) the stressed syllables around each within its phrase, given which phones are stressed."""
    first_phones = np.flatnonzero(contexts.column("phone_in_syllable") == 1)
    phrase_starts = np.flatnonzero(contexts.word[first_phones - 1] < 0)
    phrases = np.split(stressed[first_phones], phrase_starts[1:])
    return np.array([counts for phrase in phrases for counts in marks_around(phrase.tolist())])
