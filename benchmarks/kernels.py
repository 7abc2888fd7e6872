"""The numba kernels of alignment against JAX: `python -m benchmarks.kernels`. CPU time, on one core.

JAX gets every advantage that it could have in use and some that it could not: compiling and transfers are
not timed, there is no padding, and its best is taken of one utterance at a time and a batch of copies.
"""

import os
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

import clsa
from benchmarks import kernels_jax
from benchmarks.judges import DATA
from clsa.acoustics.audio import audio_seconds
from clsa.adaptation.enrolment import align_utterances
from clsa.alignment import hmm, hsmm
from clsa.corpus.discovery import load_corpus
from clsa.corpus.utterance import Utterance
from clsa.runtime.accelerator import jax

BATCH = 8
SECONDS_EACH = 0.05


class Contest(NamedTuple):
    name: str
    ours: Callable[[], np.ndarray]
    rivals: list[Callable[..., Any]]
    arguments: tuple  # of the rivals


def main() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    corpus = load_corpus(DATA / "en", split="train")
    for prefix in ("slt", "ls"):  # a sentence of ARCTIC, and a passage of LibriSpeech
        utterance = next(each for each in corpus if each.speaker.startswith(prefix))
        print(f"{utterance.name}, {audio_seconds(utterance.path):.1f} s")
        for contest in _contests(utterance):
            ours, theirs = _seconds(contest.ours), min(_rival_seconds(contest))
            print(
                f"  {contest.name}: numba {1000 * ours:.2f} ms, JAX {1000 * theirs:.2f} ms, {theirs / ours:.1f} times"
            )


def _contests(utterance: Utterance) -> Iterator[Contest]:
    """On the arrays that aligning the utterance gave each kernel."""
    with (
        patch.object(hmm, "_viterbi", wraps=hmm._viterbi) as viterbi,
        patch.object(hsmm, "make_band", wraps=hsmm.make_band) as make_band,
        patch.object(hsmm, "best_durations", wraps=hsmm.best_durations) as best_durations,
    ):
        align_utterances(clsa.load_voice("en"), [utterance], "en")
    searched, scored, chain = (spy.call_args.args for spy in (viterbi, make_band, best_durations))
    band, posteriors = chain[0], hsmm.forward_backward(*chain)
    summed = (band, posteriors, np.hstack([scored[0].values, scored[0].values ** 2], dtype=float))
    layouts = (None, int(np.sum(band.boundaries[1:, -1] - band.boundaries[:-1, 0])))

    yield Contest("HMM Viterbi", lambda: hmm._viterbi(*searched)[0], [kernels_jax.viterbi], searched[:5])
    rivals: list[Callable[..., Any]] = [partial(kernels_jax.band_scores, pairs=pairs) for pairs in layouts]
    yield Contest("band scores", lambda: hsmm.make_band(*scored).exit, rivals, (*scored[:2], band.boundaries))
    rivals = [lambda *arguments: kernels_jax.forward_backward(*arguments)[1]]
    yield Contest(
        "HSMM forward-backward", lambda: hsmm.forward_backward(*chain).duration_moments, rivals, chain
    )
    yield Contest("HSMM Viterbi", lambda: hsmm.best_durations(*chain)[0], [kernels_jax.best_durations], chain)
    rivals = [partial(kernels_jax.expected_sums, pairs=pairs) for pairs in layouts]
    yield Contest("expected sums", lambda: hsmm.expected_sums(*summed), rivals, summed)


def _rival_seconds(contest: Contest) -> Iterator[float]:
    single = jax.device_put(contest.arguments)
    batch = jax.device_put(jax.tree.map(lambda array: np.stack([array] * BATCH), contest.arguments))
    expected = contest.ours()
    for rival in contest.rivals:
        np.testing.assert_allclose(jax.jit(rival)(*single), expected, atol=1e-4 * np.abs(expected).max())
        yield _seconds(partial(jax.jit(rival), *single))
        yield _seconds(partial(jax.jit(jax.vmap(rival)), *batch)) / BATCH


def _seconds(call: Callable[[], Any]) -> float:
    jax.block_until_ready(call())
    times: list[float] = []
    while len(times) < 3 or sum(times) < SECONDS_EACH:
        start = time.process_time()
        jax.block_until_ready(call())
        times.append(time.process_time() - start)
    return min(times)


if __name__ == "__main__":
    main()
