"""Features as the headerless files that SPTK and HTS read."""

import json
import logging
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np

from clsa.acoustics.aperiodicity import BAND_STARTS_HZ
from clsa.acoustics.features import Features, FeatureSettings
from clsa.corpus.cache import cached_features
from clsa.corpus.discovery import load_corpus
from clsa.corpus.utterance import Utterance
from clsa.model.voice_file import VoiceLike, load_voice
from clsa.runtime.errors import ClsaError
from clsa.runtime.executor import cluster, parallel_map
from clsa.runtime.files import PathLike, atomic_path, require_writable, write_text

FORMAT_VERSION = 1
UNVOICED = -1e10  # SPTK's and HTS's log F0 of an unvoiced frame

logger = logging.getLogger(__name__)


def write_features(
    corpus: PathLike,
    out: PathLike,
    *,
    language: str | None = None,
    voice: VoiceLike | None = None,
    speaker: str | None = None,
    split: str | None = None,
    scheduler: str | None = None,
) -> list[Path]:
    """Write NAME.mgc (or .lsp), NAME.lf0 and NAME.bap for each utterance into the folder `out`; return the paths.

    They are 32-bit little-endian floats, frame after frame, and `features.json` gives their settings: those
    of `voice`, or else the defaults.
    """
    settings = FeatureSettings() if voice is None else load_voice(voice).features
    description = Path(out) / "features.json"
    require_writable(description)
    utterances = load_corpus(corpus, language, speaker, split)
    paths: list[Path] = []
    with cluster(scheduler):
        analysed = parallel_map(partial(_analysed, settings), utterances, "Analysing")
        for utterance, features in zip(utterances, analysed, strict=True):
            if isinstance(features, ClsaError):
                logger.warning("skipped %s", features)
            else:
                paths += write_sptk(features, settings, Path(out) / utterance.name)
    if not paths:
        raise ClsaError(f"{corpus}: none of its recordings can be read")
    described = {"version": FORMAT_VERSION, **asdict(settings), "band_starts_hz": BAND_STARTS_HZ}
    write_text(description, json.dumps(described, indent=2) + "\n")
    return paths


def write_sptk(features: Features, settings: FeatureSettings, stem: Path) -> list[Path]:
    streams = {
        Path(f"{stem}.{'mgc' if settings.spectrum == 'mcep' else 'lsp'}"): features.spectrum,
        Path(f"{stem}.lf0"): np.where(features.voiced[:, None], features.log_f0, UNVOICED),
        Path(f"{stem}.bap"): features.aperiodicity,
    }
    for path, values in streams.items():
        with atomic_path(path) as scratch:
            scratch.write_bytes(values.astype("<f4").tobytes())
    return list(streams)


def _analysed(settings: FeatureSettings, utterance: Utterance) -> Features | ClsaError:
    try:
        return cached_features(utterance, settings)
    except ClsaError as error:
        return error
