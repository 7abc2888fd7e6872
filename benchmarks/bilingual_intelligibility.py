"""Recognition errors on voices: `python -m benchmarks.bilingual_intelligibility en|zh VOICE...`."""

import sys
import tempfile
from pathlib import Path

import clsa
from benchmarks.judges import SENTENCES, spoken, word_error_rate
from clsa.corpus.discovery import load_corpus

# Everyday sentences that no speaker of the experiment recorded.
MANDARIN = [each.text for each in load_corpus(Path(clsa.__file__).parent / "data" / "demo", "zh")]
ENGLISH = SENTENCES[::2]  # unclear speech is slow to decode


def syllable_error_rate(voice: clsa.Voice) -> float | None:
    """Per cent of toneless syllables, by `clsa recognise`."""
    with tempfile.TemporaryDirectory() as folder:
        for number, sentence in enumerate(MANDARIN):
            path = clsa.speak(voice, sentence, Path(folder) / f"{number}.wav")
            path.with_suffix(".txt").write_text(sentence, encoding="utf-8")
        return clsa.recognise(folder, "zh").error_percent


def main(language: str, *paths: str) -> None:
    for path in paths:
        voice = clsa.load_voice(path)
        if language == "zh":
            print(f"{Path(path).stem}: {syllable_error_rate(voice):.1f}% syllable errors", flush=True)
        else:
            print(
                f"{Path(path).stem}: {word_error_rate(spoken(voice, ENGLISH), ENGLISH):.1f}% word errors",
                flush=True,
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
