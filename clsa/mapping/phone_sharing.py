"""Which phones two languages could share: by their IPA symbols, or by KLD (Liang, Qian and Soong, section 2)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from clsa.mapping.kld import Gaussians, symmetric_kld
from clsa.mapping.phone_seeds import leaf_shares
from clsa.mapping.state_mapping import corpus_offset
from clsa.model.acoustic_model import AcousticModel
from clsa.model.categories import CENTRAL
from clsa.model.stream import SPECTRUM, STATES
from clsa.runtime.arrays import Floats
from clsa.text.phones import CATEGORIES, Phone, ipa_distance, phone_set

# After the gain, the first 24 coefficients, as in the paper: the rest say little about the phone.
_COMPARED = slice(1, 25)
# Nats added to a substitute's divergence. Features decide among rare phones, whose leaves are mostly others'.
_NO_FEATURE_IN_COMMON = 20.0
_OTHER_MANNER = 1e3


class Neighbour(NamedTuple):
    phone: Phone
    nearest: Phone
    divergence: float


@dataclass(frozen=True)
class PhoneDivergences:
    phones: tuple[Phone, ...]
    matrix: Floats  # (phones, phones)


def shared_by_ipa(first: str, second: str) -> list[tuple[Phone, Phone]]:
    """Pairs of phones that are written alike, and are both aspirated or both not."""

    def sound(each: Phone) -> tuple[str, bool]:
        return each.ipa.replace("ʰ", ""), "aspirated" in each.features

    theirs = phone_set(second)[1:]
    return [(one, other) for one in phone_set(first)[1:] for other in theirs if sound(one) == sound(other)]


def phone_divergences(models: Sequence[AcousticModel], same_speaker: bool = True) -> PhoneDivergences:
    """Symmetric KLD between the context-independent HMMs of all the models' phones, summed over their states.

    Models of different corpora are first moved onto one another, and no variance may lie below the median
    phone's: one corpus's narrow Gaussian is far from everything in the other.
    """
    phones: list[Phone] = []
    parts = []
    for model in models:
        own = phone_set(model.language)[1:]
        means, variances = _phone_gaussians(model, own)
        if not same_speaker:
            means = means + corpus_offset(model.streams[SPECTRUM], models[0].streams[SPECTRUM])
        statics = np.arange(means.shape[2] // 3)[_COMPARED]
        parts.append([values[:, :, statics].reshape(len(own), -1) for values in (means, variances)])
        phones += own
    means, variances = map(np.concatenate, zip(*parts, strict=True))
    gaussians = Gaussians(
        means, variances if same_speaker else np.maximum(variances, np.median(variances, axis=0))
    )
    return PhoneDivergences(tuple(phones), symmetric_kld(gaussians, gaussians))


def nearest_neighbours(divergences: PhoneDivergences, language: str) -> list[Neighbour]:
    """For each phone of a language, the nearest other vowel or other consonant of any language: the paper's table 2."""
    phones = divergences.phones
    vowels = np.array([each.category == "vowel" for each in phones])
    allowed = (vowels[:, None] == vowels) & ~np.eye(len(phones), dtype=bool)
    chosen = np.where(allowed, divergences.matrix, np.inf).argmin(axis=1)
    return [
        Neighbour(each, phones[other], float(divergences.matrix[index, other]))
        for index, (each, other) in enumerate(zip(phones, chosen, strict=True))
        if each.language == language
    ]


def with_substitutes(models: Sequence[AcousticModel]) -> tuple[AcousticModel, ...]:
    """The models, knowing for each of their languages which of its phones is nearest to each foreign one.

    A substitute has the same manner of articulation, which is what trees ask of a neighbour first.
    """
    if len({language for model in models for language in model.languages}) < 2:
        return tuple(models)
    divergences = phone_divergences(models, same_speaker=False)
    phones = divergences.phones
    by_features = np.array(
        [[ipa_distance(one.features, other.features) for other in phones] for one in phones]
    )
    manners = np.array([each.category for each in phones])
    costs = (
        divergences.matrix
        + _NO_FEATURE_IN_COMMON * by_features
        + _OTHER_MANNER * (manners[:, None] != manners)
    )

    def table(language: str) -> dict[str, str]:
        own = np.array([each.language == language for each in phones])
        chosen = np.where(own, costs, np.inf).argmin(axis=1)
        return {phones[index].name: phones[chosen[index]].name for index in np.flatnonzero(~own)}

    return tuple(
        replace(m, substitutes={language: table(language) for language in m.languages}) for m in models
    )


def _phone_gaussians(model: AcousticModel, phones: Sequence[Phone]) -> tuple[Floats, Floats]:
    """Means and variances (phones, 5, D) of the spectrum, pooled over the leaves that each phone can reach."""
    stream = model.streams[SPECTRUM]
    of_its_category = stream.category_shares[:, CENTRAL][:, [CATEGORIES.index(p.category) for p in phones]].T
    shares = leaf_shares(model, SPECTRUM, [each.name for each in phones]) * (of_its_category + 1e-6)
    weights = shares[:, None, :] * (stream.states == np.arange(STATES)[:, None])
    weights /= weights.sum(axis=2, keepdims=True)
    means = weights @ stream.means
    return means, weights @ (stream.variances + stream.means**2) - means**2
