"""Features to samples, by WORLD."""

import numpy as np

from clsa.acoustics.aperiodicity import from_bands
from clsa.acoustics.bindings import pyworld
from clsa.acoustics.envelope import decode_envelope
from clsa.acoustics.features import Features, FeatureSettings
from clsa.runtime.arrays import Floats

F0_LIMITS_HZ = (40.0, 1000.0)


def vocode(features: Features, settings: FeatureSettings) -> Floats:
    """`hop` samples for each frame."""
    f0 = np.where(features.voiced, np.clip(features.f0_hz, *F0_LIMITS_HZ), 0.0)
    power = np.ascontiguousarray(decode_envelope(features.spectrum.astype(float), settings))
    aperiodicity = from_bands(features.aperiodicity.astype(float), settings.frequencies)
    return pyworld.synthesize(f0, power, aperiodicity, settings.sample_rate, settings.frame_period_ms)
