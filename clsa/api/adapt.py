"""Adapting an average voice to a person."""

from clsa.adaptation.adapted_voice import Recipe, adapted_voice
from clsa.adaptation.enrolment import enrol
from clsa.adaptation.settings import AdaptationSettings
from clsa.api.inputs import lexicon_from, settings_or_default
from clsa.corpus.discovery import load_corpus
from clsa.corpus.utterance import Utterance
from clsa.model.voice import Voice
from clsa.model.voice_file import VoiceLike, load_voice
from clsa.runtime.errors import ClsaError
from clsa.runtime.executor import cluster
from clsa.runtime.files import PathLike, require_writable


def adapt(
    corpus: PathLike,
    source: VoiceLike,
    target: VoiceLike,
    out: PathLike | None = None,
    *,
    method: str | None = None,
    rules: PathLike | None = None,
    config: PathLike | None = None,
    speaker: str | None = None,
    split: str | None = None,
    lexicon: PathLike | None = None,
    scheduler: str | None = None,
) -> Voice:
    """Make a voice that speaks the `target` language like the person who recorded `corpus` in `source`.

    `source` and `target` are language codes or average voices. `method` is "data" or "transform", and
    `rules` is "kld", "category", "grown" or a rules file; without either, clsa does what measured best.
    """
    settings = settings_or_default(config, AdaptationSettings)
    recipe = Recipe.checked(load_voice(source), load_voice(target), method, rules, settings)
    if out is not None:
        require_writable(out)
    utterances = load_corpus(corpus, recipe.source.language, speaker, split)
    require_one_speaker(corpus, utterances)
    with cluster(scheduler):
        voice = adapted_voice(recipe, enrol(recipe.source, utterances, lexicon_from(lexicon)))
    if out is not None:
        voice.save(out)
    return voice


def require_one_speaker(corpus: PathLike, utterances: list[Utterance]) -> None:
    speakers = list(dict.fromkeys(utterance.speaker for utterance in utterances))
    if len(speakers) > 1:
        listed = ", ".join(speakers[:12]) + (", ..." if len(speakers) > 12 else "")
        raise ClsaError(f"{corpus}: has {len(speakers)} speakers ({listed}); choose one with --speaker")
