"""Settings for growing trees."""

from dataclasses import dataclass
from typing import Literal

from clsa.model.categories import PHONOLOGICAL_QUESTIONS


@dataclass(frozen=True)
class GrowthSettings:
    threshold_db: float = 0.0005  # a split must lower the development MCD by this much
    yes_share: float = 0.0  # see PhonologicalTree
    # The most candidates of a node whose MCD is computed; transform mapping takes all that might win.
    # With 21, all are, and nothing is ranked.
    confirmed: int = 3
    # Speakers kept out of the search. A split is made only if it lowers their MCD too.
    held_out: int = 0
    # How mapping trees grow again once there are regression classes: from their roots, or onwards.
    alternation: Literal["M-0", "M-ext"] = "M-ext"

    def __post_init__(self) -> None:
        if not self.threshold_db > 0:
            raise ValueError("threshold_db must be positive")
        if not 0 <= self.yes_share < 1:
            raise ValueError("yes_share must be at least 0, and below 1")
        if self.confirmed < 1 or self.held_out < 0:
            raise ValueError("confirmed must be at least 1, and held_out at least 0")

    @property
    def is_exhaustive(self) -> bool:
        return self.confirmed >= len(PHONOLOGICAL_QUESTIONS)
