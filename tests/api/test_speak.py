import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
import soundfile

import clsa

LINES = ["Good morning.", "", "It rained. We stayed in!", "...", "Yes?"]


@pytest.fixture(scope="module")
def voice():
    return clsa.load_voice("en")


def test_a_line_sounds_the_same_alone_and_in_a_batch_on_any_number_of_threads(
    voice, tmp_path, monkeypatch, caplog
):
    (tmp_path / "lines.txt").write_text("\n".join(LINES))
    monkeypatch.setenv("CLSA_WORKERS", "3")
    paths = clsa.speak_lines(voice, tmp_path / "lines.txt", tmp_path / "out")
    assert [path.name for path in paths] == ["0001.wav", "0003.wav", "0005.wav"]
    assert "skipped line 4" in caplog.text
    monkeypatch.setenv("CLSA_WORKERS", "1")
    for path in paths:
        alone = clsa.speak(voice, LINES[int(path.stem) - 1], tmp_path / "alone.wav")
        assert alone.read_bytes() == path.read_bytes()


def test_a_line_that_fails_half_way_leaves_no_file_and_the_rest_are_spoken(voice, tmp_path, caplog):
    (tmp_path / "lines.txt").write_text(f"It rained. We left. Then {'ab' * 150} came.\nYes.")
    clsa.speak_lines(voice, tmp_path / "lines.txt", tmp_path / "out")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["0002.wav"]
    assert "skipped line 1" in caplog.text


def test_a_file_holds_the_samples_that_synthesise_returns(voice, tmp_path):
    samples, rate = soundfile.read(clsa.speak(voice, LINES[2], tmp_path / "out.wav"))
    speech = clsa.synthesise(voice, LINES[2])
    assert rate == speech.sample_rate
    np.testing.assert_allclose(samples, speech.samples, atol=2**-15)


def test_long_text_takes_no_more_memory_than_short(voice, tmp_path, monkeypatch):
    monkeypatch.setenv("CLSA_WORKERS", "1")

    def peak(sentences):
        tracemalloc.start()
        clsa.speak(voice, "It rained. " * sentences, tmp_path / "out.wav")
        bytes_at_peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return bytes_at_peak

    peak(1)
    growth = peak(30) - peak(5)
    assert growth < 8 * 16000 * 8  # eight seconds of samples; 25 sentences are some thirty


def test_speaking_imports_nothing_heavy_that_it_does_not_use():
    heavy = {"jax", "mlflow", "sklearn", "matplotlib", "scipy.signal", "loky", "dask", "jieba"}
    code = f"import sys, clsa; clsa.synthesise('en', 'Hello.'); print(*set(sys.modules) & {heavy})"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
