"""Where an utterance's states start and end."""

from dataclasses import dataclass

import numpy as np

from clsa.model.stream import STATES
from clsa.runtime.arrays import Bools, Ints

# Frames of a pause, next to speech, that the models see. The rest is room noise of any length.
EDGE_FRAMES = 40


@dataclass(frozen=True)
class Segmentation:
    """Durations cover the whole recording. The first and last pause take no frames if there is none."""

    pauses: Bools  # (words - 1,) whether a pause follows each word
    durations: Ints  # (phones, 5) frames

    @property
    def phone_boundaries(self) -> Ints:
        """(phones + 1,) frames."""
        return np.concatenate([[0], np.cumsum(self.durations.sum(axis=1))])

    def trimmed(self, is_pause: Bools) -> tuple[Ints, Ints]:
        """Cut long pauses short: the indices of the frames kept, and the durations (phones, 5) over them."""
        boundaries = self.phone_boundaries
        keep = np.ones(boundaries[-1], dtype=bool)
        durations = self.durations.copy()
        for phone in np.flatnonzero(is_pause):
            head = EDGE_FRAMES if phone > 0 else 0
            tail = EDGE_FRAMES if phone < len(durations) - 1 else 0
            if durations[phone].sum() > head + tail:
                keep[boundaries[phone] + head : boundaries[phone + 1] - tail] = False
                durations[phone] = spread(head + tail, STATES)
        return np.flatnonzero(keep), durations

    def untrimmed(self, frames: Ints, durations: Ints) -> "Segmentation":
        """New durations over the kept frames, with the frames that were cut given back to their states."""
        starts = np.append(frames, self.durations.sum())[np.cumsum(durations.ravel())]
        return Segmentation(
            self.pauses, np.diff(starts, prepend=0).reshape(durations.shape) * (durations > 0)
        )


def spread(frames: int, parts: int) -> Ints:
    """Share frames as evenly as whole numbers allow."""
    return np.diff(np.arange(parts + 1) * frames // parts)
