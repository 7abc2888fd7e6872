"""Growing one decision tree by likelihood, stopped by minimum description length (Shinoda and Watanabe)."""

from dataclasses import dataclass

import numpy as np

from clsa.alignment.moments import best_log_likelihood
from clsa.model.tree import Forest, TreeBuilder
from clsa.runtime.arrays import Bools, Floats, Ints

_BLOCK = 4096


@dataclass(frozen=True)
class SplitLimits:
    mdl_factor: float
    min_contexts: int  # on each side
    min_speakers: int  # on each side; a split that one speaker supports models that speaker
    variance_floor: Floats  # (D,)


def grow_tree(moments: Floats, answers: Bools, speakers: Ints, limits: SplitLimits) -> Forest:
    """Cluster N contexts, given their moments (N, 2 + 2D), answers (N, Q) and speakers (N,) numbered from 0.

    A node splits when that gains more log likelihood than the added leaf costs to describe, which is
    factor x D x ln(frames at the root).
    """
    groups = int(speakers.max()) + 1
    cost = limits.mdl_factor * (moments.shape[1] - 2) / 2 * np.log(max(moments[:, 0].sum(dtype=float), 2))

    def yes_sums(rows: Ints, questions: Ints) -> Floats:
        """(questions + 1, speakers + moments): contexts of each speaker, and moments. The last row is of all."""
        sums = np.zeros((len(questions) + 1, groups + moments.shape[1]))
        for first in range(0, len(rows), _BLOCK):
            block = rows[first : first + _BLOCK]
            columns = np.hstack([speakers[block, None] == np.arange(groups), moments[block]], dtype=float)
            sums[:-1] += answers[block].take(questions, axis=1).T.astype(float) @ columns
            sums[-1] += columns.sum(axis=0)
        return sums

    def supported(sums: Floats) -> Bools:
        contexts = sums[:, :groups]
        return (contexts.sum(axis=1) >= limits.min_contexts) & (
            np.sum(contexts > 0, axis=1) >= limits.min_speakers
        )

    builder = TreeBuilder()
    everything = np.arange(len(moments)), np.arange(answers.shape[1])
    pending = [(0, *everything, yes_sums(*everything))]
    while pending:
        node, rows, questions, sums = pending.pop()
        # A question without support here has none further down either.
        usable = supported(sums[:-1]) & supported(sums[-1] - sums[:-1])
        questions, sums = questions[usable], sums[np.append(usable, True)]
        if not len(questions):
            continue
        yes, whole = sums[:-1, groups:], sums[-1, groups:]
        split = best_log_likelihood(yes, limits.variance_floor) + best_log_likelihood(
            whole - yes, limits.variance_floor
        )
        gains = split - best_log_likelihood(whole, limits.variance_floor)
        # Of questions that split alike, take the first, whatever rounding says.
        best = int(np.argmax(gains >= gains.max() - 1e-4))
        if gains[best] <= cost:
            continue
        says_yes = answers[rows, questions[best]]
        children = zip(
            builder.split(node, int(questions[best])), (rows[says_yes], rows[~says_yes]), strict=True
        )
        small, large = sorted(children, key=lambda child: len(child[1]))
        small_sums = yes_sums(small[1], questions)
        pending += [(*large, questions, sums - small_sums), (*small, questions, small_sums)]
    return builder.build()
