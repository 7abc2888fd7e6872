from itertools import combinations

import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import norm

from clsa.alignment import hsmm
from clsa.alignment.emissions import Frames, make_emissions, single


def enumerated(seed, start, radius):
    """A random problem, and the score of each of its segmentations by definition."""
    rng = np.random.default_rng(seed)
    states, length = len(start), sum(start)
    values, voiced = single(rng.normal(size=(length, 3))), rng.random(length) > 0.4
    means, variances = rng.normal(size=(states, 3)), rng.uniform(0.5, 2, (states, 3))
    weights = rng.uniform(0.1, 0.9, states)
    durations = hsmm.Durations(rng.uniform(1, 5, states), rng.uniform(0.5, 4, states))
    each = norm.logpdf(values[:, None], means, np.sqrt(variances))
    density = np.where(
        voiced[:, None], np.log(weights) + each.sum(2), np.log(1 - weights) + each[..., :2].sum(2)
    )
    cuts = [
        c for c in combinations(range(1, length), states - 1) if max(abs(c - np.cumsum(start)[:-1])) <= radius
    ]
    lengths = np.array([np.diff([0, *c, length]) for c in cuts])
    paths = np.array([np.repeat(np.arange(states), row) for row in lengths])
    scores = density[np.arange(length), paths].sum(1)
    scores += norm.logpdf(lengths, durations.means, np.sqrt(durations.variances)).sum(1)
    band = hsmm.make_band(
        Frames(values, voiced), make_emissions(means, variances, weights, 2), np.array(start), radius
    )
    return band, durations, values.astype(float), lengths, paths, scores


CASES = [
    (0, [3, 3, 3, 3], 12),
    (1, [1, 1, 1, 9], 12),
    (2, [2, 4, 1, 3, 3], 2),
    (3, [4, 2, 5], 0),
    (4, [1, 1, 1], 3),
]


@pytest.mark.parametrize("case", CASES)
def test_forward_backward_matches_every_segmentation_summed(case):
    band, durations, values, lengths, paths, scores = enumerated(*case)
    weights = np.exp(scores - logsumexp(scores))
    occupancy = np.array([weights @ (paths == state) for state in range(lengths.shape[1])])

    result = hsmm.forward_backward(band, durations)

    assert result.log_likelihood == pytest.approx(logsumexp(scores), abs=1e-4)
    np.testing.assert_allclose(
        result.duration_moments.T, [weights @ lengths, weights @ lengths**2], atol=1e-4
    )
    np.testing.assert_allclose(hsmm.expected_sums(band, result, values), occupancy @ values, atol=1e-4)


@pytest.mark.parametrize("case", CASES)
def test_viterbi_finds_the_best_segmentation(case):
    band, durations, _, lengths, _, scores = enumerated(*case)
    found, score = hsmm.best_durations(band, durations)
    assert found.tolist() == lengths[scores.argmax()].tolist()
    assert score == pytest.approx(scores.max(), abs=1e-4)
