import numpy as np
from scipy.stats import norm

from clsa.mapping.kld import Gaussians, multi_space_kld, symmetric_kld

rng = np.random.default_rng(0)
FIRST, SECOND = (Gaussians(rng.normal(size=(n, 3)), rng.uniform(0.5, 2, (n, 3))) for n in (3, 2))


def sampled(first, first_voiced, second, second_voiced):
    """KL(p || q) for every pair, as the mean log ratio over draws from p."""
    result = np.zeros((len(first_voiced), len(second_voiced)))
    for i, j in np.ndindex(result.shape):
        p, q = (
            norm(first.means[i], first.variances[i] ** 0.5),
            norm(second.means[j], second.variances[j] ** 0.5),
        )
        w, v = first_voiced[i], second_voiced[j]
        draws = p.rvs((100_000, 3), random_state=i)
        ratios = (p.logpdf(draws) - q.logpdf(draws)).sum(axis=1) + np.log(w / v)
        ratios[np.random.default_rng(j).random(len(draws)) >= w] = np.log((1 - w) / (1 - v)) if w < 1 else 0
        result[i, j] = ratios.mean()
    return result


def test_symmetric_kld_matches_sampling():
    expected = sampled(FIRST, [1] * 3, SECOND, [1] * 2) + sampled(SECOND, [1] * 2, FIRST, [1] * 3).T
    np.testing.assert_allclose(symmetric_kld(FIRST, SECOND), expected, rtol=0.02)


def test_multi_space_bound_matches_sampling():
    ours, theirs = np.array([0.1, 0.5, 0.95]), np.array([0.8, 0.3])
    expected = sampled(FIRST, ours, SECOND, theirs) + sampled(SECOND, theirs, FIRST, ours).T
    np.testing.assert_allclose(multi_space_kld(FIRST, ours, SECOND, theirs), expected, rtol=0.02)
