"""What `speak` needs of a voice, whichever way it makes its sound."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from clsa.model.voice_file import VoiceLike, load_voice
from clsa.runtime.arrays import Floats
from clsa.synthesis.speech import Delivery, speak_sentence
from clsa.text.structure import Sentence


@dataclass(frozen=True)
class Talker:
    name: str
    languages: tuple[str, ...]
    sample_rate: int
    say: Callable[[Sentence, Delivery], Floats]


def open_talker(voice: VoiceLike) -> Talker:
    loaded = load_voice(voice)
    return Talker(loaded.name, loaded.languages, loaded.features.sample_rate, partial(speak_sentence, loaded))
