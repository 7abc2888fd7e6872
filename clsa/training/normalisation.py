"""Each speaker's transform into a model's space: the heart of speaker-adaptive training and alignment."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from clsa.acoustics.features import FeatureSettings
from clsa.corpus.utterance import Problem
from clsa.model.acoustic_model import AcousticModel
from clsa.model.stream import FRAME_STREAMS
from clsa.runtime.arrays import Floats
from clsa.runtime.executor import parallel_map
from clsa.training.realignment import realign, without_misfits
from clsa.training.recording import Recording
from clsa.training.speaker_statistics import speaker_statistics
from clsa.training.speakers import Speakers, by_speaker, mean_normalised
from clsa.transforms.csmaplr import estimate_map, mean_shift
from clsa.transforms.prior import PriorSettings
from clsa.transforms.statistics import RowStatistics, row_statistics
from clsa.transforms.transform import Transform

# One global transform has settled long before this.
_ENOUGH_FRAMES = 120_000


class _Posed(NamedTuple):
    statistics: RowStatistics
    centre: Transform
    mean: Floats


def renormalise(model: AcousticModel, speakers: Speakers, description: str = "") -> Speakers:
    """Estimate a global CMLLR transform for each speaker and stream, from the present alignments."""
    groups = {name: _enough(own) for name, own in by_speaker(speakers.recordings).items()}
    posed = parallel_map(partial(_pose, model, speakers.settings), list(groups.values()), description)
    normalisers = {}
    for speaker, problems in zip(groups, posed, strict=True):
        normalisers[speaker] = {**speakers.normalisers[speaker]} | {
            name: estimate_map(*problem, model.streams[name].speech_variance, PriorSettings())
            for name, problem in problems.items()
        }
    return replace(speakers, normalisers=normalisers)


def align_speakers(
    model: AcousticModel, recordings: Sequence[Recording], settings: FeatureSettings, rounds: int = 2
) -> tuple[Speakers, list[Problem]]:
    """Align speakers whom the model has never heard, and leave out what does not fit its text."""
    centre = {name: model.streams[name].speech_mean for name in FRAME_STREAMS}
    speakers = realign(model, mean_normalised(settings, recordings, centre), "Aligning")
    for _ in range(rounds - 1):
        speakers = realign(model, renormalise(model, speakers), "Aligning again")
    return without_misfits(speakers, trained_on=False)


def _enough(recordings: list[Recording]) -> list[Recording]:
    return recordings[:: int(np.ceil(sum(recording.frames for recording in recordings) / _ENOUGH_FRAMES))]


def _pose(model: AcousticModel, settings: FeatureSettings, recordings: list[Recording]) -> dict[str, _Posed]:
    scatters = speaker_statistics(model, recordings, settings).scatters
    problems = {}
    for name in FRAME_STREAMS:
        data, stream = scatters[name], model.streams[name]
        if data.counts.sum() > 0:
            means, variances = stream.means[data.leaves], stream.variances[data.leaves]
            problems[name] = _Posed(
                row_statistics(data, means, variances), mean_shift(data, means), data.mean
            )
    return problems
