"""Decision trees that tie contexts to leaves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from clsa.runtime.arrays import Bools, Ints


@dataclass(frozen=True)
class Forest:
    """Several binary trees in one table of nodes, where parents come before their children.

    An inner node has a question and two children. A terminal node has question -1 and a `leaf`: a row of
    its stream's distributions. What does not apply is -1.
    """

    roots: Ints  # (trees,)
    question: Ints  # (nodes,)
    yes: Ints
    no: Ints
    leaf: Ints

    def leaves(self, answers: Bools) -> Ints:
        """(phones, questions) to the leaf that each phone reaches in each tree: (phones, trees)."""
        nodes = np.tile(self.roots, len(answers))
        moving = np.flatnonzero(self.question[nodes] >= 0)
        while len(moving):
            at = nodes[moving]
            at = np.where(answers[moving // len(self.roots), self.question[at]], self.yes[at], self.no[at])
            nodes[moving] = at
            moving = moving[self.question[at] >= 0]
        return self.leaf[nodes].reshape(len(answers), len(self.roots))

    @property
    def leaf_count(self) -> int:
        return int(self.leaf.max()) + 1

    @property
    def parents(self) -> Ints:
        """(nodes,), -1 for roots."""
        parents = np.full(len(self.question), -1)
        inner = np.flatnonzero(self.question >= 0)
        parents[self.yes[inner]] = parents[self.no[inner]] = inner
        return parents

    @property
    def tree_of_leaf(self) -> Ints:
        """(leaves,)."""
        tree = np.zeros(len(self.question), dtype=int)
        tree[self.roots] = np.arange(len(self.roots))
        for node, parent in enumerate(self.parents.tolist()):
            if parent >= 0:
                tree[node] = tree[parent]
        terminal = self.question < 0
        result = np.zeros(self.leaf_count, dtype=int)
        result[self.leaf[terminal]] = tree[terminal]
        return result

    def check(self, question_count: int) -> None:
        """Raise ValueError unless every walk ends at a leaf."""
        columns = (self.roots, self.question, self.yes, self.no, self.leaf)
        if any(c.ndim != 1 or c.dtype.kind != "i" for c in columns) or len({len(c) for c in columns[1:]}) > 1:
            raise ValueError("a tree's arrays do not match")
        nodes = np.arange(len(self.question))
        inner = self.question >= 0
        reached = np.concatenate([self.roots, self.yes[inner], self.no[inner]])
        if not np.array_equal(np.sort(reached), nodes) or np.any(
            np.minimum(self.yes, self.no)[inner] <= nodes[inner]
        ):
            raise ValueError("a tree's nodes do not form a tree")
        if self.question.max() >= question_count or self.leaf[~inner].min() < 0:
            raise ValueError("a tree names a question or leaf that does not exist")


class TreeBuilder:
    """Grows one tree from its root, node 0."""

    def __init__(self) -> None:
        self._nodes = [[-1, -1, -1]]

    def split(self, node: int, question: int) -> tuple[int, int]:
        """Returns the yes and no children."""
        yes, no = len(self._nodes), len(self._nodes) + 1
        self._nodes[node] = [question, yes, no]
        self._nodes += [[-1, -1, -1], [-1, -1, -1]]
        return yes, no

    def build(self) -> Forest:
        """Leaves are numbered in the order of their nodes."""
        question, yes, no = np.array(self._nodes).T
        leaf = np.where(question < 0, np.cumsum(question < 0) - 1, -1)
        return Forest(np.array([0]), question, yes, no, leaf)


def joined(forests: Sequence[Forest]) -> Forest:
    """One forest, with nodes and leaves renumbered in order."""
    first_nodes = np.cumsum([0] + [len(forest.question) for forest in forests])
    first_leaves = np.cumsum([0] + [forest.leaf_count for forest in forests])

    def column(name: str, offsets: Ints) -> Ints:
        parts = [getattr(forest, name) for forest in forests]
        return np.concatenate([np.where(p < 0, -1, p + o) for p, o in zip(parts, offsets, strict=False)])

    return Forest(
        roots=column("roots", first_nodes),
        question=np.concatenate([forest.question for forest in forests]),
        yes=column("yes", first_nodes),
        no=column("no", first_nodes),
        leaf=column("leaf", first_leaves),
    )
