"""A model as an `.htsvoice` file, which hts_engine speaks from the labels of `clsa text --labels`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from clsa.acoustics.features import WINDOWS, FeatureSettings
from clsa.model.acoustic_model import AcousticModel
from clsa.model.hts.container import LOG_FULL_SCALE, pack, pack_tables
from clsa.model.hts.excitation import TAPS, low_pass_filters
from clsa.model.hts.trees import format_trees
from clsa.model.question import Question
from clsa.model.stream import APERIODICITY, DURATION, LOG_F0, SPECTRUM, STATES
from clsa.model.tree import Forest, TreeBuilder
from clsa.runtime.arrays import Floats
from clsa.text.labels import hts_patterns
from clsa.text.phones import SILENCE

ENGLISH_LABELS, OWN_LABELS = "HTS_TTS_ENG", "CLSA_"  # the second is followed by the language's code
_COMMENT_BYTES = 900  # the engine reads a line into 1,024
# A voice keeps only the mean of its global variance. The engine scales to that mean whatever the spread.
_GLOBAL_VARIANCE_SPREAD = 0.25
# A word or two varies less than a sentence, and stretched to a sentence's variance it would clip.
_IS_SHORT = Question("short", "sentence_syllables", (1, 2, 3))
_SHORT_VARIANCE = 0.5


@dataclass(frozen=True)
class _EngineStream:
    name: str
    size: int
    windows: Sequence[Floats]
    forest: Forest
    rows: Floats  # (L, ...) means, variances, and for a multi-space stream the voiced weight
    multi_space: bool = False
    option: str = ""
    global_variance: Floats | None = None


def htsvoice_bytes(model: AcousticModel, features: FeatureSettings, comment: str = "") -> bytes:
    streams = _engine_streams(model, features)
    general = {
        "HTS_VOICE_VERSION": "1.0",
        "SAMPLING_FREQUENCY": features.sample_rate,
        "FRAME_PERIOD": features.hop,
        "NUM_STATES": STATES,
        "NUM_STREAMS": len(streams),
        "STREAM_TYPE": ",".join(stream.name for stream in streams),
        "FULLCONTEXT_FORMAT": ENGLISH_LABELS if model.language == "en" else OWN_LABELS + model.language,
        "FULLCONTEXT_VERSION": "1.0",
        "GV_OFF_CONTEXT": ",".join(f'"{pattern}"' for pattern in hts_patterns("phone", [SILENCE])),
        "COMMENT": " ".join(comment.split()).encode()[:_COMMENT_BYTES].decode(errors="ignore"),
    }
    timing = model.streams[DURATION]
    rows, trees = _blocks(timing.forest, np.hstack([timing.means, timing.variances]), model.questions, "dur")
    blocks = {"DURATION_PDF": [rows], "DURATION_TREE": [trees]}
    blocks |= _by_key({stream.name: _stream_blocks(stream, model.questions) for stream in streams})
    return pack(general, _by_key({stream.name: _description(stream) for stream in streams}), blocks)


def _engine_streams(model: AcousticModel, features: FeatureSettings) -> list[_EngineStream]:
    spectrum, pitch, noise = (model.streams[name] for name in (SPECTRUM, LOG_F0, APERIODICITY))
    windows = [np.trim_zeros(window) for window in WINDOWS]
    gaussians = np.hstack([spectrum.means, spectrum.variances])
    gaussians[:, 0] += LOG_FULL_SCALE
    filters = low_pass_filters(np.hsplit(noise.means, len(WINDOWS))[0], features.sample_rate)
    # As in our own synthesis, only mel-cepstra get their global variance back.
    if features.spectrum == "mcep":
        name, option, variance = "MCP", f"ALPHA={features.alpha}", model.global_variance.get(SPECTRUM)
    else:
        name, option, variance = "LSP", "ALPHA=0,GAMMA=1,LN_GAIN=1", None
    voicing = np.column_stack([pitch.means, pitch.variances, pitch.weights])
    return [
        _EngineStream(name, features.order + 1, windows, spectrum.forest, gaussians, False, option, variance),
        _EngineStream("LF0", 1, windows, pitch.forest, voicing, multi_space=True),
        _EngineStream("LPF", TAPS, windows[:1], noise.forest, np.hstack([filters, np.ones_like(filters)])),
    ]


def _description(stream: _EngineStream) -> dict[str, object]:
    return {
        "VECTOR_LENGTH": stream.size,
        "IS_MSD": int(stream.multi_space),
        "NUM_WINDOWS": len(stream.windows),
        "USE_GV": int(stream.global_variance is not None),
        "OPTION": stream.option,
    }


def _stream_blocks(stream: _EngineStream, questions: Sequence[Question]) -> dict[str, list[bytes]]:
    stem = stream.name.lower()
    windows = [f"{len(window)} {' '.join(map(str, window))}\n".encode() for window in stream.windows]
    rows, trees = _blocks(stream.forest, stream.rows, questions, stem)
    blocks = {"STREAM_WIN": windows, "STREAM_PDF": [rows], "STREAM_TREE": [trees]}
    if (target := stream.global_variance) is not None:
        by_length = TreeBuilder()
        by_length.split(0, 0)
        means = np.array([_SHORT_VARIANCE * target, target])
        gaussians = np.hstack([means, (_GLOBAL_VARIANCE_SPREAD * means) ** 2])
        rows, trees = _blocks(by_length.build(), gaussians, [_IS_SHORT], f"gv_{stem}")
        blocks |= {"GV_PDF": [rows], "GV_TREE": [trees]}
    return blocks


def _blocks(forest: Forest, rows: Floats, questions: Sequence[Question], stem: str) -> tuple[bytes, bytes]:
    text, orders = format_trees(forest, questions, stem)
    return pack_tables([rows[order] for order in orders]), text.encode()


def _by_key(streams: dict[str, dict]) -> dict:
    """HTS lists one key for every stream before the next key. The spectrum has all the keys in use."""
    keys = next(iter(streams.values()))
    return {f"{key}[{name}]": own[key] for key in keys for name, own in streams.items() if key in own}
