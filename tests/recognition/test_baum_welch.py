import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import norm

from clsa.recognition.baum_welch import (
    BaumWelchSettings,
    Example,
    expect,
    make_chain,
    maximise,
    train_recogniser,
)
from clsa.recognition.forward_backward import posteriors
from clsa.recognition.mixtures import Mixtures, moments_of
from clsa.recognition.starts import flat_start


def test_posteriors_are_the_sums_over_every_path(planted):
    states, chain = make_chain(planted, [[1], [1]])
    densities = np.random.default_rng(0).uniform(0.1, 1, (10, len(states))).astype(np.float32)
    paths = [([node], chain.initial[node]) for node in np.flatnonzero(chain.initial)]
    for _ in densities[1:]:
        moves = ((0, chain.stay), (1, chain.step), (chain.reach, chain.skip))
        paths = [([*p, p[-1] + by], w * of[p[-1]]) for p, w in paths for by, of in moves if of[p[-1]] > 0]
    expected, frames = np.zeros(densities.shape), np.arange(len(densities))
    for nodes, weight in paths:
        columns = chain.columns[nodes]
        expected[frames, columns] += (
            weight * chain.final[nodes[-1]] * densities[frames, columns].prod(dtype=float)
        )
    found, log_likelihood = posteriors(densities, chain)
    assert log_likelihood == pytest.approx(np.log(expected[0].sum()))
    np.testing.assert_allclose(found, expected / expected[0].sum(), atol=1e-6)


def test_a_chain_is_a_distribution(planted):
    _, chain = make_chain(planted, [[1, 2], [3], [1]])
    np.testing.assert_allclose(chain.stay + chain.step + chain.skip + chain.final, 1)
    assert chain.initial.sum() == 1 and chain.step.min() >= 0 and chain.step[-1] == 0


def test_mixture_densities_agree_with_scipy():
    rng = np.random.default_rng(0)
    weights = np.array([[0.3, 1.0], [0.7, 0.0]])
    mixtures = Mixtures(weights, rng.normal(size=(2, 2, 4)), rng.uniform(0.5, 2, (2, 2, 4)))
    frames = rng.normal(size=(300, 4))
    each = norm.logpdf(frames[:, None, None], mixtures.means, np.sqrt(mixtures.variances)).sum(axis=3)
    np.testing.assert_allclose(
        mixtures.log_densities(moments_of(frames)), logsumexp(each, 1, weights), atol=1e-4
    )


def test_splitting_keeps_each_state_s_weight_and_mean(planted):
    wanted = np.arange(12) % 4 + 1
    split = planted.mixtures.split(wanted)
    assert np.count_nonzero(split.weights, axis=0).tolist() == wanted.tolist()
    np.testing.assert_allclose(split.weights.sum(axis=0), 1)
    np.testing.assert_allclose(split.merged()[0], planted.mixtures.means[0])


def test_a_flat_start_finds_the_planted_model(planted, sampled):
    start = flat_start(planted.vocabulary, sampled, planted.bigram)
    trained = train_recogniser(start, sampled, BaumWelchSettings(first_iterations=15, components=1))
    np.testing.assert_allclose(trained.mixtures.means[0, 3:], planted.mixtures.means[0, 3:], atol=0.25)
    np.testing.assert_allclose(trained.leaving[3:], planted.leaving[3:], atol=0.1)


def test_likelihood_rises_with_every_iteration(planted, sampled):
    model = start = flat_start(planted.vocabulary, sampled, planted.bigram)
    history = []
    for _ in range(5):
        expected = expect(model, sampled)
        history.append(expected.log_likelihood)
        model = maximise(model, expected, start, 1e-3, np.zeros(6))
    assert (np.diff(history) > 0).all()


def test_split_mixtures_find_two_kinds_of_speaker(planted, sampled):
    shifted = [each._replace(frames=each.frames + (-0.6, 0.6)[i % 2]) for i, each in enumerate(sampled)]
    settings = BaumWelchSettings(first_iterations=2, iterations=10, components=2, prior_frames=1.0)
    means = train_recogniser(planted, shifted, settings).mixtures.means[:, 3:]
    assert np.median(np.abs(means[0] - means[1])) == pytest.approx(1.2, abs=0.1)


def test_a_recording_too_short_for_its_text_adds_nothing(planted, sampled):
    assert not expect(planted, [Example(sampled[0].frames[:5], [[1, 2, 3]])]).moments.any()
