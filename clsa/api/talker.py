"""What `speak` needs of a voice, whichever way it makes its sound."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from clsa.model.voice import Voice
from clsa.model.voice_file import VoiceLike, is_htsvoice, load_voice, shipped_voices
from clsa.runtime.archive import archive_kind
from clsa.runtime.arrays import Floats
from clsa.runtime.files import PathLike
from clsa.synthesis.speech import Delivery, speak_sentence
from clsa.text.structure import Sentence


@dataclass(frozen=True)
class Talker:
    name: str
    languages: tuple[str, ...]
    sample_rate: int
    say: Callable[[Sentence, Delivery], Floats]


def open_talker(voice: VoiceLike) -> Talker:
    if not isinstance(voice, Voice) and not is_htsvoice(voice) and _is_unit_voice(voice):
        from clsa.units import speech, voice_file

        units = voice_file.load_unit_voice(voice)
        guide = units.guide
        return Talker(
            guide.name, guide.languages, guide.features.sample_rate, partial(speech.speak_sentence, units)
        )
    loaded = load_voice(voice)
    return Talker(loaded.name, loaded.languages, loaded.features.sample_rate, partial(speak_sentence, loaded))


def _is_unit_voice(voice: PathLike) -> bool:
    return voice not in shipped_voices() and Path(voice).exists() and archive_kind(voice) == "unit voice"
