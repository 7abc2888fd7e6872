"""How much the features vary within an utterance. Generated trajectories vary less, and sound muffled."""

import numpy as np

from clsa.model.stream import LOG_F0, SPECTRUM
from clsa.runtime.arrays import Floats
from clsa.training.speakers import Speakers


def global_variance(speakers: Speakers) -> dict[str, Floats]:
    """By stream, the variance of the normalised static features about their utterance's mean, in speech."""
    totals = [each for batch in speakers.map(_deviations) for each in batch]
    sums = {name: np.sum([each[name] for each in totals], axis=0) for name in (SPECTRUM, LOG_F0)}
    return {name: total[1:] / max(total[0], 1) for name, total in sums.items()}


def _deviations(batch: Speakers) -> list[dict[str, Floats]]:
    """For each recording and stream, the number of frames and then their squared deviations."""
    results = []
    for recording in batch.recordings:
        observations = batch.normalised(recording)
        speech = np.repeat(recording.contexts().word >= 0, recording.aligned.durations.sum(axis=1))
        result = {}
        for name in (SPECTRUM, LOG_F0):
            values = observations.streams[name][speech & observations.present(name)]
            result[name] = np.append(len(values), squared_deviations(values[:, : values.shape[1] // 3]))
        results.append(result)
    return results


def squared_deviations(values: Floats) -> Floats:
    """(T, D) to (D,); zeros if there are no frames."""
    return np.sum((values - values.sum(axis=0, dtype=float) / max(len(values), 1)) ** 2, axis=0)
