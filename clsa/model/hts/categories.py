"""Which phonological categories each leaf of an HTS voice is in. The file does not say, but its trees do."""

from collections.abc import Sequence

import numpy as np

from clsa.model.question import Question
from clsa.model.tree import Forest
from clsa.runtime.arrays import Bools, Floats
from clsa.text.labels import hts_patterns
from clsa.text.phones import CATEGORIES, phone_set

_FIELDS = ("left_phone", "phone", "right_phone")


class PhoneAnswers:
    """What each question says of the left, central and right phone."""

    def __init__(self, questions: Sequence[Question], language: str) -> None:
        phones = phone_set(language)
        self._categories = np.array([[each.category == name for name in CATEGORIES] for each in phones])
        # (2, questions, 3, phones): which phones a no, and a yes, leaves possible.
        self._possible: Bools = np.ones((2, len(questions), len(_FIELDS), len(phones)), dtype=bool)
        for place, field in enumerate(_FIELDS):
            opening, closing = hts_patterns(field, ["\0"])[0].split("\0")
            own = [hts_patterns(field, [each.name])[-1] for each in phones]
            for index, question in enumerate(questions):
                if all(each.startswith(opening) and each.endswith(closing) for each in question.patterns):
                    named = np.array([pattern in question.values for pattern in own])
                    self._possible[:, index, place] = ~named, named

    def category_shares(self, forest: Forest) -> Floats:
        """(leaves, 21): of the phones that can reach a leaf, the part that is in each category."""
        reaching = np.ones((len(forest.question), *self._possible.shape[2:]), dtype=bool)
        for node in np.flatnonzero(forest.question >= 0).tolist():
            children = [forest.no[node], forest.yes[node]]
            reaching[children] = reaching[node] & self._possible[:, forest.question[node]]
        counts = np.zeros((forest.leaf_count, len(_FIELDS), len(CATEGORIES)))
        terminal = forest.question < 0
        np.add.at(counts, forest.leaf[terminal], reaching[terminal] @ self._categories.astype(float))
        return (counts / np.maximum(counts.sum(axis=2, keepdims=True), 1)).reshape(len(counts), -1)
