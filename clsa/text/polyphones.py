"""The citation pinyin of each Chinese character, chosen by its word and then by its neighbours."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

from clsa.runtime.errors import ClsaError
from clsa.text.language import DATA, read_rows
from clsa.text.pinyin import NEUTRAL, numbered_from_marked, split_numbered
from clsa.text.segmentation import frequency, tag

ERHUA = "r5"  # stands for a 儿 that joins the syllable before it
_LONGEST_ENTRY = 8
_CONTEXT = 12


def citation_pinyin(words: Sequence[str]) -> list[str]:
    """One syllable for each character of a phrase of simplified words, or "" where none is known."""
    pieces = [piece for word in words for piece in _pieces(word)]
    text = "".join(pieces)
    syllables: list[str] = []
    for place, piece in enumerate(pieces):
        start, end = len(syllables), len(syllables) + len(piece)
        before = (text[max(start - _CONTEXT, 0) : start], pieces[place - 1] if place else "")
        after = (text[end : end + _CONTEXT], "".join(pieces[place + 1 : place + 2]))
        found = list(_by_rule(piece, before, after) or _entry(piece) or [_usual(piece)])
        for offset, character in enumerate(piece):
            if character == "儿" and piece not in _own_words():
                previous = text[max(start + offset - 1, 0) : start + offset]
                found[offset] = ERHUA if _is_suffix(piece, offset, previous) else "er2"
            elif character in "一不" and found[offset] != f"bu{NEUTRAL}":
                found[offset] = {"一": "yi1", "不": "bu4"}[character]  # the dictionaries mix in some sandhi
        syllables += found
    return syllables


@lru_cache(maxsize=50_000)
def _pieces(word: str) -> tuple[str, ...]:
    """Split a word into the fewest, and then the commonest, dictionary entries and lone characters."""
    best: list[tuple[int, int, tuple[str, ...]]] = [(0, 0, ())]
    for end in range(1, len(word) + 1):
        candidates = [
            (count + 1, rarity - frequency(piece) * (len(piece) > 1), (*pieces, piece))
            for start in range(max(end - _LONGEST_ENTRY, 0), end)
            for (count, rarity, pieces), piece in [(best[start], word[start:end])]
            if len(piece) == 1 or _entry(piece)
        ]
        best.append(min(candidates))
    return best[-1][2]


def _entry(word: str) -> list[str] | None:
    """Our own list comes first, then CC-CEDICT, which marks neutral tones, then pypinyin's phrases."""
    if word in _own_words():
        return _own_words()[word]
    cedict, phrases, _ = _dictionaries()
    choices = cedict.get(word) or phrases.get(word)
    if len(word) == 1 or not choices or len(choices) != len(word):
        return None
    chosen = []
    for place, (character, marked) in enumerate(zip(word, choices, strict=True)):
        options = [numbered_from_marked(each) for each in marked]
        if len(options) > 1:
            second_opinion = [numbered_from_marked(phrases[word][place][0])] if word in phrases else []
            neutral = [each for each in options if place and each.endswith(str(NEUTRAL))]
            preferred = [each for each in (*second_opinion, *neutral, _usual(character)) if each in options]
            options = preferred or options
        chosen.append(options[0] if _is_syllable(options[0]) else _usual(character))
    return chosen


@cache
def _usual(character: str) -> str:
    if character in _own_words():
        return _own_words()[character][0]
    marked = _dictionaries()[2].get(ord(character), "")
    return next(filter(_is_syllable, map(numbered_from_marked, marked.split(","))), "")


@cache
def _is_syllable(numbered: str) -> bool:
    try:
        return split_numbered(numbered) == [numbered]
    except ClsaError:
        return False


def _is_suffix(piece: str, offset: int, previous: str) -> bool:
    """Whether the 儿 at `offset` is erhua (点儿), and not "child" (女儿, 儿子)."""
    if not previous or (offset == 0 and len(piece) > 1):
        return False
    cedict = _dictionaries()[0]
    if len(piece) > 1 and piece in cedict:
        return "er" in cedict[piece][offset]
    for pair in (previous + "儿", piece[offset : offset + 2]):
        if len(pair) == 2 and (pair in _own_words() or pair in cedict):
            return pair not in _own_words() and "er" in cedict[pair][pair.index("儿")]
    return True


def _by_rule(piece: str, before: tuple[str, str], after: tuple[str, str]) -> list[str] | None:
    for pinyin, left, right in _rules().get(piece, ()):
        if _holds(left, "(?:{})$", *before) and _holds(right, "^(?:{})", *after):
            return pinyin
    return None


def _holds(condition: str, anchored: str, text: str, neighbour: str) -> bool:
    if condition.startswith("/"):
        return bool(re.fullmatch(condition[1:], tag(neighbour)))
    return not condition or bool(re.search(anchored.format(condition), text))


@cache
def _rules() -> dict[str, list[tuple[list[str], str, str]]]:
    rules: dict[str, list[tuple[list[str], str, str]]] = {}
    for word, pinyin, *conditions in read_rows(DATA / "zh" / "polyphones.tsv", 4):
        left, right = (each.replace("N", "[一二两三四五六七八九十百千万几半每]") for each in conditions)
        rules.setdefault(word, []).append((split_numbered(pinyin), left, right))
    return rules


@cache
def _own_words() -> dict[str, list[str]]:
    return {word: split_numbered(pinyin) for word, pinyin in read_rows(DATA / "zh" / "words.tsv", 2)}


@cache
def _dictionaries() -> tuple[dict[str, list[list[str]]], dict[str, list[list[str]]], dict[int, str]]:
    from pypinyin.phrases_dict import phrases_dict
    from pypinyin.pinyin_dict import pinyin_dict
    from pypinyin_dict.phrase_pinyin_data import cc_cedict

    return cc_cedict.phrases_dict, phrases_dict, pinyin_dict
