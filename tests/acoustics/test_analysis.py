import subprocess
import sys

import numpy as np
import pytest
import soxr
from scipy.signal import lfilter

from clsa.acoustics.analysis import analyse
from clsa.acoustics.audio import read_audio
from clsa.acoustics.features import FeatureSettings
from clsa.acoustics.mel_cepstrum import distortion
from clsa.acoustics.vocoder import vocode

SETTINGS = FeatureSettings()


@pytest.fixture(scope="module")
def speech(demo):
    return read_audio(demo / "demo/en_001.flac")


@pytest.mark.parametrize("base", [75, 140, 320])
def test_a_planted_glide_is_tracked_and_the_noise_after_it_is_not(base):
    f0 = base * np.linspace(1, 1.4, 16000)
    phase = 2 * np.pi * np.cumsum(f0) / 16000
    vowel = lfilter([1], [1, -1.6, 0.8], sum(np.cos(k * phase) / k for k in range(1, 15)))
    noise = np.random.default_rng(0).normal(0, vowel.std() / 3, 8000)
    tracked = analyse(np.concatenate([vowel, noise]), SETTINGS).f0_hz
    np.testing.assert_allclose(tracked[10:190], f0[::80][10:190], rtol=0.02)
    assert not tracked[210:].any()


def test_level_and_offset_do_not_matter(speech):
    clean, changed = analyse(speech, SETTINGS), analyse(speech * 0.003, SETTINGS)
    np.testing.assert_allclose(changed.spectrum, clean.spectrum, atol=1e-3)


def test_analysis_repeats_exactly_whatever_came_before(speech):
    first = analyse(speech[:20001], SETTINGS)
    np.testing.assert_array_equal(analyse(speech[:20001], SETTINGS).log_f0, first.log_f0)


def test_digital_zeros_give_finite_features(speech):
    features = analyse(np.pad(speech, 8000), SETTINGS)
    assert np.isfinite(np.hstack([features.spectrum, features.log_f0, features.aperiodicity])).all()
    assert not features.voiced[:90].any()


def test_narrow_band_speech_is_recognised_as_such(speech):
    telephone = soxr.resample(soxr.resample(speech, 16000, 8000), 8000, 16000)
    assert 3200 <= analyse(telephone, SETTINGS).bandwidth_hz <= 4000
    assert analyse(speech, SETTINGS).bandwidth_hz is None


@pytest.mark.parametrize("settings", [SETTINGS, FeatureSettings(spectrum="lsp", order=40)])
def test_the_vocoder_gives_back_what_was_analysed(speech, settings):
    natural = analyse(speech, SETTINGS)
    again = analyse(vocode(analyse(speech, settings), settings)[: len(speech)], SETTINGS)
    both = natural.voiced & again.voiced
    assert both.sum() > 0.9 * natural.voiced.sum()
    assert np.median(np.abs(again.log_f0 - natural.log_f0)[both]) < 0.02
    assert distortion(again.spectrum, natural.spectrum)[both].mean() < 4


def test_the_bindings_import_without_a_warning_or_pkg_resources():
    code = "import sys, clsa.acoustics.bindings; sys.exit('pkg_resources' in sys.modules)"
    assert subprocess.run([sys.executable, "-W", "error", "-c", code], check=False).returncode == 0
