"""The alignment kernels in JAX, as rivals for those of `clsa.alignment`. They take the same arrays.

Where a kernel can be written densely (a matrix product over all frames and states) or over a list of
the `pairs` of state and frame that lie in the band, both are here, and the benchmark takes the faster.
"""

from typing import Any

from clsa.alignment.emissions import Emissions, Frames
from clsa.alignment.hmm import Topology
from clsa.alignment.hsmm import Band, Durations, Posteriors
from clsa.runtime.accelerator import jax, jnp

Array = Any


def viterbi(
    frames: Frames, emissions: Emissions, topology: Topology, floor: Array, skip_from: Array
) -> Array:
    """(S,) durations, with no beam."""
    densities = _dense_densities(frames, emissions).astype(float)
    densities = jnp.where(topology.is_pause, jnp.maximum(densities, floor[:, None]), densities)
    states = jnp.arange(len(skip_from))
    first, last = jnp.argmin(topology.is_pause), len(states) - 1 - jnp.argmin(topology.is_pause[::-1])

    def advance(scores: Array, row: Array) -> tuple[Array, Array]:
        stay, leaving = scores + topology.stay, scores + topology.leave
        step = jnp.concatenate([jnp.array([-jnp.inf]), leaving[:-1]])
        skip = jnp.where(skip_from >= 0, leaving[skip_from], -jnp.inf)
        return jnp.maximum(jnp.maximum(stay, step), skip) + row, scores

    def retreat(state: Array, scores: Array) -> tuple[Array, Array]:
        sources = jnp.stack([state, state - 1, skip_from[state]])
        moves = jnp.concatenate([topology.stay[sources[:1]], topology.leave[sources[1:]]])
        return sources[jnp.argmax(jnp.where(sources >= 0, scores[sources] + moves, -jnp.inf))], state

    opening = jnp.where((states == 0) | (states == first), densities[0], -jnp.inf)
    final, history = jax.lax.scan(advance, opening, densities[1:])
    start, path = jax.lax.scan(
        retreat, jnp.where(final[-1] > final[last], states[-1], last), history, reverse=True
    )
    return jnp.bincount(jnp.append(path, start), length=len(states))


def band_scores(frames: Frames, emissions: Emissions, boundaries: Array, pairs: int | None) -> Array:
    """(S, K): `Band.exit`, from the running sums that also give `Band.entry`."""
    length, first = len(frames.values), boundaries[:-1, :1]
    if pairs is None:
        running = jnp.pad(
            jnp.cumsum(_dense_densities(frames, emissions).T.astype(float), 1), ((0, 0), (1, 0))
        )
        ends, starts = (jnp.take_along_axis(running, at.clip(0, length), 1) for at in (boundaries[1:], first))
        return ends - starts
    states, times, offsets = _band_pairs(boundaries, pairs)
    voiced = frames.voiced[times]
    squares = (frames.values[times] - emissions.means[states]) ** 2 * emissions.half_precisions[states]
    counted = voiced[:, None] | (jnp.arange(frames.values.shape[1]) < emissions.shared)
    densities = emissions.constants[states, voiced.astype(int)] - jnp.sum(squares * counted, axis=1)
    running = jnp.pad(jnp.cumsum(jnp.where((times >= 0) & (times < length), densities, 0)), (1, 0))
    return running[offsets[:, None] + boundaries[1:] - first] - running[offsets, None]


def forward_backward(band: Band, durations: Durations) -> tuple[Array, Array]:
    """The boundaries' posteriors (S, K), and the duration moments (S, 2)."""
    lengths, scores = _segments(band, durations)

    def advance(before: Array, segment: Array) -> tuple[Array, Array]:
        terms = before[:, None] + segment
        best = jnp.maximum(terms.max(axis=0), -1e300)
        weights = jnp.exp(terms - best)
        total = weights.sum(axis=0)
        return best + jnp.log(total), weights / jnp.maximum(total, 1e-300)

    def retreat(ends: Array, shares: Array) -> tuple[Array, Array]:
        return shares @ ends, ends

    middle = _middle(band)
    shares = jax.lax.scan(advance, jnp.log(middle), scores)[1]
    ends = jax.lax.scan(retreat, middle, shares, reverse=True)[1]
    weighted = shares * ends[:, None] * lengths
    return ends, jnp.stack([weighted.sum(axis=(1, 2)), (weighted * lengths).sum(axis=(1, 2))], axis=1)


