"""What a text becomes: sentences of words, words of syllables, syllables of phones."""

from dataclasses import dataclass
from typing import Any

# Festival's "guessed" parts of speech. A class's place here is its number in a context, 0 being "no word".
PARTS_OF_SPEECH = ("0", "content", "aux", "cc", "det", "in", "md", "pps", "to", "wp")


@dataclass(frozen=True)
class Syllable:
    """`stress` is 0 (none), 1 (primary) or 2 (secondary). `tone` is 1 to 5, or 0 in a toneless language."""

    phones: tuple[str, ...]
    stress: int = 0
    tone: int = 0
    text: str = ""


@dataclass(frozen=True)
class Word:
    """`phrase_end` says that punctuation or a break follows; `pause_seconds` is an SSML break's length."""

    text: str
    language: str
    pronunciation: str
    syllables: tuple[Syllable, ...]
    part_of_speech: str = "content"
    phrase_end: bool = False
    pause_seconds: float | None = None


@dataclass(frozen=True)
class Sentence:
    words: tuple[Word, ...]
    question: bool = False


@dataclass(frozen=True)
class Reading:
    """A whole text, with everything in it spelt out in words."""

    normalised: str
    sentences: tuple[Sentence, ...]

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for sentence in self.sentences for word in sentence.words)

    def to_json(self) -> dict[str, Any]:
        words = [
            {"text": word.text, "language": word.language, "pronunciation": word.pronunciation}
            for word in self.words
        ]
        return {"normalised": self.normalised, "words": words}


@dataclass(frozen=True)
class Token:
    """A word, or a run of Chinese characters, on its way to a pronouncer."""

    text: str
    language: str
    spelt: bool = False  # to be read letter by letter
    in_capitals: bool = False  # the whole sentence is upper case, so capitals do not mark an acronym
    pronunciation: str | None = None  # given by the user, in the language's notation
