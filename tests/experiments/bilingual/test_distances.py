import numpy as np
import pytest

from clsa import read
from clsa.acoustics.features import Features, FeatureSettings
from clsa.experiments.bilingual.distances import boundary_jumps, log_spectral_distance
from clsa.synthesis.generation import phone_languages
from clsa.text.contexts import build_contexts

DB_PER_NEPER = 20 / np.log(10)


def test_log_spectral_distance_follows_parseval():
    first, second = np.random.default_rng(0).normal(0, 0.1, (2, 1, 40))
    gain, *rest = (first - second)[0]
    expected = DB_PER_NEPER * np.sqrt(gain**2 + np.sum(np.square(rest)) / 2)
    assert log_spectral_distance(first, second, FeatureSettings(alpha=0))[0] == pytest.approx(
        expected, rel=0.02
    )


@pytest.mark.parametrize(("silent_frames", "cents"), [(0, 1200), (10, 1200), (60, np.nan)])
def test_a_planted_step_shows_at_the_switch_alone(silent_frames, cents):
    contexts = build_contexts(read("We really love 北京，too").sentences)
    durations = np.full((len(contexts), 5), 4)
    mandarin = np.repeat(phone_languages(contexts) == "zh", 20)
    spectrum, voiced = np.outer(mandarin, np.eye(40)[0]), np.ones(len(mandarin), dtype=bool)
    voiced[mandarin.argmax() :][:silent_frames] = False
    features = Features(spectrum, np.log(100 + 100 * mandarin)[:, None], spectrum[:, :5], voiced)
    jumps = boundary_jumps(features, contexts, durations, FeatureSettings())
    assert jumps.is_switch.tolist() == [False, False, True]
    np.testing.assert_allclose(jumps.spectral_db, [0, 0, DB_PER_NEPER])
    np.testing.assert_allclose(jumps.f0_cents, [0, 0, cents])
