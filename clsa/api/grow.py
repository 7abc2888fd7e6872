"""Growing mapping rules on bilingual speakers."""

import logging
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from clsa.adaptation.settings import AdaptationSettings
from clsa.api.inputs import settings_or_default
from clsa.corpus.discovery import load_corpus
from clsa.corpus.utterance import Utterance
from clsa.experiments.mapping.speakers import (
    aligned,
    natural_speech,
    require_comparable,
    transcribed_by_speaker,
    without_sentences_of,
)
from clsa.growth.search import BilingualSpeaker, Search, VoicePair, require_enough_speakers
from clsa.growth.settings import GrowthSettings
from clsa.mapping.rules import save_rules
from clsa.model.voice_file import VoiceLike, load_voice
from clsa.runtime.errors import ClsaError
from clsa.runtime.executor import cluster
from clsa.runtime.files import PathLike, require_writable
from clsa.runtime.progress import track
from clsa.training.speaker_statistics import speaker_statistics

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class GrowConfig:
    note: str = ""  # kept in the file: what the rules were grown on
    class_rounds: int = 0  # how often to grow regression classes after the mapping trees
    reserved: tuple[Path, ...] = ()  # further corpora, whose test sentences must not be grown on
    growth: GrowthSettings = field(default_factory=GrowthSettings)
    adaptation: AdaptationSettings = field(default_factory=AdaptationSettings)

    def __post_init__(self) -> None:
        if self.class_rounds < 0:
            raise ValueError("class_rounds cannot be negative")
        if self.adaptation.rank != 1 or self.adaptation.classes_across != "global":
            raise ValueError(
                "rules are grown with rank 1, and `class_rounds` chooses the classes across languages"
            )


def grow(
    corpus: PathLike,
    source: VoiceLike,
    target: VoiceLike,
    out: PathLike,
    *,
    method: str | None = None,
    config: PathLike | None = None,
    speaker: str | Sequence[str] | None = None,
    scheduler: str | None = None,
) -> dict[str, Any]:
    """Grow rules for `adapt` on the corpus's bilingual speakers, write them to `out`, and describe them.

    `method` is "data" or "transform"; by default the rules serve both. Where the corpus has the splits
    `adapt` and `dev`, only those are read. No sentence of a `test` split is grown on.
    """
    if method not in (None, "data", "transform"):
        raise ClsaError(f"the method must be data or transform, not {method!r}")
    settings, ours, theirs = settings_or_default(config, GrowConfig), load_voice(source), load_voice(target)
    require_comparable(ours, theirs)
    require_writable(out, corpus, source, target, config)
    adaptation = transcribed_by_speaker(_in_split(load_corpus(corpus, ours.language, speaker), "adapt"))
    spoken = load_corpus(corpus, theirs.language, speaker)
    development = transcribed_by_speaker(_in_split(spoken, "dev"))
    everywhere = [
        each for path in (corpus, *settings.reserved) for each in load_corpus(path, theirs.language)
    ]
    tested = [each for each in everywhere if each.is_test]
    usable = set(without_sentences_of(tested, _in_split(spoken, "dev")))
    names = [name for name in adaptation if usable.intersection(development.get(name, ()))]
    if not names:
        raise ClsaError(
            f"{corpus}: no speaker has transcribed speech in both {ours.language} and {theirs.language} "
            "outside the test split"
        )
    if lone := sorted((adaptation.keys() | development.keys()) - set(names)):
        logger.warning("left out speakers of only one language: %s", ", ".join(lone))
    require_enough_speakers(len(names), settings.growth)
    with cluster(scheduler):
        speakers = [
            BilingualSpeaker(
                speaker_statistics(ours.model(), aligned(ours, adaptation[name]), ours.features),
                natural_speech(
                    theirs, [each for each in aligned(theirs, development[name]) if each.utterance in usable]
                ),
            )
            for name in track(names, "Aligning speakers")
        ]
    pair = VoicePair(ours.model(), theirs.model(), settings.adaptation)
    search, grown = Search(pair, speakers, settings.growth), {}
    logger.info("growing trees on %d speakers", len(names))
    if method != "transform":
        grown["data"], classes = search.alternation(settings.class_rounds)
        grown |= {"classes": classes} if classes else {}
    if method != "data":
        grown["transform"] = search.transform_mapping()
    description = {
        "note": settings.note,
        "corpus": Path(corpus).absolute().name,
        "speakers": names,
        "settings": asdict(settings.growth),
        "trees": {
            name: {
                "leaves": each.tree.leaf_count,
                "mcd_before_db": each.mcds[0],
                "mcd_after_db": each.mcds[-1],
            }
            for name, each in grown.items()
        },
    }
    trees = {name: each.tree for name, each in grown.items()}
    class_tree = trees.pop("classes", None)
    save_rules(pair.rules(trees, class_tree, description), out)
    return description


def _in_split(utterances: list[Utterance], split: str) -> list[Utterance]:
    named = [each for each in utterances if each.split == split]
    return named or [each for each in utterances if not each.is_test]
