"""Is an adapted voice one person in Mandarin and English, and does it cross a switch smoothly?"""

from pathlib import Path

import numpy as np

import clsa
from benchmarks.bilingual_intelligibility import MANDARIN
from benchmarks.judges import DATA, SENTENCES, embedding, spoken
from clsa.corpus.discovery import load_corpus
from clsa.experiments.bilingual.tables import jump_table
from clsa.text.contexts import build_contexts

MIXED = Path(__file__).parents[1] / "configs" / "experiments" / "bilingual_zh_en.txt"
SENTENCES_EACH = 10


def language_embeddings(voice: clsa.Voice) -> tuple[np.ndarray, np.ndarray]:
    return embedding(spoken(voice, MANDARIN[:SENTENCES_EACH])), embedding(
        spoken(voice, SENTENCES[:SENTENCES_EACH])
    )


def print_jumps(voices: dict[str, clsa.Voice]) -> None:
    lines = MIXED.read_text(encoding="utf-8").splitlines()
    table = jump_table(voices, [build_contexts(clsa.read(line).sentences) for line in lines], {})
    for row in (table.header, *table.rows):
        print(*row, sep=" | ")


def main() -> None:
    corpus = DATA / "zh-targets"
    speakers = list(dict.fromkeys(each.speaker for each in load_corpus(corpus)))
    voices = {speaker: clsa.adapt(corpus, "zh", "en", speaker=speaker) for speaker in speakers}
    mandarin, english = map(np.array, zip(*map(language_embeddings, voices.values()), strict=True))
    similarities = mandarin @ english.T
    for index, speaker in enumerate(speakers):
        own, others = similarities[index, index], np.delete(similarities[index], index)
        print(
            f"{speaker}: {own:.3f} to own English; to others' {others.mean():.3f}, at most {others.max():.3f}"
        )
    print(f"mean {similarities.diagonal().mean():.3f}, least {similarities.diagonal().min():.3f}")
    print_jumps(voices)


if __name__ == "__main__":
    main()
