"""The real speakers that likeness is measured on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from benchmarks.judges import DATA, embedding, natural
from clsa.adaptation.adapted_voice import Recipe, adapt_to_recordings
from clsa.adaptation.enrolment import enrol_recordings
from clsa.adaptation.settings import AdaptationSettings
from clsa.corpus.discovery import load_corpus
from clsa.model.voice import Voice
from clsa.model.voice_file import load_voice
from clsa.training.recording import Recording

SETS = {"zh-targets": "zh", "emime-zh": "zh", "emime-de": "de"}
# The settings of the blend were chosen on these. The others were only ever used to confirm them.
TUNING_SPEAKERS = (
    "S0913",
    "cv_0202334742",
    "cv_e1b0920239",
    "f01",
    "f02",
    "m08",
    "F1",
    "M1",
    "F3",
    "M3",
    "M5",
)

shipped = cache(load_voice)


@dataclass(frozen=True)
class Person:
    name: str
    corpus: str
    recordings: Sequence[Recording]
    seconds: float
    embedding: np.ndarray  # of the recordings that the voice is adapted from

    def voice(
        self, settings: AdaptationSettings | None = None, method: str | None = None, rules: str | None = None
    ) -> Voice:
        recipe = Recipe.checked(
            shipped(SETS[self.corpus]), shipped("en"), method, rules, settings or AdaptationSettings()
        )
        return adapt_to_recordings(recipe, self.recordings)


def people() -> list[Person]:
    found = []
    for corpus, language in SETS.items():
        utterances = load_corpus(DATA / corpus, language)
        for name in dict.fromkeys(utterance.speaker for utterance in utterances):
            own = [utterance for utterance in utterances if utterance.speaker == name]
            speech = natural(own)
            recordings = enrol_recordings(shipped(language), own)
            found.append(Person(name, corpus, recordings, sum(map(len, speech)) / 16000, embedding(speech)))
    return found
