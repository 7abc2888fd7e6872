"""The two numba kernels of the search, beside the same work in JAX. Times are CPU times."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np

from clsa.acoustics.mel_cepstrum import MCD_SCALE
from clsa.growth import row_updates
from clsa.growth.distortion import NaturalSpeech, Sentence
from clsa.mapping.kld import Gaussians
from clsa.runtime.accelerator import jax, jnp
from clsa.transforms import cmllr
from clsa.transforms.statistics import RowStatistics
from clsa.transforms.transform import Transform

GAUSSIANS, SIZE, SENTENCES, FRAMES = 2000, 40, 100, 600


@jax.jit
def jax_mcd(means: jax.Array, variances: jax.Array, states: jax.Array, natural: jax.Array) -> jax.Array:
    """The recursions of `growth.trajectories`, for all sentences at once: `states` is (frames, sentences)."""
    table = jnp.stack([1 / variances, means / variances], axis=1).reshape(GAUSSIANS, 2, 3, SIZE)
    table = jnp.pad(table, ((0, 1), (0, 0), (0, 0), (0, 0))).transpose(1, 2, 0, 3)
    dynamic = jnp.pad(states[1:-1], ((2, 2), (0, 0)), constant_values=GAUSSIANS)
    (p0, p1, p2), (m0, m1, m2) = table

    def forward(carry: Any, rows: Any) -> Any:
        ((scale1, near1, far1, c1), (scale2, _, far2, c2)), (own, before, now, after) = carry, rows
        diagonal = p0[own] + (p1[before] + p1[after]) / 4 + p2[before] + 4 * p2[now] + p2[after]
        right = m0[own] + (m1[before] - m1[after]) / 2 + m2[before] - 2 * m2[now] + m2[after]
        scale = 1 / (diagonal - near1**2 * scale1 - far2**2 * scale2)
        near = -2 * (p2[now] + p2[after]) - near1 * scale1 * far1
        row = (scale, near, p2[after] - p1[after] / 4, (right - near1 * c1 - far2 * c2) * scale)
        return (row, carry[0]), row

    def backward(carry: Any, rows: Any) -> Any:
        (scale, near, far, c), target = rows
        c = c - (near * carry[0] + far * carry[1]) * scale
        return (c, carry[0]), jnp.linalg.norm((c - target)[:, 1:], axis=1)

    zero = jnp.zeros_like(natural[0])
    rows = jax.lax.scan(forward, ((zero,) * 4,) * 2, (states, dynamic[:-2], dynamic[1:-1], dynamic[2:]))[1]
    return float(MCD_SCALE) * jax.lax.scan(backward, (zero, zero), (rows, natural), reverse=True)[1].mean()


def compare(name: str, with_jax: Callable[[], Any], with_numba: Callable[[], Any]) -> None:
    def milliseconds(task: Callable[[], Any], repeats: int = 30) -> float:
        started = time.process_time()
        for _ in range(repeats):
            task()
        return 1000 * (time.process_time() - started) / repeats

    np.testing.assert_allclose(with_jax(), with_numba(), atol=1e-3)
    slow, fast = milliseconds(with_jax), milliseconds(with_numba)
    print(f"{name}: JAX {slow:.1f} ms, numba {fast:.1f} ms, {slow / fast:.1f} times faster")


def main() -> None:
    random = np.random.default_rng(0)
    gaussians = Gaussians(*random.uniform(0.5, 2, (2, GAUSSIANS, 3 * SIZE)).astype(np.float32))
    states = np.repeat(random.integers(GAUSSIANS, size=(SENTENCES, FRAMES // 3)), 3, axis=1)
    natural = random.normal(size=(SENTENCES, FRAMES, SIZE)).astype(np.float32)
    speech = NaturalSpeech(
        tuple(Sentence(s, n, np.ones(FRAMES, bool)) for s, n in zip(states, natural, strict=True))
    )
    arrays = [jnp.asarray(array) for array in (*gaussians, states.T, natural.transpose(1, 0, 2))]
    compare("the MCD of 100 sentences", lambda: float(jax_mcd(*arrays)), lambda: speech.mcd(gaussians))

    frames = random.normal(size=(3, SIZE, SIZE + 1, 3 * SIZE))
    statistics = RowStatistics(3.0 * SIZE, frames @ frames.mT, random.normal(size=(3, SIZE, SIZE + 1)))
    start = Transform.shift(np.zeros(3 * SIZE), 3)
    compare(
        "one transform",
        lambda: cmllr.estimate_cmllr(statistics, start).rows,
        lambda: row_updates.estimate_cmllr(statistics, start).rows,
    )


if __name__ == "__main__":
    main()
