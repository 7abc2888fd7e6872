"""Training a voice."""

from clsa.api.inputs import lexicon_from, settings_or_default
from clsa.corpus.discovery import load_corpus
from clsa.model.voice import Voice
from clsa.runtime.executor import cluster
from clsa.runtime.files import PathLike, require_writable
from clsa.text.phones import phone_set
from clsa.training.pipeline import train_voice
from clsa.training.recording import prepare, skip
from clsa.training.settings import TrainingSettings


def train(
    corpus: PathLike,
    language: str,
    out: PathLike | None = None,
    *,
    config: PathLike | None = None,
    speaker: str | None = None,
    split: str | None = None,
    lexicon: PathLike | None = None,
    scheduler: str | None = None,
) -> Voice:
    """Train an average voice, or from one speaker a speaker-dependent voice, and save it to `out` if given.

    Without `split`, rows marked `test` are left out. Calling again after an interruption resumes.
    """
    settings = settings_or_default(config, TrainingSettings)
    phone_set(language)  # refuses an unknown language
    if out is not None:
        require_writable(out)
    utterances = load_corpus(corpus, language, speaker, split)
    if split is None:
        utterances = [utterance for utterance in utterances if utterance.split != "test"] or utterances
    with cluster(scheduler):
        recordings, problems = prepare(utterances, language, settings.features, lexicon_from(lexicon))
        voice = train_voice(skip(problems, recordings), language, settings)
    if out is not None:
        voice.save(out)
    return voice
