"""A recogniser made out of a voice, for a language that has no trained one."""

import numpy as np

from clsa.acoustics import mfcc
from clsa.acoustics.features import Features, FeatureSettings, with_deltas
from clsa.alignment.aligner import PHONETIC_COEFFICIENTS, phonetic_dimensions
from clsa.mapping.phone_seeds import Start, leaf_shares, seed_states
from clsa.model.stream import DURATION, SPECTRUM
from clsa.model.voice import Voice
from clsa.recognition.baum_welch import LEAVING_LIMITS, PAUSE_LEAVING
from clsa.recognition.mixtures import Mixtures
from clsa.recognition.recogniser import STATES, Recogniser, shipped_recogniser
from clsa.recognition.vocabulary import vocabulary_of
from clsa.runtime.arrays import Floats
from clsa.text.phones import phone_set

_COMPONENTS = 32
_PAUSE_LEVEL_VARIANCE = 2.0  # rooms differ far more than a voice's normalised pauses do
_TOKEN_COST = 1.5  # nats, before the bigram's weight
# How much of each of a voice's five states goes into each of a recogniser's three.
_MERGING = np.array([[1, 0.5, 0, 0, 0], [0, 0.5, 1, 0.5, 0], [0, 0, 0, 0.5, 1]])


def recogniser_for(voice: Voice, language: str | None = None) -> Recogniser:
    """The shipped recogniser of one of the voice's languages, or else one made out of the voice."""
    language = language or voice.language
    return shipped_recogniser(language) or derived_recogniser(voice, language)


def derived_recogniser(voice: Voice, language: str) -> Recogniser:
    """A state's mixture is the leaves that its phone uses most, standardised as `mfcc.standardised` does frames.

    A voice knows nothing of the order of its phones, so any token is as likely as any other.
    """
    model, vocabulary = voice.model(language), vocabulary_of(language)
    names = [each.name for each in phone_set(language)]
    spectrum, dimensions = model.streams[SPECTRUM], phonetic_dimensions(model)
    itself = {name: (name,) for name in names}
    units = [seed_states(unit, itself, Start(concatenated=True), STATES) for unit in vocabulary.units]
    phones, states = np.array([(names.index(seed[0]), seed[1]) for unit in units for seed in unit if seed]).T

    frames = (leaf_shares(model, DURATION, names) @ model.streams[DURATION].means)[phones] * _MERGING[states]
    shares = leaf_shares(model, SPECTRUM, names)[phones] * frames[:, spectrum.states]
    leaves = np.argsort(-shares, axis=1)[:, :_COMPONENTS]
    weights = np.take_along_axis(shares, leaves, axis=1).T
    means = ((spectrum.means - spectrum.speech_mean) / np.sqrt(spectrum.speech_variance))[:, dimensions]
    variances = (spectrum.variances / spectrum.speech_variance)[:, dimensions]
    variances[spectrum.is_silence, 0] += _PAUSE_LEVEL_VARIANCE
    mixtures = Mixtures(weights / weights.sum(axis=0), means[leaves.T], variances[leaves.T])
    leaving = np.clip(mfcc.FRAME_SECONDS / voice.features.frame_seconds / frames.sum(axis=1), *LEAVING_LIMITS)
    leaving[:STATES] = PAUSE_LEAVING
    uniform = np.full((len(vocabulary.tokens),) * 2, -_TOKEN_COST)
    return Recogniser(
        vocabulary, np.array([len(unit) for unit in units]), mixtures, leaving, uniform, voice.features
    )


def voice_frames(features: Features, settings: FeatureSettings) -> Floats:
    """What a derived recogniser hears: the low spectral coefficients and their deltas, every 10 ms."""
    times = np.arange(0, len(features), mfcc.FRAME_SECONDS / settings.frame_seconds)
    return with_deltas(features.spectrum[:, :PHONETIC_COEFFICIENTS])[times.astype(int)]
