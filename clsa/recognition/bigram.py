"""A bigram over tokens. The pause is a token too, and stands for the edges of a phrase."""

from collections.abc import Iterable, Sequence
from functools import cache
from importlib.metadata import distribution
from itertools import pairwise
from pathlib import Path

import numpy as np

from clsa.recognition.vocabulary import FOREIGN, PAUSE, Vocabulary
from clsa.runtime.arrays import Floats
from clsa.text.structure import Sentence

_DISCOUNT = 0.8
_UNWRITTEN_PAUSES = 0.03  # people pause where no punctuation stands
_MIN_WORD_COUNT = 50  # in jieba's dictionary; the rarer words add time and nothing else


def train_bigram(vocabulary: Vocabulary, texts: Iterable[Sequence[Sentence]]) -> Floats:
    """(V, V) log probabilities. A text that several people read counts once."""
    counts = count_pairs({tuple(vocabulary.phrases(text)) for text in texts}, len(vocabulary.tokens))
    bigram = kneser_ney(counts)
    if vocabulary.language == "zh":
        bigram = (bigram + _dictionary_bigram(vocabulary)) / 2
    bigram *= 1 - _UNWRITTEN_PAUSES
    bigram[:, PAUSE] += _UNWRITTEN_PAUSES
    return np.log(bigram)


def count_pairs(phrases: Iterable[Sequence[int]], size: int) -> Floats:
    """(size, size): how often the column's token follows the row's."""
    pairs = [pair for tokens in phrases for pair in pairwise(tokens) if FOREIGN not in pair]
    counts = np.zeros((size, size))
    np.add.at(counts, tuple(np.array(pairs, dtype=int).reshape(-1, 2).T), 1)
    return counts


def kneser_ney(counts: Floats) -> Floats:
    """P(w | v) = (max(c(v w) - d, 0) + d n(v .) P(w)) / c(v).

    n(v .) is the number of different tokens after v, and P(w) goes with the number before w, plus one.
    """
    seen = counts > 0
    lower = (seen.sum(axis=0) + 1) / (seen.sum() + len(counts))
    kept = np.maximum(counts - _DISCOUNT, 0) / np.maximum(counts.sum(axis=1, keepdims=True), 1)
    return kept + (1 - kept.sum(axis=1, keepdims=True)) * lower


@cache
def _dictionary_bigram(vocabulary: Vocabulary) -> Floats:
    """(V, V) probabilities in a text of Mandarin words drawn independently, by their counts in jieba.

    An hour of transcripts lacks most of the syllable pairs that words are made of.
    """
    from pypinyin import lazy_pinyin

    places = {token.text: place for place, token in enumerate(vocabulary.tokens)}
    within, (firsts, lasts) = np.zeros((len(places),) * 2), np.ones((2, len(places))) * _MIN_WORD_COUNT
    dictionary = Path(str(distribution("jieba").locate_file("jieba/dict.txt")))
    for line in dictionary.read_text(encoding="utf-8").splitlines():
        word, count = line.split()[0], int(line.split()[1])
        tokens = [places.get(each, FOREIGN) for each in lazy_pinyin(word)] if count >= _MIN_WORD_COUNT else []
        if tokens and FOREIGN not in tokens:
            firsts[tokens[0]] += count
            lasts[tokens[-1]] += count
            for pair in pairwise(tokens):
                within[pair] += count
    expected = within + np.outer(lasts, firsts / firsts.sum())
    return expected / expected.sum(axis=1, keepdims=True)
