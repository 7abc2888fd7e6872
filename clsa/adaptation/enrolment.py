"""From a person's recordings to the statistics that adaptation needs."""

from collections.abc import Sequence
from dataclasses import replace

from clsa.corpus.utterance import Utterance
from clsa.model.voice import Voice
from clsa.text.lexicon import Lexicon
from clsa.training.normalisation import align_speakers
from clsa.training.recording import Recording, prepare, skip
from clsa.training.speaker_statistics import SpeakerStatistics, speaker_statistics


def align_utterances(
    voice: Voice, utterances: Sequence[Utterance], language: str, lexicon: Lexicon | None = None
) -> list[Recording]:
    """Align transcribed utterances of any speakers. Those that cannot be are named and left out."""
    model = voice.model(language)
    prepared, problems = prepare(utterances, language, voice.features, lexicon)
    speakers, misfits = align_speakers(model, skip(problems, prepared), voice.features)
    return skip(misfits, list(speakers.recordings))


def enrol_recordings(
    voice: Voice, utterances: Sequence[Utterance], lexicon: Lexicon | None = None, any_language: bool = False
) -> list[Recording]:
    """One person's utterances, aligned with the voice's main model."""
    as_one = [replace(utterance, speaker="") for utterance in utterances]
    return align_utterances(voice, as_one, voice.language, lexicon)


def enrol(
    voice: Voice, utterances: Sequence[Utterance], lexicon: Lexicon | None = None, any_language: bool = False
) -> SpeakerStatistics:
    """Statistics of one person's utterances over the leaves of the voice's main model."""
    recordings = enrol_recordings(voice, utterances, lexicon, any_language)
    return speaker_statistics(voice.model(), recordings, voice.features)
