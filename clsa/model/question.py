"""Questions about a phone's context, answered for many phones at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from clsa.model.hts.patterns import PatternSets
from clsa.runtime.arrays import Bools
from clsa.text.contexts import NUMBER_FIELDS, PHONE_FIELDS, Contexts
from clsa.text.labels import hts_labels, hts_patterns

# The whole context as an HTS label. The values of a question about it are wildcard patterns.
LABEL = "label"
_FIELDS = (*PHONE_FIELDS, *NUMBER_FIELDS)
_NUMBER_CODES = 256


@dataclass(frozen=True)
class Question:
    """Is this field of the context one of these phone names or numbers, or matched by one of these patterns?"""

    name: str
    field: str
    values: tuple[str, ...] | tuple[int, ...]

    def __post_init__(self) -> None:
        if self.field not in (*_FIELDS, LABEL):
            raise ValueError(f"question {self.name!r} asks about the unknown field {self.field!r}")

    @property
    def patterns(self) -> list[str]:
        """The same question, as HTS asks it of a label."""
        return list(map(str, self.values)) if self.field == LABEL else hts_patterns(self.field, self.values)


class QuestionSet:
    """Questions compiled to one look-up table. Those from HTS are matched against labels, which is slower."""

    def __init__(self, questions: Sequence[Question]) -> None:
        names = sorted({str(v) for q in questions if q.field in PHONE_FIELDS for v in q.values})
        # Code 0 stands for every phone that no question names.
        self._phone_codes = {name: code for code, name in enumerate(names, start=1)}
        self._fields = np.zeros(len(questions), dtype=np.intp)
        self._table = np.zeros((len(questions), max(len(names) + 1, _NUMBER_CODES)), dtype=bool)
        self._about_labels = [index for index, question in enumerate(questions) if question.field == LABEL]
        self._patterns = PatternSets([questions[index].patterns for index in self._about_labels])
        for index, question in enumerate(questions):
            if question.field != LABEL:
                codes = [self._phone_codes[v] if isinstance(v, str) else v for v in question.values]
                self._fields[index], self._table[index, codes] = _FIELDS.index(question.field), True

    def answers(self, contexts: Contexts) -> Bools:
        """(phones, questions)."""
        phones = [[self._phone_codes.get(name, 0) for name in row] for row in contexts.phones.tolist()]
        codes = np.column_stack([phones, contexts.numbers])
        answers = self._table[np.arange(len(self._table)), codes[:, self._fields]]
        if self._about_labels:
            answers[:, self._about_labels] = self._patterns.matches(hts_labels(contexts))
        return answers