def best_durations(band: Band, durations: Durations) -> Array:
    scores = _segments(band, durations)[1]

    def advance(before: Array, segment: Array) -> tuple[Array, Array]:
        return jnp.max(before[:, None] + segment, axis=0), before

    def retreat(end: Array, state: tuple[Array, Array]) -> tuple[Array, Array]:
        before, segment = state
        return jnp.argmax(before + segment[:, end]), end

    history = jax.lax.scan(advance, jnp.log(_middle(band)), scores)[1]
    ends = jax.lax.scan(retreat, jnp.argmax(_middle(band)), (history, scores), reverse=True)[1]
    return jnp.diff(band.boundaries[1:, 0] + ends, prepend=0)


def expected_sums(band: Band, posteriors: Posteriors, values: Array, pairs: int | None) -> Array:
    size = band.entry.shape[1]
    started = jnp.pad(jnp.cumsum(posteriors.boundaries, axis=1), ((0, 0), (1, 0)))

    def occupancy(states: Array, times: Array) -> Array:
        begun, ended = (
            started[s, (times - band.boundaries[s, 0] + 1).clip(0, size)] for s in (states, states + 1)
        )
        return begun - ended

    if pairs is None:
        return occupancy(jnp.arange(len(band.entry))[:, None], jnp.arange(len(values))) @ values
    states, times, _ = _band_pairs(band.boundaries, pairs)
    weighted = occupancy(states, times)[:, None] * values[times]
    return jax.ops.segment_sum(weighted, states, len(band.entry), indices_are_sorted=True)


def _band_pairs(boundaries: Array, pairs: int) -> tuple[Array, Array, Array]:
    """Each pair's state and frame, and (S,) where each state's pairs begin."""
    counts = boundaries[1:, -1] - boundaries[:-1, 0]
    states, offsets = (
        jnp.repeat(jnp.arange(len(counts)), counts, total_repeat_length=pairs),
        counts.cumsum() - counts,
    )
    return states, boundaries[states, 0] + jnp.arange(pairs) - offsets[states], offsets


def _dense_densities(frames: Frames, emissions: Emissions) -> Array:
    """(T, S), by one matrix product in single precision."""
    counted = frames.voiced[:, None] | (jnp.arange(frames.values.shape[1]) < emissions.shared)
    values, means, precisions = frames.values * counted, emissions.means, emissions.half_precisions
    shared = jnp.arange(means.shape[1]) < emissions.shared
    offsets = jnp.stack([jnp.sum(means**2 * precisions * shared, 1), jnp.sum(means**2 * precisions, 1)], 1)
    constants = (emissions.constants - offsets).astype(values.dtype)
    products = jnp.hstack([values, values**2]) @ jnp.hstack([2 * means * precisions, -precisions]).T
    return products + jnp.where(frames.voiced[:, None], constants[:, 1], constants[:, 0])


def _segments(band: Band, durations: Durations) -> tuple[Array, Array]:
    """(S, K, K) each: the length and score of state s from start i to end j."""
    lengths = band.boundaries[1:, None, :] - band.boundaries[:-1, :, None]
    means, variances = (each[:, None, None] for each in durations)
    scores = band.exit[:, None] - band.entry[..., None] - 0.5 * (lengths - means) ** 2 / variances
    return lengths, jnp.where(lengths > 0, scores - 0.5 * jnp.log(2 * jnp.pi * variances), -jnp.inf)


def _middle(band: Band) -> Array:
    size = band.entry.shape[1]
    return jnp.zeros(size).at[size // 2].set(1.0)
