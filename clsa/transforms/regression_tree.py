"""Regression class trees: which of a stream's Gaussians share a transform."""

from dataclasses import dataclass

import numpy as np

from clsa.model.stream import Stream
from clsa.runtime.arrays import Bools, Ints


@dataclass(frozen=True)
class RegressionTree:
    """A parent array. Node 0 is the root, and parents come before their children."""

    parents: Ints  # (nodes,), -1 for the root
    classes: Ints  # (leaves of the stream,) the terminal node that each belongs to

    def members(self, node: int) -> Bools:
        """(leaves of the stream,) those at or under this node."""
        under = np.zeros(len(self.parents), dtype=bool)
        under[node] = True
        for child in range(node + 1, len(self.parents)):
            under[child] = under[self.parents[child]]
        return under[self.classes]


def global_tree(stream: Stream) -> RegressionTree:
    return RegressionTree(np.array([-1]), np.zeros(len(stream), dtype=int))


def tying_tree(stream: Stream) -> RegressionTree:
    """The decision trees that tie the states, under one new root (Yamagishi et al., 2004)."""
    forest = stream.forest
    terminal = np.flatnonzero(forest.question < 0)
    classes = np.zeros(len(stream), dtype=int)
    classes[forest.leaf[terminal]] = terminal + 1
    return RegressionTree(np.concatenate([[-1], forest.parents + 1]), classes)


def clustered_tree(stream: Stream, class_count: int) -> RegressionTree:
    """Split the most scattered class in two by k-means on the means, until there are `class_count`."""
    from sklearn.cluster import KMeans

    points = stream.means / np.sqrt(stream.speech_variance)
    weights = stream.occupancy + 1e-3
    parents, classes = [-1], np.zeros(len(stream), dtype=int)

    def scatter_of(node: int) -> float:
        inside = classes == node
        centre = np.average(points[inside], axis=0, weights=weights[inside])
        return float(weights[inside] @ np.sum((points[inside] - centre) ** 2, axis=1))

    for _ in range(class_count - 1):
        node = int(max(np.unique(classes), key=scatter_of))
        if scatter_of(node) < 1e-9:
            break
        inside = classes == node
        halves = KMeans(2, n_init=2, random_state=0).fit_predict(
            points[inside], sample_weight=weights[inside]
        )
        classes[inside] = len(parents) + halves
        parents += [node, node]
    return RegressionTree(np.array(parents), classes)
