from itertools import combinations, product

import numpy as np
import pytest
from scipy.stats import norm

from clsa.alignment import hmm
from clsa.alignment.emissions import Frames, make_emissions, single

IS_PAUSE = np.array([1, 1, 0, 0, 1, 1, 0, 1, 1], dtype=bool)


def search(values, means, is_pause, leaving, floor, **limits):
    emissions = make_emissions(means[:, None], np.ones((len(means), 1)), np.full(len(means), 0.5), 1)
    frames = Frames(single(values[:, None]), np.ones(len(values), dtype=bool))
    return hmm.best_path(
        frames, emissions, hmm.Topology(np.log(1 - leaving), np.log(leaving), is_pause), floor, **limits
    )


@pytest.mark.parametrize("seed", range(12))
def test_viterbi_matches_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    length = rng.integers(3, 12)
    values, means, leaving = rng.normal(0, 2, length), rng.normal(0, 2, 9), rng.uniform(0.2, 0.8, 9)
    floor = rng.uniform(-8, -1, length)
    density = norm.logpdf(values[:, None], means) + np.log(0.5)
    density[:, IS_PAUSE] = np.maximum(density[:, IS_PAUSE], floor[:, None])
    candidates = []
    for first, middle, last in product([[], [0, 1]], [[], [4, 5]], [[], [7, 8]]):
        states = [*first, 2, 3, *middle, 6, *last]
        for cuts in combinations(range(1, length), len(states) - 1):
            path = np.repeat(states, np.diff([0, *cuts, length]))
            moves = np.where(np.diff(path) > 0, leaving[path[:-1]], 1 - leaving[path[:-1]])
            candidates.append((density[np.arange(length), path].sum() + np.log(moves).sum(), path.tolist()))
    best, path = max(candidates)

    durations, score = search(values, means, IS_PAUSE, leaving, floor)

    assert score == pytest.approx(best, abs=1e-4)
    assert durations.tolist() == np.bincount(path, minlength=9).tolist()


def test_a_narrow_beam_follows_a_long_planted_path():
    rng = np.random.default_rng(0)
    is_pause = np.tile([True] * 2 + [False] * 6, 100)
    planted = rng.integers(1, 6, 800) * (~is_pause | np.repeat(rng.random(100) < 0.5, 8))
    means = np.arange(800) % 11 * 10.0
    values = np.repeat(means, planted)
    durations, _ = search(
        values, means, is_pause, np.full(800, 0.3), np.full(len(values), -1e9), max_active=30
    )
    assert durations.tolist() == planted.tolist()


def test_too_few_frames_have_no_path():
    assert search(np.zeros(2), np.zeros(9), IS_PAUSE, np.full(9, 0.5), np.zeros(2))[1] == -np.inf
