"""Speed of recognition on one core, in CPU time, and what numba gains over JAX in its two kernels.

CLSA_WORKERS=1 OMP_NUM_THREADS=1 python -m benchmarks.recognition_speed
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

import clsa
from benchmarks.judges import DATA
from clsa.acoustics.mfcc import FRAME_SECONDS
from clsa.corpus.discovery import load_corpus
from clsa.experiments.recognition.corpus import load_transcribed
from clsa.experiments.recognition.training import seed_recogniser
from clsa.recognition.baum_welch import make_chain
from clsa.recognition.decoding import DecodingSettings, decode_speaker, make_graph
from clsa.recognition.forward_backward import Chain, posteriors
from clsa.recognition.mixtures import moments_of
from clsa.recognition.search import Graph, best_path
from clsa.runtime.accelerator import jax, jnp

CORPUS = DATA / "zh-targets"


def cpu_seconds(work: Callable[[], Any], repeats: int = 1) -> float:
    """After one call to compile."""
    work()
    started = time.process_time()
    for _ in range(repeats):
        jax.block_until_ready(work())
    return (time.process_time() - started) / repeats


@jax.jit
def search_in_jax(densities: jax.Array, graph: Graph) -> tuple[jax.Array, Any]:
    """The score and what a trace back needs. Fixed shapes leave nothing for a beam to save."""
    firsts, lasts = graph.starts[:-1], graph.starts[1:] - 1

    def frame(carried: Any, row: jax.Array) -> Any:
        scores, entries = carried
        arriving, staying = jnp.roll(scores + graph.leave, 1).at[firsts].set(entries), scores + graph.stay
        scores = jnp.maximum(arriving, staying) + row[graph.states]
        exits = (scores + graph.leave)[lasts]
        return (scores, jnp.max(exits[:, None] + graph.links, axis=0)), (arriving > staying, exits)

    _, (moved, exits) = jax.lax.scan(frame, (jnp.full(len(graph.states), -jnp.inf), graph.initial), densities)
    return jnp.max(exits[-1] + graph.final), (moved, exits)


@jax.jit
def posteriors_in_jax(densities: jax.Array, chain: Chain) -> jax.Array:
    def forwards(before: Any, row: jax.Array) -> Any:
        now = before * row / jnp.sum(before * row)
        return now * chain.stay + jnp.roll(now * chain.step, 1) + jnp.roll(now * chain.skip, 4), now

    def backwards(after: Any, row: jax.Array) -> Any:
        now = after * row / jnp.sum(after * row)
        return now * chain.stay + jnp.roll(now, -1) * chain.step + jnp.roll(now, -4) * chain.skip, after

    rows = densities[:, chain.columns].astype(float)
    both = (
        jax.lax.scan(forwards, chain.initial, rows)[1]
        * jax.lax.scan(backwards, chain.final, rows, reverse=True)[1]
    )
    return jnp.zeros(densities.shape).at[:, chain.columns].add(both / both.sum(axis=1, keepdims=True))


def main() -> None:
    recogniser, settings = seed_recogniser("zh"), DecodingSettings(adaptations=0)
    corpus = load_transcribed(load_corpus(CORPUS, "zh"), recogniser.vocabulary)
    frames = [each.example.frames for each in corpus]
    seconds = sum(map(len, frames)) * FRAME_SECONDS
    print(f"{seconds / 60:.1f} minutes of Mandarin, times real time:")
    print(
        f"  one decoding pass    {seconds / cpu_seconds(lambda: decode_speaker(recogniser, frames, settings)):.0f}"
    )
    print(f"  files to error rate  {seconds / cpu_seconds(lambda: clsa.recognise(CORPUS, 'zh')):.0f}")

    example, graph = corpus[0].example, make_graph(recogniser, settings)
    densities = recogniser.mixtures.log_densities(moments_of(example.frames))
    states, chain = make_chain(recogniser, example.words)
    scaled = np.exp(np.maximum(densities[:, states] - densities[:, states].max(axis=1, keepdims=True), -30))
    scaled, on_device = np.ascontiguousarray(scaled), jax.device_put((graph, chain))
    np.testing.assert_allclose(
        search_in_jax(densities, graph)[0], best_path(densities, graph, settings.beam).score
    )
    np.testing.assert_allclose(posteriors_in_jax(scaled, chain), posteriors(scaled, chain)[0], atol=1e-4)
    kernels: dict[str, tuple[Callable[[], Any], ...]] = {
        "search": (
            lambda: best_path(densities, graph, settings.beam),
            lambda: search_in_jax(densities, on_device[0]),
        ),
        "forward-backward": (
            lambda: posteriors(scaled, chain),
            lambda: posteriors_in_jax(scaled, on_device[1]),
        ),
    }
    print("Microseconds a frame, with no padding or compiling counted:")
    for name, versions in kernels.items():
        ours, theirs = (1e6 * cpu_seconds(version, 20) / len(densities) for version in versions)
        print(f"  {name:<17} numba {ours:.2f}  JAX {theirs:.2f}  ratio {theirs / ours:.1f}")


if __name__ == "__main__":
    main()
