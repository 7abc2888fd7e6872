"""Adaptation from Mandarin to English with the transcripts withheld, beside the same with them given.

python -m benchmarks.untranscribed mcd|similarity|long

Every condition uses data mapping with the default settings, and rules within categories.
"""

import resource
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks import judges
from clsa import Voice, load_voice
from clsa.adaptation.enrolment import align_utterances, enrol
from clsa.adaptation.pipelines import StateMapping, data_mapping, map_states
from clsa.adaptation.settings import AdaptationSettings
from clsa.corpus.discovery import load_corpus
from clsa.corpus.utterance import Utterance
from clsa.experiments.bootstrap import paired_interval
from clsa.experiments.metrics import score
from clsa.runtime.files import scratch_directory
from clsa.training.reference import make_reference

SETTINGS = AdaptationSettings()
ZH, EN = load_voice("zh"), load_voice("en")
SENTENCES = judges.SENTENCES[:10]

Adapter = Callable[[Sequence[Utterance]], Voice]


@cache
def rules() -> StateMapping:
    return map_states(ZH.model(), EN.model(), SETTINGS, within_categories=True)


def given(utterances: Sequence[Utterance]) -> Voice:
    return replace(EN, models=(data_mapping(EN.model(), enrol(ZH, utterances), rules(), SETTINGS),))


def withheld(utterances: Sequence[Utterance]) -> Voice:
    return given([replace(each, text="") for each in utterances])


def without_a_recogniser(utterances: Sequence[Utterance]) -> Voice:
    with patch("clsa.recognition.from_voice.shipped_recogniser", return_value=None):
        return withheld(utterances)


def from_any(utterances: Sequence[Utterance]) -> Voice:
    itself = {name: np.arange(len(EN.model().streams[name])) for name in rules()}
    speaker = enrol(EN, utterances, any_language=True)
    return replace(EN, models=(data_mapping(EN.model(), speaker, itself, SETTINGS),))


def mcd_and_f0(voices: list[Voice], corpus: Path, speaker: str) -> dict[str, list[float]]:
    recordings = align_utterances(EN, load_corpus(corpus, "en", speaker, "test"), "en")
    references = [make_reference(each, EN.features) for each in recordings]
    scores = [score(voice, references) for voice in voices]
    return {
        "MCD, dB": [s.mcd_db for s in scores],
        "F0 error, cents": [s.f0_rmse_cents or np.nan for s in scores],
    }


def likeness_and_f0(voices: list[Voice], corpus: Path, speaker: str) -> dict[str, list[float]]:
    real = judges.embedding(judges.natural(load_corpus(corpus, "zh", speaker)))
    streams = [voice.model().streams["log_f0"] for voice in voices]
    spreads = [np.cov(each.means[:, 0], aweights=each.speech_occupancy) ** 0.5 for each in streams]
    return {
        "similarity": [real @ judges.embedding(judges.spoken(voice, SENTENCES)) for voice in voices],
        "mean F0, semitones above 100 Hz": [
            12 * np.log2(np.exp(each.speech_mean[0]) / 100) for each in streams
        ],
        "deviation of F0, semitones": [12 / np.log(2) * spread for spread in spreads],
    }


def compare(name: str, adapters: Sequence[Adapter], measure: Callable[..., dict[str, list[float]]]) -> None:
    corpus = judges.DATA / name
    utterances, rows = load_corpus(corpus, "zh", split="adapt"), {}
    for speaker in dict.fromkeys(each.speaker for each in utterances):
        own = [each for each in utterances if each.speaker == speaker]
        rows[speaker] = measure([adapter(own) for adapter in adapters], corpus, speaker)
    print_tables([adapter.__name__ for adapter in adapters], rows)


def print_tables(columns: Sequence[str], rows: dict[str, dict[str, list[float]]]) -> None:
    """From values by speaker and measure. Differences are from the first column, with intervals over speakers."""
    for title in next(iter(rows.values())):
        table = np.array([row[title] for row in rows.values()])
        print(f"\n{title}", *columns, sep="\t")
        for label, values in (*zip(rows, table, strict=True), ("mean", table.mean(axis=0))):
            print(label, *(f"{value:.3f}" for value in values), sep="\t")
        print(
            "difference\t",
            *(f"{paired_interval(column, table[:, 0]):+.3f}" for column in table.T[1:]),
            sep="\t",
        )


def long_recording(speaker: str = "F1", minutes: int = 30) -> None:
    """One speaker's sentences, repeated in one stereo AAC file, through the command line with an empty cache."""
    corpus = judges.DATA / "simulated"
    utterances = load_corpus(corpus, "zh", speaker, "adapt")
    samples = np.resize(np.concatenate(judges.natural(utterances)).astype("<f4"), minutes * 60 * judges.RATE)
    with scratch_directory() as folder, patch.dict("os.environ", CLSA_CACHE=str(folder / "cache")):
        encode = f"ffmpeg -v error -f f32le -ar {judges.RATE} -i - -ac 2 -aac_coder fast".split()
        subprocess.run([*encode, folder / "talk.m4a"], input=samples.tobytes(), check=True)
        before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic()
        adapt = [
            "adapt",
            str(folder / "talk.m4a"),
            "--from",
            "zh",
            "--to",
            "en",
            "--out",
            str(folder / "voice"),
        ]
        subprocess.run(
            [sys.executable, "-m", "clsa", *adapt, "--method", "data", "--rules", "category"], check=True
        )
        after, wall = resource.getrusage(resource.RUSAGE_CHILDREN), time.monotonic() - started
        voice = load_voice(folder / "voice")
    print(
        f"{after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime:.0f} s of CPU, {wall:.0f} s in all"
    )
    print(f"largest process: {after.ru_maxrss / 2**20:.2f} GB")
    print("long file, transcribed sentences:", mcd_and_f0([voice, given(utterances)], corpus, speaker))


TASKS: dict[str, Callable[[], None]] = {
    "mcd": lambda: compare("simulated", [given, withheld, from_any], mcd_and_f0),
    "similarity": lambda: compare(
        "zh-targets", [given, withheld, from_any, without_a_recogniser], likeness_and_f0
    ),
    "long": long_recording,
}

if __name__ == "__main__":
    TASKS[sys.argv[1]]()
