"""Time and memory of training on ten times the speech: `python -m benchmarks.scale [MINUTES]`.

The larger corpus is the smaller one at ten speeds, each as new speakers, with faint noise. The flat start
gets a quarter of each corpus, so it grows tenfold too and cannot flatter the ratio.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile
import soxr

from benchmarks.judges import DATA, RATE, natural
from benchmarks.speed_timing import CLSA, Cost, compare, run, write_manifest
from clsa.acoustics.audio import audio_seconds
from clsa.corpus.discovery import load_corpus
from clsa.corpus.utterance import Utterance

SPEEDS = (1.0, 0.9, 0.92, 0.94, 0.96, 0.98, 1.03, 1.06, 1.09, 1.12)
SPEAKERS = 4
NOISE = 0.003  # of the recording's RMS


def main(minutes: str = "4") -> None:
    with tempfile.TemporaryDirectory() as name:
        folder, base = Path(name), base_utterances(float(minutes))
        copies = [_perturbed(base, copy, folder) for copy in range(len(SPEEDS))]
        small = _costs(copies[0], folder / "small", warm_up=True)
        large = _costs([utterance for copy in copies for utterance in copy], folder / "large")
    for step, few, many in zip(("analysis", "training from the cache"), small, large, strict=True):
        compare(f"{step}, ten times the speech", many, "once", few)
        print(f"  ratio of memory: {many.peak_megabytes / few.peak_megabytes:.2f}")


def base_utterances(minutes: float) -> list[Utterance]:
    corpus, chosen = load_corpus(DATA / "en", split="train"), []
    for speaker in sorted({utterance.speaker for utterance in corpus})[:SPEAKERS]:
        seconds = 0.0
        for utterance in corpus:
            if utterance.speaker == speaker and seconds < 60 * minutes / SPEAKERS:
                chosen.append(utterance)
                seconds += audio_seconds(utterance.path)
    return chosen


def _perturbed(base: list[Utterance], copy: int, folder: Path) -> list[Utterance]:
    rng, copies = np.random.default_rng(copy), []
    for number, (utterance, samples) in enumerate(zip(base, natural(base), strict=True)):
        changed = soxr.resample(samples, RATE * SPEEDS[copy], RATE)
        changed += NOISE * changed.std() * rng.standard_normal(len(changed))
        path = folder / f"{copy}_{number}.wav"
        soundfile.write(path, 0.9 * changed / np.abs(changed).max(), RATE)
        copies.append(replace(utterance, path=path, speaker=f"{utterance.speaker}_{copy}"))
    return copies


def _costs(utterances: list[Utterance], folder: Path, warm_up: bool = False) -> tuple[Cost, Cost]:
    folder.mkdir()
    corpus, config = write_manifest(folder / "manifest.tsv", utterances), folder / "training.toml"
    minutes = sum(audio_seconds(utterance.path) for utterance in utterances) / 60
    config.write_text(f"flat_start_minutes = {minutes / 4}\n")
    print(f"{minutes:.1f} minutes in {len(utterances)} utterances", flush=True)
    caches = {"CLSA_CACHE": folder / "cache", "JAX_COMPILATION_CACHE_DIR": folder.parent / "jax"}
    caches_all_kernels = caches | {"JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": 0}
    analysis = run(*CLSA, "features", corpus, "--out", folder / "features", environment=caches, memory=True)
    train = (*CLSA, "train", corpus, "--lang", "en", "--config", config, "--out", folder / "trained.voice")
    if warm_up:  # compiling kernels would count against the smaller run, and flatter the ratio
        run(*train, environment=caches_all_kernels)
    return analysis, run(*train, environment=caches_all_kernels, memory=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
