"""What a mapping experiment's TOML file may say."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from clsa.adaptation.settings import AdaptationSettings
from clsa.growth.settings import GrowthSettings
from clsa.runtime.settings import nearest_hint

BASELINE = "kld_glo"
SYSTEMS = {
    "unadapted": "The average voice",
    "kld_glo": "Minimum-KLD rules, one global transform",
    "category": "Minimum KLD within the seven categories, one global transform",
    "pro_glo": "Grown rules, one global transform",
    "kld_dec": "Minimum-KLD rules, the decision trees as regression classes",
    "pro_dec": "Grown rules, the decision trees as regression classes",
    "kld_pro": "Minimum-KLD rules, grown regression classes",
    "pro_pro": "Grown rules, grown regression classes",
    "M-0": "pro_pro, then rules grown anew and classes extended",
    "M-ext": "pro_pro, then rules and classes extended",
    "kld_transform": "Transform mapping by minimum-KLD rules",
    "pro_transform": "Transform mapping by grown rules",
    "given": "Data mapping by the given rules",
    "given_transform": "Transform mapping by the given rules",
    "intra": "Intra-lingual adaptation on the speaker's development data: the bound",
}
GROWN_SYSTEMS = {"pro_glo", "pro_dec", "kld_pro", "pro_pro", "M-0", "M-ext", "pro_transform"}
RANK_PREFIX = "rank_"


@dataclass(frozen=True)
class Part:
    """A speaker's first `sentences` in this split of the corpus, or all of them."""

    split: str
    sentences: int | None = None

    def __post_init__(self) -> None:
        if not self.split or (self.sentences is not None and self.sentences < 1):
            raise ValueError("a split needs a name, and at least 1 sentence")


@dataclass(frozen=True)
class Data:
    adaptation: Part = Part("adapt")  # in the input language
    development: Part = Part("dev")  # in the output language, as is the test data
    test: Part = Part("test")


@dataclass(frozen=True)
class MappingConfig:
    corpus: Path
    kind: Literal["mapping"] = "mapping"
    title: str = "State mapping"
    note: str = ""  # opens the report: say here if the speech is not real
    source: str = "zh"
    target: str = "en"
    protocol: Literal["speaker-independent", "speaker-dependent", "fixed"] = "speaker-independent"
    folds: int = 5
    groups: tuple[
        tuple[str, ...], ...
    ] = ()  # each fold's test speakers; speaker-dependent, its training ones
    speakers: tuple[str, ...] = ()  # by default, all who have the data
    data: Data = field(default_factory=Data)
    systems: tuple[str, ...] = ("unadapted", "kld_glo", "category", "pro_glo")
    ranks: tuple[int, ...] = ()  # the k-th best study
    rules: str | None = None  # "grown" or a file, for the `given` systems
    regrow_for_dec: bool = False  # grow pro_dec's rules under its own classes, instead of taking pro_glo's
    audio_sentences: int = 2
    seed: int = 0
    growth: GrowthSettings = field(default_factory=GrowthSettings)
    adaptation: AdaptationSettings = field(default_factory=AdaptationSettings)

    def __post_init__(self) -> None:
        for name in self.systems:
            if name not in SYSTEMS:
                raise ValueError(f"unknown system {name!r}; {nearest_hint(name, SYSTEMS)}")
            if name in GROWN_SYSTEMS and self.protocol == "fixed":
                raise ValueError(f"{name} needs training speakers, and the fixed protocol has none")
            if name.startswith("given") and self.rules is None:
                raise ValueError(f"the system {name} needs `rules`")
        members = [name for group in self.groups for name in group]
        if twice := sorted({name for name in members if members.count(name) > 1}):
            raise ValueError(f"the groups overlap in {', '.join(twice)}")
        if not all(self.groups) or (self.groups and self.protocol == "fixed"):
            raise ValueError("no group may be empty, and the fixed protocol takes `speakers`, not `groups`")
        if min((self.folds, *self.ranks)) < 1 or min(self.audio_sentences, self.seed) < 0:
            raise ValueError("folds and ranks must be at least 1, and audio_sentences and seed at least 0")
        if self.adaptation.rank != 1 or self.adaptation.classes_across != "global":
            raise ValueError("`ranks` and `systems` choose the rank and the classes across languages")

    @property
    def all_systems(self) -> tuple[str, ...]:
        """Everything is compared with the baseline, so it always runs."""
        return tuple(dict.fromkeys((*self.systems, BASELINE, *(f"{RANK_PREFIX}{k}" for k in self.ranks))))

    @property
    def needs_development(self) -> bool:
        return self.protocol != "fixed" or "intra" in self.systems
