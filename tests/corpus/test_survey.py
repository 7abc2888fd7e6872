import shutil

import numpy as np
import pytest
import soundfile
import soxr

from clsa.acoustics import audio
from clsa.corpus import survey as surveying
from clsa.corpus.survey import survey_corpus
from clsa.corpus.utterance import Problem


def burst(seed, seconds=1.5):
    """Noise with heavy tails and a rhythm of syllables, as speech has."""
    time = np.arange(round(16000 * seconds)) / 16000
    return 0.05 * np.random.default_rng(seed).laplace(size=len(time)) * (0.01 + np.sin(9 * time) ** 4)


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    monkeypatch.setenv("CLSA_WORKERS", "1")


def test_each_planted_fault_is_found_and_nothing_else(tree, monkeypatch):
    monkeypatch.setattr(audio, "MAX_SECONDS", 5)
    monkeypatch.setattr(surveying, "MAX_SECONDS", 5)
    sounds = {
        "ann/good": (burst(0), 16000),
        "ann/quiet": (1e-4 * burst(1), 16000),
        "ann/twin": (burst(0), 16000),
        "ann/clipped": (0.3 * np.clip(burst(2), -0.1, 0.1), 16000),
        "bo/phone": (soxr.resample(burst(3), 16000, 8000), 8000),
        "bo/zeros": (np.zeros(16000), 16000),
        "bo/hiss": (0.001 * np.random.default_rng(0).standard_normal(16000), 44100),
        "bo/long": (burst(4, 6), 16000),
        "bo/bare": (burst(5), 16000),
        "bo/dots": (burst(6), 16000),
        "bo/overrun": (burst(7), 16000),
    }
    texts = {f"{name}.txt": "See." for name in [*sounds, "bo/broken"]} | {
        "bo/bare.txt": " ",
        "bo/dots.txt": "...",
    }
    root = tree(texts, {"bo/broken.wav": "not audio", "bo/overrun.lab": "0 90000000 s\n"})
    for name, (samples, rate) in sounds.items():
        soundfile.write(root / f"{name}.wav", samples, rate, "FLOAT")
    (root / "bo/gone.wav").symlink_to("nowhere")

    survey = survey_corpus(root, "en-GB")
    assert {kind: [p.name for p in found] for kind, found in survey.problems_by_kind.items()} == {
        "bad alignment": ["bo/overrun"],
        "broken audio": ["bo/broken"],
        "clipped audio": ["ann/clipped"],
        "duplicate": ["ann/twin"],
        "missing audio": ["bo/gone"],
        "missing transcript": ["bo/bare"],
        "narrow-band audio": ["bo/phone"],
        "silent audio": ["bo/hiss", "bo/zeros"],
        "too long": ["bo/long"],
        "unsayable transcript": ["bo/dots"],
    }
    usable = ["ann/clipped", "ann/good", "ann/quiet", "bo/overrun", "bo/phone"]
    assert [u.name for u in survey.utterances] == usable
    assert survey.minutes == pytest.approx({"ann": 3 * 1.5 / 60, "bo": 4 * 1.5 / 60})
    assert {phone: count for phone, count in survey.phone_counts.items() if count} == {"en.s": 5, "en.iy": 5}
    assert survey.phone_coverage == pytest.approx(2 / (2 + len(survey.missing_phones)))

    later = survey.with_problems([Problem("mismatched transcript", "ann/good", "does not fit")])
    assert [u.name for u in later.utterances] == [name for name in usable if name != "ann/good"]
    assert later.problems[:-1] == survey.problems


def test_real_speech_is_clean_until_it_is_clipped(shared, tree):
    root = tree({f"{n}.txt": "Hello." for n in ("a", "b")})
    shutil.copy(shared / "data/en/slt/arctic_a0001.opus", root / "a.opus")
    samples = audio.read_audio(root / "a.opus", 44100)
    soundfile.write(root / "b.wav", np.clip(3 * samples / np.abs(samples).max(), -1, 1), 44100)
    assert [(p.kind, p.name) for p in survey_corpus(root, "en").problems] == [("clipped audio", "b")]
