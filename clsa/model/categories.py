"""The 21 phonological questions: is the left, central or right phone in one of seven manner categories?"""

import numpy as np

from clsa.runtime.arrays import Bools
from clsa.text.contexts import Contexts
from clsa.text.phones import CATEGORIES, phone

_POSITIONS = {"L": "left_phone", "C": "phone", "R": "right_phone"}
PHONOLOGICAL_QUESTIONS = tuple(f"{side}-{category}" for side in _POSITIONS for category in CATEGORIES)
CENTRAL = slice(len(CATEGORIES), 2 * len(CATEGORIES))
CENTRAL_SILENCE = PHONOLOGICAL_QUESTIONS.index("C-silence")


def phonological_answers(contexts: Contexts) -> Bools:
    """(phones, 21)."""
    columns = [[phone(name).category for name in contexts.column(f).tolist()] for f in _POSITIONS.values()]
    return np.hstack([np.array(column)[:, None] == np.array(CATEGORIES) for column in columns])
