"""Writing a voice for hts_engine."""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from clsa.model.acoustic_model import AcousticModel
from clsa.model.hts.writer import htsvoice_bytes
from clsa.model.stream import SPECTRUM
from clsa.model.voice_file import VoiceLike, load_voice
from clsa.runtime.files import PathLike, atomic_path, require_writable
from clsa.synthesis.global_variance import with_global_variance

_TYPICAL_FRAMES = 10_000

logger = logging.getLogger(__name__)


def export(voice: VoiceLike, htsvoice: PathLike, *, language: str | None = None) -> Path:
    """Write an `.htsvoice` file. It holds one model: that of `language`, by default the voice's main one."""
    loaded, out = load_voice(voice), Path(htsvoice)
    model = loaded.model(language)
    require_writable(out, voice)
    comment = f"A synthetic voice, made by clsa. {loaded.description.get('credit', '')}"
    with atomic_path(out) as scratch:
        scratch.write_bytes(htsvoice_bytes(_with_reachable_variance(model), loaded.features, comment))
    if language is None and len(loaded.models) > 1:
        logger.info("%s speaks %s; exported %s", loaded.name, ", ".join(loaded.languages), model.language)
    return out


def _with_reachable_variance(model: AcousticModel) -> AcousticModel:
    """hts_engine stretches a trajectory all the way to the global variance, and clsa only so far.

    High coefficients would be stretched eightfold, into noise. So the file gets the variance that clsa's own
    stretching gives to a run of the voice's states, each as frequent as it was in training.
    """
    if SPECTRUM not in model.global_variance:
        return model
    stream, natural = model.streams[SPECTRUM], model.global_variance[SPECTRUM]
    ends = np.cumsum(stream.speech_occupancy)
    states = np.searchsorted(ends, np.linspace(0, ends[-1], _TYPICAL_FRAMES + 2)[1:-1])
    typical = stream.means[states, : len(natural)]
    reached = with_global_variance(typical, natural, np.ones(len(typical), dtype=bool)).var(axis=0)
    return replace(model, global_variance={SPECTRUM: np.minimum(reached, natural)})
