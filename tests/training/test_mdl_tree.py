import numpy as np
import pytest
from scipy.stats import norm

from clsa.alignment.moments import best_log_likelihood, moment_rows
from clsa.training.mdl_tree import SplitLimits, grow_tree

rng = np.random.default_rng(0)
ANSWERS = rng.random((2000, 12)) < 0.5
NOISE = rng.normal(size=(2000, 4))
SPEAKERS = np.arange(2000) % 4


def grown(values, answers=ANSWERS, min_speakers=1, present=None):
    moments = moment_rows(values, np.ones(len(values), dtype=bool) if present is None else present)
    return grow_tree(moments, answers, SPEAKERS, SplitLimits(1.0, 5, min_speakers, np.full(4, 1e-3)))


def test_finds_exactly_the_planted_splits():
    tree = grown(NOISE + (6 * ANSWERS[:, 7] + 2 * (ANSWERS[:, 7] & ANSWERS[:, 3]))[:, None])
    assert tree.question.tolist() == [7, 3, -1, -1, -1]
    assert tree.leaves(ANSWERS)[:, 0].tolist() == np.where(ANSWERS[:, 7], 2 - ANSWERS[:, 3], 0).tolist()


def test_noise_is_not_split():
    assert grown(NOISE).leaf_count == 1


def test_voicing_alone_is_reason_to_split():
    assert grown(NOISE, present=ANSWERS[:, 5]).question[0] == 5


def test_a_split_that_one_speaker_supports_is_refused():
    answers = (SPEAKERS == 2)[:, None]
    assert grown(NOISE + 5 * answers, answers, min_speakers=1).leaf_count == 2
    assert grown(NOISE + 5 * answers, answers, min_speakers=2).leaf_count == 1


def test_likelihood_from_moments_matches_the_frames():
    present, floor = ANSWERS[:, 0], np.array([4.0, 0.1, 0.1, 0.1])
    inside, weight = NOISE[present], present.mean()
    expected = norm.logpdf(inside, inside.mean(0), np.maximum(inside.var(0), floor) ** 0.5).sum()
    expected += np.log(np.where(present, weight, 1 - weight)).sum()
    assert best_log_likelihood(moment_rows(NOISE, present).sum(axis=0), floor) == pytest.approx(expected)
