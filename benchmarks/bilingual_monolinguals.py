"""System II from real speakers who each have one language: does it come out as one voice?"""

import numpy as np

from benchmarks.bilingual_intelligibility import ENGLISH, syllable_error_rate
from benchmarks.bilingual_similarity import language_embeddings, print_jumps
from benchmarks.judges import DATA, embedding, natural, spoken, word_error_rate
from clsa.corpus.discovery import load_corpus
from clsa.training.bilingual import train_shared
from clsa.training.recording import prepare, skip
from clsa.training.settings import TrainingSettings

SPEAKERS = {"zh": "S0150", "en": "bdl"}
SENTENCES_EACH = 120


def main() -> None:
    settings = TrainingSettings()
    own = [load_corpus(DATA / code, code, name, "train")[:SENTENCES_EACH] for code, name in SPEAKERS.items()]
    recordings, problems = prepare(
        [each for utterances in own for each in utterances], "zh+en", settings.features
    )
    voice = train_shared(skip(problems, recordings), "zh+en", settings)
    print(f"{voice.description['minutes']} minutes")
    print(f"the two speakers' similarity: {np.dot(*(embedding(natural(each[:10])) for each in own)):.3f}")
    print(f"the voice's Mandarin to its English: {np.dot(*language_embeddings(voice)):.3f}")
    print(f"{syllable_error_rate(voice):.1f}% syllable errors")
    print(f"{word_error_rate(spoken(voice, ENGLISH), ENGLISH):.1f}% word errors")
    print_jumps({"II": voice})


if __name__ == "__main__":
    main()
