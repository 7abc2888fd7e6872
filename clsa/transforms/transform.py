"""A block-diagonal affine transform of features, o' = A o + b, and its effect on a model."""

from dataclasses import dataclass

import numpy as np

from clsa.runtime.arrays import Floats


@dataclass(frozen=True)
class Transform:
    """Takes a speaker's features to the model's space. Block n maps its d dimensions by `rows[n]` = [A b]."""

    rows: Floats  # (blocks, d, d + 1)

    @classmethod
    def shift(cls, bias: Floats, blocks: int) -> "Transform":
        size = len(bias) // blocks
        identity = np.broadcast_to(np.eye(size), (blocks, size, size))
        return cls(np.concatenate([identity, bias.reshape(blocks, size, 1)], axis=2))

    @property
    def matrices(self) -> Floats:
        return self.rows[:, :, :-1]

    @property
    def biases(self) -> Floats:
        return self.rows[:, :, -1]

    @property
    def log_determinant(self) -> float:
        return float(np.linalg.slogdet(self.matrices)[1].sum())

    def __call__(self, values: Floats) -> Floats:
        """(T, D) to (T, D)."""
        return _blockwise(self.matrices, values) + self.biases.ravel().astype(values.dtype)

    def then(self, other: "Transform") -> "Transform":
        rows = other.matrices @ self.rows
        rows[:, :, -1] += other.biases
        return Transform(rows)

    def inverse(self) -> "Transform":
        matrices = np.linalg.inv(self.matrices)
        return Transform(np.concatenate([matrices, -matrices @ self.biases[:, :, None]], axis=2))

    def adapted(self, means: Floats, variances: Floats) -> tuple[Floats, Floats]:
        """Gaussians (L, D) in the speaker's space: A^-1 (mean - b), and the diagonal of A^-1 variance A^-T."""
        inverse = self.inverse()
        return inverse(means), _blockwise(inverse.matrices**2, variances)


def _blockwise(matrices: Floats, values: Floats) -> Floats:
    blocks, size, _ = matrices.shape
    if size == 1:
        return values * matrices.ravel().astype(values.dtype)
    parts = values.reshape(len(values), blocks, size).transpose(1, 0, 2)
    return (parts @ matrices.transpose(0, 2, 1).astype(values.dtype)).transpose(1, 0, 2).reshape(values.shape)
