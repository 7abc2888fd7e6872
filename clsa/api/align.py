"""Forced alignment to TextGrids."""

from itertools import groupby
from pathlib import Path

from clsa.adaptation.enrolment import align_utterances
from clsa.api.inputs import lexicon_from
from clsa.corpus.discovery import load_corpus
from clsa.corpus.segments import Segment, write_textgrid
from clsa.corpus.utterance import Utterance
from clsa.model.voice_file import VoiceLike, load_voice
from clsa.runtime.executor import cluster, one_blas_thread
from clsa.runtime.files import PathLike, require_writable
from clsa.text.phones import phone
from clsa.training.recording import Recording


def align(
    corpus: PathLike,
    language: str,
    out: PathLike,
    *,
    voice: VoiceLike | None = None,
    speaker: str | None = None,
    split: str | None = None,
    lexicon: PathLike | None = None,
    scheduler: str | None = None,
) -> list[Path]:
    """Write a TextGrid of words and phones for each utterance into the folder `out`, and return their paths.

    `voice` defaults to the language's shipped average voice.
    """
    aligner = load_voice(language if voice is None else voice)
    require_writable(Path(out) / "any.TextGrid")
    with cluster(scheduler), one_blas_thread():
        utterances = load_corpus(corpus, language, speaker, split)
        for utterance in utterances:
            require_writable(_grid_path(out, utterance), utterance.alignment)
        recordings = align_utterances(aligner, utterances, language, lexicon_from(lexicon))
    paths = [_grid_path(out, recording.utterance) for recording in recordings]
    for path, recording in zip(paths, recordings, strict=True):
        tiers = _tiers(recording, aligner.features.frame_seconds)
        write_textgrid(path, tiers, tiers["phones"][-1].end)
    return paths


def _grid_path(out: PathLike, utterance: Utterance) -> Path:
    return Path(out) / f"{utterance.name}.TextGrid"


def _tiers(recording: Recording, frame_seconds: float) -> dict[str, list[Segment]]:
    contexts = recording.contexts()
    # A frame is centred on its time, so it starts half a frame earlier.
    times = ((recording.aligned.phone_boundaries - 0.5).clip(0) * frame_seconds).round(6).tolist()
    spoken = [index for index in range(len(contexts)) if times[index + 1] > times[index]]
    texts = [word.text for sentence in recording.sentences for word in sentence.words]
    runs = [
        (word, list(run))
        for word, run in groupby(spoken, key=lambda index: contexts.word[index])
        if word >= 0
    ]
    return {
        "words": [Segment(times[run[0]], times[run[-1] + 1], texts[word]) for word, run in runs],
        "phones": [Segment(times[i], times[i + 1], phone(contexts.names[i]).symbol) for i in spoken],
    }
