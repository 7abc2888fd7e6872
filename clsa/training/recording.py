"""Utterances made ready for alignment: their text read and their audio analysed."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from clsa.acoustics.audio import audio_seconds
from clsa.acoustics.features import Features, FeatureSettings
from clsa.alignment.observations import loud_frames
from clsa.alignment.segmentation import Segmentation
from clsa.corpus.cache import cached_features
from clsa.corpus.utterance import Problem, Utterance
from clsa.model.stream import FRAME_STREAMS, SPECTRUM, STATES
from clsa.runtime.arrays import Floats
from clsa.runtime.errors import ClsaError
from clsa.runtime.executor import parallel_map
from clsa.text.contexts import Contexts, build_contexts
from clsa.text.frontend import read
from clsa.text.lexicon import Lexicon
from clsa.text.structure import Sentence
from clsa.training.loanwords import foreign_share, naturalised

MAX_TRANSCRIBED_SECONDS = 600
MISMATCH = "transcript does not match audio"
_MIN_VOICED_SECONDS = 0.05
_MAX_FOREIGN_SHARE = 0.5

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Recording:
    """Small enough to hold a whole corpus of: the features stay in the cache."""

    utterance: Utterance
    sentences: tuple[Sentence, ...]
    frames: int
    speech_means: dict[str, Floats]  # by stream, of the static features
    bandwidth_hz: float | None = None
    segmentation: Segmentation | None = None
    misfit: float = 0.0
    confidence: Floats | None = None  # (frames,) in [0, 1], where the text was recognised and not given

    @property
    def aligned(self) -> Segmentation:
        if self.segmentation is None:
            raise ValueError(f"{self.utterance.name} has not been aligned")
        return self.segmentation

    def contexts(self) -> Contexts:
        """With the pauses that alignment found; before alignment, those that the punctuation suggests."""
        pauses = None if self.segmentation is None else self.segmentation.pauses.tolist()
        return build_contexts(self.sentences, pauses)


def prepare(
    utterances: Sequence[Utterance], language: str, settings: FeatureSettings, lexicon: Lexicon | None = None
) -> tuple[list[Recording], list[Problem]]:
    """Read and analyse, on all cores. An utterance that cannot be used becomes a problem."""
    task = partial(_prepare, language=language, settings=settings, lexicon=lexicon)
    results = list(parallel_map(task, utterances, "Analysing"))
    return [r for r in results if isinstance(r, Recording)], [r for r in results if isinstance(r, Problem)]


def make_recording(utterance: Utterance, sentences: Sequence[Sentence], features: Features) -> Recording:
    loud = loud_frames(features)
    means = {
        name: getattr(features, name)[loud if name == SPECTRUM else loud & features.voiced].mean(
            axis=0, dtype=float
        )
        for name in FRAME_STREAMS
    }
    return Recording(utterance, tuple(sentences), len(features), means, features.bandwidth_hz)


def skip(problems: Sequence[Problem], recordings: list[Recording]) -> list[Recording]:
    """Name what is left out, and go on with the rest if there is any."""
    if problems and not recordings:
        listed = "\n  ".join(map(str, problems[:10]))
        more = f"\n  and {len(problems) - 10} more" if len(problems) > 10 else ""
        raise ClsaError(f"no usable recording is left:\n  {listed}{more}")
    for problem in problems:
        logger.warning("skipped %s", problem)
    return recordings


def _prepare(
    utterance: Utterance, language: str, settings: FeatureSettings, lexicon: Lexicon | None
) -> Recording | Problem:
    if not utterance.text.strip():
        return Problem(
            "missing transcript", utterance.name, f"{utterance.path.name} has no transcript, or an empty one"
        )
    spoken = language.split("+")
    try:
        sentences = read(
            utterance.text, utterance.language if utterance.language in spoken else language, lexicon
        ).sentences
    except ClsaError as error:
        return Problem("unsayable transcript", utterance.name, str(error))
    if foreign_share(sentences, language) > _MAX_FOREIGN_SHARE:
        return Problem("wrong language", utterance.name, f"most of the transcript is not in {language}")
    try:
        if (utterance.end or audio_seconds(utterance.path)) - (
            utterance.start or 0
        ) > MAX_TRANSCRIBED_SECONDS:
            limit = (
                f"is longer than the {MAX_TRANSCRIBED_SECONDS // 60} minutes that one transcript may cover"
            )
            return Problem("too long", utterance.name, limit)
        features = cached_features(utterance, settings)
    except ClsaError as error:
        return Problem("unreadable audio", utterance.name, str(error))
    if np.count_nonzero(features.voiced) * settings.frame_seconds < _MIN_VOICED_SECONDS:
        return Problem(
            "no speech", utterance.name, f"{utterance.path.name} holds silence or noise, and no speech"
        )
    phones = sum(len(part.phones) for each in sentences for word in each.words for part in word.syllables)
    if len(features) < STATES * phones:
        return Problem(MISMATCH, utterance.name, "the recording is too short for its transcript")
    return make_recording(utterance, naturalised(sentences, language), features)
