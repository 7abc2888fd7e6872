import numpy as np
import pytest

from clsa.synthesis.durations import state_durations


def test_means_round_half_up_to_at_least_one_frame():
    assert state_durations(np.array([[0.2, 1.5, 2.49, 2.5, 7.0]]), np.ones((1, 5))).tolist() == [
        [1, 2, 2, 3, 7]
    ]


@pytest.mark.parametrize("speed", [0.25, 0.8, 1.5, 3.0])
def test_speed_scales_the_total(speed):
    rng = np.random.default_rng(0)
    means = rng.uniform(1, 9, (40, 5))
    durations = state_durations(means, rng.uniform(0.5, 30, (40, 5)), speed)
    assert durations.min() >= 1
    assert durations.sum() == pytest.approx(means.sum() / speed, abs=1)
