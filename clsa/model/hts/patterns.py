"""HTS wildcard patterns: `*` is any text, `?` any character, and a pattern must match the whole label."""

import fnmatch
import re
from collections.abc import Sequence

import numpy as np

from clsa.runtime.arrays import Bools

_SUBSTRING = re.compile(r"\*[^*?]+\*")


class PatternSets:
    """Sets of patterns. Question sets repeat the same few thousand, so each is tried once a label."""

    def __init__(self, sets: Sequence[Sequence[str]]) -> None:
        distinct = dict.fromkeys(pattern for patterns in sets for pattern in patterns)
        plain = [pattern for pattern in distinct if _SUBSTRING.fullmatch(pattern)]
        wild = [pattern for pattern in distinct if not _SUBSTRING.fullmatch(pattern)]
        self._substrings = [pattern[1:-1] for pattern in plain]
        self._expressions = [re.compile(fnmatch.translate(pattern.replace("[", "[[]"))) for pattern in wild]
        column = {pattern: index for index, pattern in enumerate(plain + wild)}
        self._members = np.array([column[pattern] for patterns in sets for pattern in patterns], dtype=int)
        self._edges = np.cumsum([0, *map(len, sets)])

    def matches(self, labels: Sequence[str]) -> Bools:
        """(labels, sets): does any pattern of the set match?"""
        found = np.zeros((len(labels), len(self._substrings) + len(self._expressions)), dtype=bool)
        for row, label in zip(found, labels, strict=True):
            row[: len(self._substrings)] = [substring in label for substring in self._substrings]
            row[len(self._substrings) :] = [bool(each.match(label)) for each in self._expressions]
        counts = np.pad(found[:, self._members].cumsum(axis=1, dtype=np.int32), ((0, 0), (1, 0)))
        return np.diff(counts[:, self._edges], axis=1) > 0
