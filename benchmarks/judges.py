"""The two outside judges: PocketSphinx for word errors, Resemblyzer for likeness. They only ever judge."""

import re
import warnings
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import clsa
from clsa.acoustics.audio import read_audio
from clsa.acoustics.bindings import import_with_stand_in
from clsa.corpus.utterance import Utterance
from clsa.model.voice_file import VoiceLike

RATE = 16000
DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
SENTENCES = (Path(__file__).parent / "sentences.txt").read_text(encoding="utf-8").splitlines()


def spoken(voice: VoiceLike, sentences: Sequence[str] = SENTENCES) -> list[np.ndarray]:
    return [clsa.synthesise(voice, sentence).samples for sentence in sentences]


def natural(utterances: Iterable[Utterance]) -> list[np.ndarray]:
    return [read_audio(utterance.path, RATE, utterance.start, utterance.end) for utterance in utterances]


def word_error_rate(speech: Sequence[np.ndarray], sentences: Sequence[str] = SENTENCES) -> float:
    """Per cent, by PocketSphinx's stock English model with its default settings."""
    pairs = [
        (_words(sentence), _words(recognised(samples)))
        for samples, sentence in zip(speech, sentences, strict=True)
    ]
    return 100 * sum(_edits(*pair) for pair in pairs) / sum(len(said) for said, _ in pairs)


def recognised(samples: np.ndarray) -> str:
    decoder = _decoder()
    decoder.start_utt()
    decoder.process_raw((np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes(), full_utt=True)
    decoder.end_utt()
    return decoder.hyp().hypstr if decoder.hyp() else ""


def embedding(speech: Sequence[np.ndarray]) -> np.ndarray:
    """Resemblyzer's unit-length speaker embedding of these utterances. Similarity is the dot product of two."""
    resemblyzer, encoder = _encoder()
    return encoder.embed_speaker(
        [resemblyzer.preprocess_wav(samples.astype(np.float32)) for samples in speech]
    )


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z']+", text.lower())


def _edits(said: Sequence[str], heard: Sequence[str]) -> int:
    row = list(range(len(heard) + 1))
    for index, word in enumerate(said, start=1):
        above, row = row, [index]
        for place, other in enumerate(heard):
            row.append(min(above[place] + (word != other), above[place + 1] + 1, row[-1] + 1))
    return row[-1]


@cache
def _decoder() -> Any:
    from pocketsphinx import Decoder

    return Decoder(samprate=RATE, loglevel="FATAL")


@cache
def _encoder() -> tuple[Any, Any]:
    import_with_stand_in("webrtcvad")
    with warnings.catch_warnings(action="ignore"):
        import resemblyzer

    return resemblyzer, resemblyzer.VoiceEncoder("cpu", verbose=False)
