import numpy as np
import pytest

from clsa.recognition.search import best_path, token_loop


def random_graph(rng, tokens=3, states=4):
    chains = [rng.integers(states, size=rng.integers(1, 4)) for _ in range(tokens)]
    return token_loop(chains, rng.uniform(0.1, 0.9, states), rng.normal(-1, 1, (tokens, tokens)), edge=0)


def every_path(densities, graph):
    """(score, tokens, their first frames, states) of each path, by recursion over the frames."""

    def onwards(score, tokens, starts, states, node):
        score, states = score + densities[len(states), graph.states[node]], [*states, graph.states[node]]
        at_end = node == graph.starts[tokens[-1] + 1] - 1
        if len(states) == len(densities):
            if at_end:
                yield score + graph.leave[node] + graph.final[tokens[-1]], tokens, starts, states
            return
        yield from onwards(score + graph.stay[node], tokens, starts, states, node)
        score += graph.leave[node]
        if not at_end:
            yield from onwards(score, tokens, starts, states, node + 1)
        for token, link in enumerate(graph.links[tokens[-1]] if at_end else ()):
            yield from onwards(
                score + link, [*tokens, token], [*starts, len(states)], states, graph.starts[token]
            )

    for token, score in enumerate(graph.initial):
        yield from onwards(score, [token], [0], [], graph.starts[token])


@pytest.mark.parametrize("seed", range(60))
def test_the_search_finds_what_exhaustive_search_finds(seed):
    rng = np.random.default_rng(seed)
    graph, densities = random_graph(rng), rng.normal(0, 2, (rng.integers(3, 8), 4)).astype(np.float32)
    paths = list(every_path(densities.astype(float), graph))
    top = max(path[0] for path in paths)
    found = best_path(densities, graph)
    assert found.score == pytest.approx(top)
    assert [part.tolist() for part in found[1:]] in [list(path[1:]) for path in paths if path[0] > top - 1e-9]


@pytest.mark.parametrize("beam", [0.5, 3.0, 6.0])
def test_a_narrow_beam_still_returns_a_real_path_with_its_own_score(beam):
    rng = np.random.default_rng(1)
    for _ in range(20):
        graph, densities = random_graph(rng), rng.normal(0, 2, (6, 4)).astype(np.float32)
        found = best_path(densities, graph, beam)
        same = [part.tolist() for part in found[1:]]
        scores = [path[0] for path in every_path(densities.astype(float), graph) if list(path[1:]) == same]
        assert np.isclose(scores, found.score).any()


def test_too_few_frames_give_no_path():
    graph = token_loop([np.arange(3)], np.full(3, 0.5), np.zeros((1, 1)), edge=0)
    found = best_path(np.zeros((2, 3), np.float32), graph, beam=10.0)
    assert found.score == -np.inf and not len(found.tokens)
