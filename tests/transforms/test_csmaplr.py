import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import norm

from clsa.model.stream import Stream
from clsa.model.tree import TreeBuilder
from clsa.transforms.cmllr import estimate_cmllr, objective
from clsa.transforms.csmaplr import CsmaplrSettings, estimate_csmaplr, estimate_map
from clsa.transforms.prior import PriorSettings
from clsa.transforms.regression_tree import RegressionTree, clustered_tree, global_tree, tying_tree
from clsa.transforms.statistics import row_statistics, scatter
from clsa.transforms.transform import Transform

LEAVES, BLOCKS, SIZE = 16, 2, 3
IDENTITY = Transform.shift(np.zeros(BLOCKS * SIZE), BLOCKS)
HALVES = RegressionTree(np.array([-1, 0, 0]), np.repeat([1, 2], LEAVES // 2))


def make_stream():
    rng, builder = np.random.default_rng(0), TreeBuilder()
    for node in range(LEAVES - 1):
        builder.split(node, 0)
    means, variances = rng.normal(0, 2, (LEAVES, 6)), rng.uniform(0.3, 1.5, (LEAVES, 6))
    return Stream(builder.build(), means, variances, np.ones(LEAVES), np.ones(LEAVES), np.zeros((LEAVES, 21)))


STREAM = make_stream()


def planted(seed):
    return Transform(IDENTITY.rows + np.random.default_rng(seed).normal(0, 0.2, IDENTITY.rows.shape))


def speaker(transform, frames, leaves=range(LEAVES)):
    rng = np.random.default_rng(frames)
    chosen = rng.choice(leaves, frames)
    return transform.inverse()(rng.normal(STREAM.means[chosen], STREAM.variances[chosen] ** 0.5)), chosen


def statistics(values, leaves, weights=None):
    data = scatter(values, leaves, BLOCKS, weights)
    return row_statistics(data, STREAM.means[data.leaves], STREAM.variances[data.leaves])


def log_likelihood(transform, values, leaves):
    densities = norm.logpdf(transform(values), STREAM.means[leaves], STREAM.variances[leaves] ** 0.5)
    return densities.sum() + len(values) * transform.log_determinant


def test_cmllr_recovers_a_known_transform():
    found = estimate_cmllr(statistics(*speaker(planted(1), 100_000)), IDENTITY)
    np.testing.assert_allclose(found.rows, planted(1).rows, atol=0.02)


def test_cmllr_reaches_the_optimum_that_a_general_optimiser_finds():
    values, leaves = speaker(planted(1), 200)
    found = estimate_cmllr(statistics(values, leaves), IDENTITY)
    best = minimize(
        lambda x: -log_likelihood(Transform(x.reshape(2, 3, 4)), values, leaves), IDENTITY.rows.ravel()
    )
    np.testing.assert_allclose(found.rows.ravel(), best.x, atol=1e-4)
    again = estimate_cmllr(statistics(found(values), leaves), IDENTITY)
    np.testing.assert_allclose(again.rows, IDENTITY.rows, atol=1e-6)


def test_the_objective_is_the_log_likelihood_up_to_a_constant():
    values, leaves = speaker(planted(1), 300)
    gain = objective(statistics(values, leaves), planted(2)) - objective(statistics(values, leaves), IDENTITY)
    assert gain == pytest.approx(
        log_likelihood(planted(2), values, leaves) - log_likelihood(IDENTITY, values, leaves)
    )


def test_a_frames_weight_counts_it_that_often():
    values, leaves = speaker(planted(1), 40)
    repeats = np.arange(40) % 3
    weighted, repeated = (
        statistics(values, leaves, repeats),
        statistics(values.repeat(repeats, 0), leaves.repeat(repeats)),
    )
    np.testing.assert_allclose(weighted.quadratic, repeated.quadratic)
    np.testing.assert_allclose(weighted.linear, repeated.linear)


def test_adapted_gaussians_are_those_of_the_speakers_frames():
    values, _ = speaker(planted(1), 200_000, leaves=[3])
    means, variances = planted(1).adapted(STREAM.means[3:4], STREAM.variances[3:4])
    np.testing.assert_allclose(means[0], values.mean(axis=0), atol=0.02)
    np.testing.assert_allclose(variances[0], values.var(axis=0), rtol=0.02)


def map_estimate(values, leaves, centre, weight=1.0, structure="block"):
    gathered = statistics(values, leaves, np.full(len(values), weight))
    return estimate_map(
        gathered, centre, values.mean(axis=0), STREAM.speech_variance, PriorSettings(structure=structure)
    )


def test_the_map_estimate_goes_from_its_prior_to_cmllr_as_data_grows():
    values, leaves = speaker(planted(1), 1000)
    cmllr = estimate_cmllr(statistics(values, leaves), IDENTITY)
    np.testing.assert_allclose(
        map_estimate(values, leaves, planted(2), 1e-9).rows, planted(2).rows, atol=1e-4
    )
    np.testing.assert_allclose(map_estimate(values, leaves, planted(2), 1e5).rows, cmllr.rows, atol=1e-4)


@pytest.mark.parametrize(("structure", "free"), [("bias", np.zeros((3, 3))), ("diagonal", np.eye(3))])
def test_a_structure_moves_only_its_own_elements(structure, free):
    found = map_estimate(*speaker(planted(1), 1000), IDENTITY, structure=structure)
    assert ((np.abs(found.matrices - np.eye(3)) > 1e-5) == free).all()


def two_classes(first_frames, second_frames):
    first, second = (
        speaker(planted(1), first_frames, range(8)),
        speaker(planted(2), second_frames, range(8, 16)),
    )
    data = scatter(*first, BLOCKS) + scatter(*second, BLOCKS)
    return estimate_csmaplr(data, data.leaves, STREAM, HALVES, CsmaplrSettings(PriorSettings(30.0), 500))


def test_csmaplr_gives_each_class_its_own_transform_with_plenty_of_data():
    found = two_classes(100_000, 100_001)
    for leaf, seed in ((0, 1), (15, 2)):
        np.testing.assert_allclose(found.transforms[found.chosen[leaf]].rows, planted(seed).rows, atol=0.03)


def test_a_class_with_little_data_takes_its_parents_transform():
    assert two_classes(5000, 100).chosen[[0, 15]].tolist() == [1, 0]


def test_no_data_leaves_the_model_as_it_was():
    data = scatter(np.zeros((0, 6)), np.zeros(0, dtype=int), BLOCKS)
    found = estimate_csmaplr(data, data.leaves, STREAM, global_tree(STREAM), CsmaplrSettings())
    np.testing.assert_allclose(found.adapted_stream(STREAM).means, STREAM.means)


def test_the_tying_tree_follows_the_decision_tree():
    tree = tying_tree(STREAM)
    assert tree.members(0).all()
    assert np.flatnonzero(tree.members(2)).tolist() == list(range(8))


def test_clustering_finds_planted_groups():
    means = np.repeat([[0.0], [50.0], [100.0], [400.0]], 4, axis=0) + STREAM.means
    stream = Stream(
        STREAM.forest, means, STREAM.variances, STREAM.weights, STREAM.occupancy, STREAM.category_shares
    )
    classes = clustered_tree(stream, 4).classes.reshape(4, 4)
    assert (classes == classes[:, :1]).all()
    assert len(set(classes[:, 0])) == 4
