"""Error rates."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from clsa.text.edits import cheapest_pairs


@dataclass(frozen=True)
class Errors:
    """The fewest edits that turn what was said into what was heard."""

    said: int = 0
    substitutions: int = 0
    deletions: int = 0
    insertions: int = 0

    @property
    def total(self) -> int:
        return self.substitutions + self.deletions + self.insertions

    @property
    def percent(self) -> float:
        return 100 * self.total / self.said

    def __add__(self, other: "Errors") -> "Errors":
        return Errors(*(ours + theirs for ours, theirs in zip(astuple(self), astuple(other), strict=True)))


def count_errors(said: Sequence[int], heard: Sequence[int]) -> Errors:
    differ = np.not_equal.outer(said, heard)
    pairs = cheapest_pairs(differ)
    return Errors(len(said), int(differ[*pairs.T].sum()), len(said) - len(pairs), len(heard) - len(pairs))
