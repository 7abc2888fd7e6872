"""Settings for building a unit voice. They stand apart so that speaking does not import adaptation."""

from dataclasses import dataclass, field
from pathlib import Path

from clsa.adaptation.settings import AdaptationSettings
from clsa.units.settings import SearchSettings


@dataclass(frozen=True)
class UnitSettings:
    search: SearchSettings = field(default_factory=SearchSettings)
    adaptation: AdaptationSettings = field(default_factory=AdaptationSettings)
    outlier_deviations: float = 3.5
    leaf_units: int = 40  # the fewest in a leaf of a prosody tree
    phone_table: Path | None = None  # instead of the nearest phones by IPA features

    def __post_init__(self) -> None:
        if self.outlier_deviations < 1 or self.leaf_units < 1:
            raise ValueError("outlier_deviations and leaf_units must be at least 1")
