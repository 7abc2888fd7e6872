"""What a bilingual experiment is run on."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from clsa.text.language import load_languages
from clsa.training.settings import TrainingSettings


@dataclass(frozen=True)
class Bilingual:
    name: str  # the speaker, in the corpus
    corpus: Path
    language: str  # a pair, such as "zh+en"
    mixed_sentences: Path  # one to a line
    simulated: bool = False
    mapping_from: str = (
        ""  # another speaker: this one is also treated as monolingual, and given their mapping
    )

    def __post_init__(self) -> None:
        if len(self.languages) != 2 or len(load_languages(self.language)) != 2:
            raise ValueError(f"language must be a pair such as 'zh+en', not {self.language!r}")

    @property
    def languages(self) -> list[str]:
        return self.language.split("+")


@dataclass(frozen=True)
class BilingualExperiment:
    speakers: tuple[Bilingual, ...]
    kind: Literal["bilingual"] = "bilingual"
    held_out: int = 20  # the last so many sentences are the test set of a language that has no `test` split
    training: TrainingSettings = field(default_factory=TrainingSettings)

    def __post_init__(self) -> None:
        pairs = {speaker.name: set(speaker.languages) for speaker in self.speakers}
        if not pairs or len(pairs) < len(self.speakers):
            raise ValueError("there must be at least one speaker, and no two of the same name")
        if self.held_out < 1:
            raise ValueError("held_out must be positive")
        for speaker in self.speakers:
            if speaker.mapping_from and pairs.get(speaker.mapping_from) != pairs[speaker.name]:
                raise ValueError(f"{speaker.name}: mapping_from must name a speaker of {speaker.language}")
