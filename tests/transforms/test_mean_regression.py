from dataclasses import replace

import numpy as np
import pytest
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import Ridge

from clsa import load_voice
from clsa.transforms.mean_regression import RegressionSettings, kernel_coordinates, regressed_means
from clsa.transforms.statistics import scatter


@pytest.fixture(scope="module")
def stream():
    return load_voice("es").model().streams["spectrum"]


def regressed(stream, speakers_means, settings):
    """From 100 frames of every other leaf, which count as 50."""
    seen = np.arange(0, len(stream), 2)
    data = scatter(speakers_means[seen], seen, 3, np.full(len(seen), 100.0))
    return regressed_means(data, stream.means[seen], stream.means, stream, settings)


def test_a_planted_linear_speaker_is_recovered_at_unseen_leaves(stream):
    planted = stream.means.copy()
    planted[:, :40] = planted[:, :40] @ (np.eye(40) + 0.2 * np.eye(40, k=1)) + 0.3
    np.testing.assert_allclose(regressed(stream, planted, RegressionSettings(1e-6)), planted, atol=1e-4)


def test_matches_scikit_learns_ridge_then_kernel_ridge(stream):
    stream = replace(stream, means=stream.means - stream.speech_mean)
    deviations = np.sin(3 * stream.means[:, 1:2]) + 0 * stream.means
    standard = stream.means[:, :40] / np.average(stream.means[:, :40] ** 2, 0, stream.speech_occupancy) ** 0.5
    linear = Ridge(alpha=300 / 50).fit(standard[::2], deviations[::2, 0]).predict(standard)
    points = kernel_coordinates(stream.means, stream)
    kernel = KernelRidge(alpha=30 / 50, kernel="rbf", gamma=1 / 18).fit(
        points[::2], (deviations[:, 0] - linear)[::2]
    )

    found = regressed(stream, stream.means + deviations, RegressionSettings(300, 1e9, 30, 3))

    np.testing.assert_allclose(found[:, 0] - stream.means[:, 0], linear + kernel.predict(points), atol=1e-6)
