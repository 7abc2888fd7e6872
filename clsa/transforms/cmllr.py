"""Constrained maximum likelihood linear regression, row by row (Gales, 1998)."""

from functools import partial

import numpy as np

from clsa.runtime.accelerator import jax, jnp
from clsa.transforms.statistics import RowStatistics
from clsa.transforms.transform import Transform

SWEEPS = 20


def estimate_cmllr(statistics: RowStatistics, start: Transform, sweeps: int = SWEEPS) -> Transform:
    """Raise `objective` from `start`. Each sweep updates every row once, and none can lower it."""
    rows = solve_blocks(statistics.count, statistics.quadratic, statistics.linear, start.rows, sweeps)
    return Transform(np.asarray(rows))


def objective(statistics: RowStatistics, transform: Transform) -> float:
    """The data's log likelihood under the transform, up to a constant."""
    rows = transform.rows
    quadratic = np.einsum("bij,bijk,bik->", rows, statistics.quadratic, rows)
    return float(
        statistics.count * transform.log_determinant + np.sum(rows * statistics.linear) - quadratic / 2
    )


@partial(jax.jit, static_argnames="sweeps")
def solve_blocks(
    count: jax.typing.ArrayLike,
    quadratic: jax.typing.ArrayLike,
    linear: jax.typing.ArrayLike,
    start: jax.typing.ArrayLike,
    sweeps: int,
) -> jax.Array:
    """`estimate_cmllr` on bare arrays, for use inside other JAX code."""
    return jax.vmap(partial(_solve_block, count=count, sweeps=sweeps))(
        *map(jnp.asarray, (quadratic, linear, start))
    )


def _solve_block(
    quadratic: jax.Array, linear: jax.Array, start: jax.Array, count: jax.typing.ArrayLike, sweeps: int
) -> jax.Array:
    """Row i's optimum is w = (alpha p + k) G^-1, with p the row's cofactors and alpha the root of a quadratic."""
    size = start.shape[0]
    inverses = jnp.linalg.inv(quadratic)
    unconstrained = jnp.einsum("ijk,ik->ij", inverses, linear)

    def update_row(step: int, state: tuple[jax.Array, jax.Array]) -> tuple[jax.Array, jax.Array]:
        rows, matrix_inverse = state
        i = step % size
        cofactors = matrix_inverse[:, i]  # up to the determinant, which alpha absorbs
        direction = inverses[i, :, :size] @ cofactors
        a, b = cofactors @ direction[:size], cofactors @ unconstrained[i, :size]
        # Of the two roots, this one keeps the determinant's sign: a mirrored voice is never wanted.
        alpha = (jnp.sqrt(b * b + 4 * a * count) - b) / (2 * a)
        row = alpha * direction + unconstrained[i]
        change = (row - rows[i])[:size] @ matrix_inverse
        # Sherman-Morrison: one row changed, so the inverse changes by rank one.
        return rows.at[i].set(row), matrix_inverse - jnp.outer(cofactors, change) / (1 + change[i])

    return jax.lax.fori_loop(0, sweeps * size, update_row, (start, jnp.linalg.inv(start[:, :size])))[0]
