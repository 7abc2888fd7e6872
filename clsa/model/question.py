"""Questions about a phone's context, answered for many phones at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from clsa.runtime.arrays import Bools
from clsa.text.contexts import NUMBER_FIELDS, PHONE_FIELDS, Contexts

_FIELDS = (*PHONE_FIELDS, *NUMBER_FIELDS)
_NUMBER_CODES = 256


@dataclass(frozen=True)
class Question:
    """Is this field of the context one of these phone names or numbers?"""

    name: str
    field: str
    values: tuple[str, ...] | tuple[int, ...]

    def __post_init__(self) -> None:
        if self.field not in _FIELDS:
            raise ValueError(f"question {self.name!r} asks about the unknown field {self.field!r}")


class QuestionSet:
    """Questions compiled to one look-up table."""

    def __init__(self, questions: Sequence[Question]) -> None:
        names = sorted({str(v) for q in questions if q.field in PHONE_FIELDS for v in q.values})
        # Code 0 stands for every phone that no question names.
        self._phone_codes = {name: code for code, name in enumerate(names, start=1)}
        self._fields = np.array([_FIELDS.index(q.field) for q in questions], dtype=np.intp)
        self._table = np.zeros((len(questions), max(len(names) + 1, _NUMBER_CODES)), dtype=bool)
        for row, question in zip(self._table, questions, strict=True):
            row[[self._phone_codes[v] if isinstance(v, str) else v for v in question.values]] = True

    def answers(self, contexts: Contexts) -> Bools:
        """(phones, questions)."""
        phones = [[self._phone_codes.get(name, 0) for name in row] for row in contexts.phones.tolist()]
        codes = np.column_stack([phones, contexts.numbers])
        return self._table[np.arange(len(self._table)), codes[:, self._fields]]
