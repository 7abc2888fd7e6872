"""Where each state of a new language's phone models starts from: a state of another language, or flat.

Recognisers and average voices share these rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from clsa.mapping.phone_map import PhoneMap
from clsa.model.acoustic_model import AcousticModel
from clsa.runtime.arrays import Floats
from clsa.text.phones import SILENCE, phone

Group = Literal["obstruents", "nasals", "vowels", "compounds"]
GROUPS: tuple[Group, ...] = get_args(Group)

Seed = tuple[str, int] | None  # a source phone and its state; None is a flat state


@dataclass(frozen=True)
class Start:
    groups: tuple[Group, ...] = GROUPS  # seeded; "vowels" includes glides and liquids
    concatenated: bool = False  # a compound takes all the states of all its parts, and so grows longer
    # Outer states carry the source language's coarticulation. "syllable" flattens only those between
    # a consonant and its vowel: the consonant's last and the vowel's first.
    flat_boundaries: Literal["none", "both", "syllable"] = "none"


STARTS = {
    "flat": Start(groups=()),
    "seeded": Start(concatenated=True),
    "groups": Start(groups=("obstruents", "nasals")),
    "compound": Start(),
    "boundaries-both": Start(flat_boundaries="both"),
    "boundaries-syllable": Start(flat_boundaries="syllable"),
}


def seed_states(unit: Sequence[str], phone_map: PhoneMap, start: Start, states: int) -> list[Seed]:
    """For the model of one phone, or of several such as a Mandarin final, where models have `states` states."""
    parts = [part for name in unit for part in phone_map[name]]
    if tuple(unit) == (SILENCE,):
        return [(parts[0], state) if start.groups else None for state in range(states)]
    if group_of(unit) not in start.groups:
        return [None] * states
    seeds: list[Seed]
    if start.concatenated:
        seeds = [(part, state) for part in parts for state in range(states)]
    else:
        seeds = [(part, state) for state, part in enumerate(_state_by_state(parts, states))]
    has_vowel = any(phone(name).category == "vowel" for name in unit)
    by_syllable = [0] if has_vowel else [] if "coda" in phone(unit[0]).features else [-1]
    for edge in {"none": [], "both": [0, -1], "syllable": by_syllable}[start.flat_boundaries]:
        seeds[edge] = None
    return seeds


def group_of(unit: Sequence[str]) -> Group:
    features = phone(unit[0]).features
    if len(unit) > 1 or "diphthong" in features:
        return "compounds"
    return "obstruents" if "obstruent" in features else "nasals" if "nasal" in features else "vowels"


def leaf_shares(model: AcousticModel, stream_name: str, phones: Sequence[str]) -> Floats:
    """(phones, leaves): how a phone's frames fall among each tree's leaves, whatever its context.

    A question about the phone itself is answered. At any other, the frames divide as the training data did.
    """
    stream = model.streams[stream_name]
    forest = stream.forest
    inner = np.flatnonzero(forest.question >= 0)
    below = stream.occupancy[forest.leaf] + 1e-6
    for node in inner[::-1]:
        below[node] = below[forest.yes[node]] + below[forest.no[node]]
    reaching = np.zeros((len(forest.question), len(phones)))
    reaching[forest.roots] = 1
    for node in inner:
        question = model.questions[forest.question[node]]
        yes = (
            np.isin(phones, question.values)
            if question.field == "phone"
            else below[forest.yes[node]] / below[node]
        )
        reaching[forest.yes[node]], reaching[forest.no[node]] = (
            reaching[node] * yes,
            reaching[node] * (1 - yes),
        )
    shares = np.zeros((len(stream), len(phones)))
    np.add.at(shares, forest.leaf[forest.question < 0], reaching[forest.question < 0])
    return shares.T


def _state_by_state(parts: list[str], states: int) -> list[str]:
    """The part that lends each state: "iy aa ng" lend one each, and the first vowel any that are left."""
    if len(parts) >= states:
        return [parts[index] for index in np.linspace(0, len(parts) - 1, states).round().astype(int)]
    counts = [states // len(parts)] * len(parts)
    nucleus = next((index for index, part in enumerate(parts) if phone(part).category == "vowel"), 0)
    counts[nucleus] += states - sum(counts)
    return [part for part, count in zip(parts, counts, strict=True) for _ in range(count)]
