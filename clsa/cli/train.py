import clsa
from clsa.cli.options import Config, Corpus, Language, LexiconFile, Scheduler, Speaker, Split, VoiceOut


def train(
    corpus: Corpus,
    language: Language,
    out: VoiceOut,
    config: Config = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
    scheduler: Scheduler = None,
) -> None:
    """Train an average voice from audio and text. Run it again to resume."""
    clsa.train(
        corpus,
        language,
        out,
        config=config,
        speaker=speaker,
        split=split,
        lexicon=lexicon,
        scheduler=scheduler,
    )
    print(out)
