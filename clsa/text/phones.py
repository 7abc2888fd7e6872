"""Each language's phones, with features that compare across languages."""

import re
from dataclasses import dataclass
from functools import cache

from clsa.runtime.errors import ClsaError
from clsa.text.ipa import features_of
from clsa.text.language import Language, languages, load_language, load_languages, read_rows

__all__ = ["CATEGORIES", "SILENCE", "Phone", "ipa_distance", "languages", "phone", "phone_set", "phone_table"]

SILENCE = "pau"
CATEGORIES = ("silence", "vowel", "plosive", "fricative", "affricate", "approximant", "nasal")


@dataclass(frozen=True)
class Phone:
    """`name` is unique across languages ("en.aa"). `features` includes the category."""

    name: str
    symbol: str
    language: str
    ipa: str
    category: str
    features: frozenset[str]


_PAUSE = Phone(SILENCE, SILENCE, "", "", "silence", frozenset({"silence"}))


def phone_set(language: str) -> tuple[Phone, ...]:
    """Silence, then the phones of a language, or of several joined by "+"."""
    return (_PAUSE, *(each for one in load_languages(language) for each in phone_table(one).values()))


def phone(name: str) -> Phone:
    if name == SILENCE:
        return _PAUSE
    code, _, symbol = name.partition(".")
    table = phone_table(load_language(code)) if symbol else {}
    if symbol not in table:
        raise ClsaError(f"unknown phone {name!r}")
    return table[symbol]


def ipa_distance(first: frozenset[str], second: frozenset[str]) -> float:
    """The Jaccard distance between two sets of features: 0 if they are equal, 1 if they share nothing."""
    return len(first ^ second) / len(first | second)


@cache
def phone_table(language: Language) -> dict[str, Phone]:
    """A language's phones by symbol."""
    path = language.folder / "phones.tsv"
    table = {}
    for symbol, ipa, extra in read_rows(path, 3):
        if not re.fullmatch("[A-Za-z]+", symbol) or symbol == SILENCE or symbol in table:
            raise ClsaError(f"{path}: the symbol {symbol!r} must be ASCII letters, used once, and not 'pau'")
        features = features_of(ipa)
        if features is None:
            raise ClsaError(f"{path}: {symbol}: {ipa!r} is not one IPA sound")
        (category,) = features.intersection(CATEGORIES)
        name = f"{language.code}.{symbol}"
        table[symbol] = Phone(name, symbol, language.code, ipa, category, features.union(extra.split()))
    if not {"vowel"} < {each.category for each in table.values()}:
        raise ClsaError(f"{path}: needs both vowels and consonants")
    return table
