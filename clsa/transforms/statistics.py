"""What a transform is estimated from.

A speaker's frames are summed once, by the leaf they were aligned to (`Scatter`). The statistics of any
state mapping and any regression class are weighted sums of those (`row_statistics`).
"""

from dataclasses import dataclass

import numpy as np

from clsa.runtime.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Scatter:
    """sum_t x_t x_t^T of extended frames x = [o 1], for each block and each of the K leaves seen.

    The last row and column therefore hold the first-order sums, and the corner holds the frame count.
    """

    leaves: Ints  # (K,) rising
    products: Floats  # (K, blocks, d + 1, d + 1)

    @property
    def counts(self) -> Floats:
        """(K,)."""
        return self.products[:, 0, -1, -1]

    @property
    def sums(self) -> Floats:
        """(K, D)."""
        _, blocks, size, _ = self.products.shape
        return self.products[:, :, -1, :-1].reshape(len(self.leaves), blocks * (size - 1))

    @property
    def squares(self) -> Floats:
        """(K, D)."""
        return np.diagonal(self.products, axis1=2, axis2=3)[:, :, :-1].reshape(self.sums.shape)

    @property
    def mean(self) -> Floats:
        """(D,) of all frames."""
        return self.sums.sum(axis=0) / self.counts.sum()

    def select(self, chosen: Bools | Ints) -> "Scatter":
        return Scatter(self.leaves[chosen], self.products[chosen])

    def __add__(self, other: "Scatter") -> "Scatter":
        leaves = np.union1d(self.leaves, other.leaves)
        products = np.zeros((len(leaves), *self.products.shape[1:]))
        for part in (self, other):
            products[np.searchsorted(leaves, part.leaves)] += part.products
        return Scatter(leaves, products)


@dataclass(frozen=True)
class RowStatistics:
    """Gales (1998): Q(W) = count log|A| + sum_i (w_i k_i - w_i G_i w_i / 2) for the rows w_i of a block."""

    count: float
    quadratic: Floats  # G: (blocks, d, d + 1, d + 1)
    linear: Floats  # k: (blocks, d, d + 1)

    def __add__(self, other: "RowStatistics") -> "RowStatistics":
        return RowStatistics(
            self.count + other.count, self.quadratic + other.quadratic, self.linear + other.linear
        )


def scatter(values: Floats, leaves: Ints, blocks: int, weights: Floats | None = None) -> Scatter:
    """Sum frames (T, D) by their leaves (T,), each counting for its weight (T,)."""
    order = np.argsort(leaves, kind="stable")
    seen, starts = np.unique(leaves[order], return_index=True)
    size = values.shape[1] // blocks
    extended = np.ones((blocks, len(values), size + 1))
    extended[:, :, :size] = values[order].reshape(len(values), blocks, size).transpose(1, 0, 2)
    if weights is not None:
        extended *= np.sqrt(weights[order])[:, None]
    products = np.empty((len(seen), blocks, size + 1, size + 1))
    for product, part in zip(products, np.split(extended, starts[1:], axis=1), strict=False):
        np.matmul(part.transpose(0, 2, 1), part, out=product)
    return Scatter(seen, products)


def row_statistics(data: Scatter, means: Floats, variances: Floats) -> RowStatistics:
    """For frames whose k-th leaf is to be explained by Gaussian k of these (K, D).

    G_i = sum_k X_k / variance_ki and k_i = sum_k mean_ki x_k / variance_ki, with X and x the sums of order
    two and one.
    """
    count, blocks, extended, _ = data.products.shape
    shape = (count, blocks, extended - 1)
    precisions = (1 / variances).reshape(shape).transpose(1, 2, 0).copy()
    flat = data.products.reshape(count, blocks, extended**2).transpose(1, 0, 2)
    quadratic = (precisions @ flat).reshape(blocks, extended - 1, extended, extended)
    linear = (precisions * means.reshape(shape).transpose(1, 2, 0)) @ data.products[:, :, -1].transpose(
        1, 0, 2
    )
    return RowStatistics(float(data.counts.sum()), quadratic, linear)
