"""Choosing a pipeline and its rules, and putting the adapted models together as a voice."""

from collections.abc import Sequence
from dataclasses import dataclass

from clsa.adaptation.pipelines import data_mapping, intra_lingual, map_states, transform_mapping
from clsa.adaptation.settings import AdaptationSettings
from clsa.model.acoustic_model import AcousticModel
from clsa.model.voice import Voice, require_same_features
from clsa.runtime.errors import ClsaError
from clsa.runtime.files import PathLike
from clsa.training.recording import Recording
from clsa.training.speaker_statistics import SpeakerStatistics, speaker_statistics

METHODS = ("data", "transform")


@dataclass(frozen=True)
class Recipe:
    """Everything about an adaptation that does not depend on the speaker."""

    source: Voice
    target: Voice
    method: str
    rules: str
    settings: AdaptationSettings

    @classmethod
    def checked(
        cls,
        source: Voice,
        target: Voice,
        method: str | None,
        rules: PathLike | None,
        settings: AdaptationSettings,
    ) -> "Recipe":
        require_same_features(source, target)
        if method not in (None, *METHODS):
            raise ClsaError(f"the method must be {' or '.join(METHODS)}, not {method!r}")
        return cls(source, target, method or "data", str(rules or "category"), settings)


def adapt_to_recordings(recipe: Recipe, recordings: Sequence[Recording]) -> Voice:
    return adapted_voice(
        recipe, speaker_statistics(recipe.source.model(), recordings, recipe.source.features)
    )


def adapted_voice(recipe: Recipe, speaker: SpeakerStatistics) -> Voice:
    """A voice that stands alone, and speaks the input language as well as the output language."""
    source, target = recipe.source.model(), recipe.target.model()
    models = [intra_lingual(source, speaker, recipe.settings)]
    if source.fingerprint != target.fingerprint:
        models = [across_languages(recipe, speaker), *(m for m in models if m.language != target.language)]
    credits = (str(voice.description.get("credit", "")) for voice in (recipe.target, recipe.source))
    description = {
        "kind": "adapted",
        "from": source.language,
        "method": recipe.method,
        "rules": recipe.rules,
        "seconds_of_speech": round(speaker.frames * recipe.source.features.frame_seconds, 1),
        "credit": " ".join(dict.fromkeys(credits)).strip(),
    }
    return Voice(recipe.target.features, tuple(models), description)


def across_languages(recipe: Recipe, speaker: SpeakerStatistics) -> AcousticModel:
    source, target, settings = recipe.source.model(), recipe.target.model(), recipe.settings
    within = recipe.rules == "category"
    if recipe.method == "transform":
        return transform_mapping(
            source, target, speaker, map_states(target, source, settings, within), settings
        )
    return data_mapping(target, speaker, map_states(source, target, settings, within), settings)
