"""Beam Viterbi search through a loop of tokens. It takes a matrix of log densities, and knows no Gaussians."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from clsa.runtime.arrays import Floats, Ints
from clsa.runtime.compiler import njit


class Graph(NamedTuple):
    """V tokens, each a left-to-right chain of nodes, N in all. All weights are logarithms."""

    starts: Ints  # (V + 1,) each token's first node
    states: Ints  # (N,) each node's column among the densities
    stay: Floats  # (N,)
    leave: Floats  # (N,) to the next node, or out of the token
    links: Floats  # (V, V) from the row's token to the column's
    initial: Floats  # (V,)
    final: Floats  # (V,)


class Path(NamedTuple):
    score: float  # -inf, with nothing else, if no token fits into the frames
    tokens: Ints  # (K,)
    starts: Ints  # (K,) each token's first frame
    states: Ints  # (T,)


def token_loop(token_states: Sequence[Ints], leaving: Floats, links: Floats, edge: int) -> Graph:
    """Any token may follow any. An utterance begins and ends as if beside the token `edge`, or with it."""
    states = np.concatenate(token_states)
    starts = np.cumsum([0, *map(len, token_states)])
    initial, final = links[edge].copy(), links[:, edge].copy()
    initial[edge] = final[edge] = 0.0
    return Graph(starts, states, np.log1p(-leaving[states]), np.log(leaving[states]), links, initial, final)


def best_path(densities: Floats, graph: Graph, beam: float = np.inf) -> Path:
    """From log densities (T, S). What falls `beam` nats behind the best of its frame is dropped."""
    score, nodes, entered = _viterbi(densities, graph, beam)
    if score == -np.inf:
        # The beam may have dropped every path that finishes a token on the last frame.
        return best_path(densities, graph) if beam < np.inf else Path(score, *[np.empty(0, int)] * 3)
    starts = np.flatnonzero(entered)
    return Path(score, np.searchsorted(graph.starts, nodes[starts]), starts, graph.states[nodes])


@njit(cache=True, nogil=True)
def _viterbi(densities: Floats, graph: Graph, beam: float) -> tuple[float, Ints, Ints]:
    """The best score, the node of each frame, and whether a token starts at it."""
    starts, states, stay, leave, links, initial, final = graph
    length, tokens = len(densities), len(initial)
    scores = np.full(len(states), -np.inf)
    moved = np.empty((length, len(states)), np.bool_)
    exits = np.full((length, tokens), -np.inf)
    active = np.zeros(tokens, np.bool_)
    entries, floor = initial.copy(), -np.inf
    for t in range(length):
        row, moves, best = densities[t], moved[t], -np.inf
        for token in range(tokens):
            arriving = entries[token]
            if not active[token] and arriving < floor:
                continue
            peak = -np.inf
            for node in range(starts[token], starts[token + 1]):
                before = scores[node] if active[token] else -np.inf
                staying = before + stay[node]
                moves[node] = arriving > staying
                scores[node] = max(arriving, staying) + row[states[node]]
                peak = max(peak, scores[node])
                arriving = before + leave[node]
            best = max(best, peak)
            active[token] = peak >= best - beam
            last = starts[token + 1] - 1
            if active[token]:
                exits[t, token] = scores[last] + leave[last]
        floor = best - beam
        _enter(exits[t], links, floor, entries)

    nodes, entered = np.zeros(length, np.int64), np.zeros(length, np.int64)
    token = int(np.argmax(exits[length - 1] + final))
    total = exits[length - 1, token] + final[token]
    node = starts[token + 1] - 1
    for t in range(length - 1 if total > -np.inf else -1, -1, -1):
        nodes[t] = node
        if moved[t, node] and node == starts[token]:
            entered[t] = 1
            token = int(np.argmax(exits[t - 1] + links[:, token]))
            node = starts[token + 1] - 1
        elif moved[t, node]:
            node -= 1
    return total, nodes, entered


@njit(cache=True, nogil=True)
def _enter(exits: Floats, links: Floats, floor: float, entries: Floats) -> None:
    """entries[w] = max_v exits[v] + links[v, w], over the exits within the beam. The trace back finds v again."""
    entries[:] = -np.inf
    for token in range(len(exits)):
        if exits[token] > floor:
            score, row = exits[token], links[token]
            for following in range(len(entries)):
                reached = score + row[following]
                entries[following] = reached if reached > entries[following] else entries[following]
        else:
            exits[token] = -np.inf
