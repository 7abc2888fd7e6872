"""Settings for training a voice. `configs/` holds the ones behind the shipped voices."""

from dataclasses import dataclass, field
from pathlib import Path

from clsa.acoustics.features import FeatureSettings


@dataclass(frozen=True)
class TreeSettings:
    """When a stream's decision trees stop growing."""

    mdl_factor: float = 1.0
    min_phones: int = 10  # in each leaf; frames of one phone are too alike to count apart

    def __post_init__(self) -> None:
        if self.mdl_factor <= 0 or self.min_phones < 1:
            raise ValueError("mdl_factor and min_phones must be positive")


@dataclass(frozen=True)
class TrainingSettings:
    features: FeatureSettings = field(default_factory=FeatureSettings)
    flat_start_minutes: float = 15.0
    flat_start_iterations: int = 10
    clusterings: int = 2
    iterations: int = 2  # of HSMM re-estimation after each clustering
    speaker_adaptive: bool = True
    min_speakers: int = 2  # on each side of a split, when the corpus has at least twice as many
    variance_floor: float = 0.01  # of each dimension's variance over the corpus
    spectrum: TreeSettings = TreeSettings(mdl_factor=0.6)
    log_f0: TreeSettings = TreeSettings(mdl_factor=4.0, min_phones=20)
    aperiodicity: TreeSettings = TreeSettings(mdl_factor=12.0, min_phones=20)
    duration: TreeSettings = TreeSettings(mdl_factor=2.0, min_phones=15)
    questions: Path | None = None  # an HTS question file, in place of those made from the phone table
    credit: str = ""  # for the training data; kept in the voice and in voices adapted from it

    def __post_init__(self) -> None:
        counts = ("flat_start_minutes", "flat_start_iterations", "clusterings", "iterations", "min_speakers")
        for name in (*counts, "variance_floor"):
            if not getattr(self, name) > 0:
                raise ValueError(f"{name} must be positive")
        if self.min_speakers > 4:
            raise ValueError("min_speakers can be at most 4")
