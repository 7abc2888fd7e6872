"""Speaking against hts_engine, from a cold start, and at length: `python -m benchmarks.speed_speaking [SENTENCES]`."""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import clsa
from benchmarks.judges import DATA, SENTENCES
from benchmarks.speed_timing import CLSA, compare, run
from clsa.acoustics.audio import audio_seconds
from clsa.acoustics.bindings import import_with_stand_in
from clsa.acoustics.features import WINDOWS
from clsa.corpus.discovery import load_corpus
from clsa.runtime.executor import worker_count
from clsa.synthesis.mlpg import mlpg
from clsa.text.contexts import build_contexts
from clsa.text.labels import hts_labels

REPEATS = 3  # the best counts


def main(count: str = "100") -> None:
    lines = [utterance.text for utterance in load_corpus(DATA / "en", speaker="slt")][: int(count)]
    with tempfile.TemporaryDirectory() as name:
        against_hts_engine(lines, Path(name))
        cold_starts(Path(name))
        long_text(lines, Path(name))
    against_nnmnkwii()


def against_hts_engine(lines: list[str], folder: Path) -> None:
    """The engine speaks one file a process, so it gets a process for each core, and its labels ready made."""
    voice, text, labels = (
        clsa.export("en", folder / "en.htsvoice"),
        folder / "lines.txt",
        folder / "labels.txt",
    )
    text.write_text("\n".join(lines), encoding="utf-8")
    stems = [folder / f"{number:04d}" for number in range(len(lines))]
    for stem, line in zip(stems, lines, strict=True):
        contexts = build_contexts(clsa.read(line, "en").sentences)
        stem.with_suffix(".lab").write_text("\n".join(hts_labels(contexts)) + "\n")
    labels.write_text("\n".join(map(str, stems)))
    engine = (
        "xargs",
        "-a",
        labels,
        "-P",
        worker_count(),
        "-I@",
        "hts_engine",
        "-m",
        voice,
        "-ow",
        "@.wav",
        "@.lab",
    )
    speak = (*CLSA, "speak", "en", "--text-file", text, "--out-dir", folder / "ours")
    ours, theirs = map(min, zip(*((run(*speak), run(*engine)) for _ in range(REPEATS)), strict=True))
    made, engine_made = (sum(map(audio_seconds, each.glob("*.wav"))) for each in (folder / "ours", folder))
    title = f"hts_engine, {worker_count()} at a time, {engine_made:.0f} s of speech"
    compare(f"clsa speak, {len(lines)} lines, {made:.0f} s of speech", ours, title, theirs)


def cold_starts(folder: Path) -> None:
    for voice, text in (("en", SENTENCES[0]), ("zh", "今天天气很好，我们去公园吧。")):
        costs = sorted(run(*CLSA, "speak", voice, text, "--out", folder / "one.wav") for _ in range(REPEATS))
        print(f"one sentence of {voice} in a new process, median: {costs[REPEATS // 2]}")


def long_text(lines: list[str], folder: Path) -> None:
    text, out = folder / "long.txt", folder / "long.wav"
    for copies in (1, 6):
        text.write_text(" ".join(lines * copies), encoding="utf-8")
        cost = run(*CLSA, "speak", "en", "--text-file", text, "--out", out, memory=True)
        print(f"{audio_seconds(out) / 60:.1f} minutes of speech into one file: {cost}")


def against_nnmnkwii() -> None:
    their_mlpg = import_with_stand_in("nnmnkwii.paramgen").mlpg
    windows = [(len(taps) // 2, len(taps) // 2, taps) for taps in map(np.trim_zeros, WINDOWS)]
    rng = np.random.default_rng(0)
    for frames in (200, 600, 2000):
        gaussians = rng.normal(size=(frames, 120)), rng.uniform(0.01, 1, (frames, 120))
        difference = np.abs(mlpg(*gaussians) - their_mlpg(*gaussians, windows)).max()
        ours, theirs = _cpu_ms(mlpg, *gaussians), _cpu_ms(their_mlpg, *gaussians, windows)
        times = f"{ours:.2f} ms of CPU, nnmnkwii {theirs:.2f} ms, {theirs / ours:.1f} times"
        print(f"MLPG, {frames} frames of 40 dimensions: {times}; largest difference {difference:.0e}")


def _cpu_ms(function: Callable[..., object], *arguments: object) -> float:
    times = []
    for _ in range(20):
        start = time.process_time()
        function(*arguments)
        times.append(1000 * (time.process_time() - start))
    return float(np.median(times))


if __name__ == "__main__":
    main(*sys.argv[1:])
