"""Measure the shipped language part of Mandarin to English: `python -m corpora.language_part CORPUS CREDIT`.

The corpus needs bilingual speakers, with Mandarin in the split `adapt` and English in `dev`.
"""

import sys

from clsa.adaptation.enrolment import enrol
from clsa.adaptation.language_part import language_part, shipped_path, shortfall, write_language_part
from clsa.adaptation.settings import AdaptationSettings
from clsa.corpus.discovery import load_corpus
from clsa.model.stream import SPECTRUM
from clsa.model.voice_file import load_voice


def main(corpus: str, credit: str) -> None:
    mandarin, english = load_voice("zh"), load_voice("en")
    source, target = mandarin.model(), english.model()
    shortfalls = [
        shortfall(
            source,
            target,
            enrol(mandarin, load_corpus(corpus, "zh", speaker, "adapt")),
            enrol(english, load_corpus(corpus, "en", speaker, "dev")),
            AdaptationSettings(),
        )
        for speaker in dict.fromkeys(
            utterance.speaker for utterance in load_corpus(corpus, "en", split="dev")
        )
    ]
    part = language_part(shortfalls, target.streams[SPECTRUM])
    write_language_part(shipped_path(source, target), part, source, target, credit)


if __name__ == "__main__":
    main(*sys.argv[1:])
