import numpy as np
import pytest

from clsa.acoustics import line_spectral_pairs as lsp


@pytest.mark.parametrize("gap", [0.03, 0.0005])
def test_roots_are_found_even_when_two_share_a_step_of_the_grid(gap):
    angles = np.linspace(0.1, 3.0, 20)
    angles[10] = angles[9] + gap
    palindrome = np.ones(1)
    for angle in np.random.default_rng(0).permutation(angles):
        palindrome = np.convolve(palindrome, [1, -2 * np.cos(angle), 1])
    np.testing.assert_allclose(np.sort(lsp._unit_circle_angles(palindrome[None])[0]), angles, atol=1e-6)


def test_crowded_pairs_still_give_a_finite_spectrum():
    power = lsp.to_power(np.random.default_rng(0).normal(1.5, 2, (50, 41)), 513)
    assert np.isfinite(np.log(power)).all()
