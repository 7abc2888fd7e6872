"""A recogniser: an HMM for each unit of a language, a bigram, and the file that holds them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from clsa.acoustics.features import FeatureSettings
from clsa.acoustics.mfcc import COEFFICIENTS
from clsa.recognition.mixtures import Mixtures
from clsa.recognition.vocabulary import Unit, Vocabulary, vocabulary_of
from clsa.runtime.archive import read_archive, reporting_damage, write_archive
from clsa.runtime.arrays import Floats, Ints
from clsa.runtime.files import PathLike

STATES = 3
SHIPPED = Path(__file__).parents[1] / "data" / "recognisers"
_KIND = "recogniser"
_FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Recogniser:
    """The S states of all units lie in one row, in the vocabulary's order."""

    vocabulary: Vocabulary
    sizes: Ints  # (units,) states; three, unless a compound was concatenated
    mixtures: Mixtures
    leaving: Floats  # (S,) probability of moving on after a frame
    bigram: Floats  # (tokens, tokens) log probabilities
    # Set if the mixtures are a voice's, and so describe its features and not MFCCs.
    voice_features: FeatureSettings | None = None
    credit: str = ""

    @cached_property
    def unit_states(self) -> dict[Unit, Ints]:
        states = np.split(np.arange(self.sizes.sum()), np.cumsum(self.sizes)[:-1])
        return dict(zip(self.vocabulary.units, states, strict=True))

    @cached_property
    def token_states(self) -> list[Ints]:
        return [np.concatenate([self.unit_states[unit] for unit in t.units]) for t in self.vocabulary.tokens]


def shipped_recogniser(language: str) -> Recogniser | None:
    """None if there is none, or if the user's own tables give the language other phones."""
    path = SHIPPED / f"{language}.recogniser"
    return read_recogniser(path) if path in SHIPPED.glob("*.recogniser") else None


def write_recogniser(recogniser: Recogniser, path: PathLike) -> None:
    vocabulary, mixtures = recogniser.vocabulary, recogniser.mixtures
    header = {"language": vocabulary.language, "tokens": _spelt(vocabulary), "credit": recogniser.credit}
    arrays = {
        "sizes": recogniser.sizes.astype("<i4"),
        "bigram": (recogniser.bigram * 16).round().astype("<f2") / 16,
        "leaving": recogniser.leaving.astype("<f4"),
        "weights": mixtures.weights.astype("<f4"),
        "means": mixtures.means.astype("<f2"),
        "variances": mixtures.variances.astype("<f2"),
    }
    write_archive(path, _KIND, _FORMAT_VERSION, header, arrays)


def read_recogniser(path: PathLike) -> Recogniser | None:
    """None if it was trained for other tokens than its language now has."""
    stored = read_archive(path, _KIND, _FORMAT_VERSION)
    with reporting_damage(path, _KIND):
        vocabulary = vocabulary_of(stored.header["language"])
        if stored.header["tokens"] != _spelt(vocabulary):
            return None
        arrays = {name: array.astype(float) for name, array in stored.arrays.items()}
        sizes = arrays["sizes"].astype(int)
        if arrays["means"].shape[1:] != (sizes.sum(), 3 * COEFFICIENTS):
            raise ValueError("its sizes do not match")
        mixtures = Mixtures(arrays["weights"], arrays["means"], arrays["variances"])
        return Recogniser(
            vocabulary, sizes, mixtures, arrays["leaving"], arrays["bigram"], None, stored.header["credit"]
        )


def _spelt(vocabulary: Vocabulary) -> list[list[str]]:
    return [[" ".join(unit) for unit in token.units] for token in vocabulary.tokens]
