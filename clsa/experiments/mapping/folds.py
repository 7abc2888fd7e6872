"""Who is grown on and who is tested, fold by fold."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from clsa.experiments.mapping.config import MappingConfig
from clsa.runtime.errors import ClsaError


@dataclass(frozen=True)
class Fold:
    name: str
    training: tuple[str, ...]
    testing: tuple[str, ...]
    others: tuple[str, ...] = ()  # also tested, to see how far one speaker's rules carry

    @property
    def scored(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.testing + self.others + self.training))


def make_folds(config: MappingConfig, genders: Mapping[str, str]) -> list[Fold]:
    """`genders` names every speaker. Groups that the config does not give are balanced by sex."""
    speakers = sorted(genders, key=lambda name: (genders[name], name))

    def outside(group: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in speakers if name not in group)

    if config.protocol == "fixed":
        return [Fold("all speakers", (), tuple(speakers))]
    if config.protocol == "speaker-dependent":
        spread = np.unique(np.linspace(0, len(speakers) - 1, config.folds).round().astype(int))
        groups = config.groups or tuple((speakers[place],) for place in spread)
        return [Fold(f"grown on {'+'.join(group)}", group, group, outside(group)) for group in groups]
    groups = config.groups or tuple(tuple(speakers[first :: config.folds]) for first in range(config.folds))
    if not all(group and outside(group) for group in groups):
        raise ClsaError(f"{len(speakers)} speakers cannot make {len(groups)} folds that each train and test")
    return [Fold(f"tested on {'+'.join(group)}", outside(group), group) for group in groups]
