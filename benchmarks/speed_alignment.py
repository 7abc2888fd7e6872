"""`clsa align` against PocketSphinx's forced alignment: `python -m benchmarks.speed_alignment [UTTERANCES]`.

Both are whole processes that use every core and find word and phone boundaries. Our features are cached;
PocketSphinx computes its own, which are far cheaper, and reads WAV files. It cannot align a word that its
dictionary lacks, so utterances with one are left out for both.
"""

import re
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import soundfile
from pocketsphinx import Decoder

from benchmarks.judges import DATA, RATE, natural
from benchmarks.speed_timing import CLSA, compare, run, write_manifest
from clsa.acoustics.audio import audio_seconds
from clsa.corpus.discovery import load_corpus
from clsa.runtime.executor import worker_count

REPEATS = 2  # the best counts; the first also fills the cache


def main(count: str = "200") -> None:
    decoder = Decoder(lm=None, loglevel="FATAL")
    words = {
        each: re.findall(r"[a-z']+", each.text.lower()) for each in load_corpus(DATA / "en", speaker="slt")
    }
    known = [each for each, own in words.items() if all(map(decoder.lookup_word, own))][: int(count)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plain = [
            replace(each, path=folder / f"{number}.wav", text=" ".join(words[each]))
            for number, each in enumerate(known)
        ]
        for utterance, samples in zip(plain, natural(known), strict=True):
            soundfile.write(utterance.path, samples, RATE)
        corpus, listed = (
            write_manifest(folder / "manifest.tsv", known),
            write_manifest(folder / "plain.tsv", plain),
        )
        ours = min(
            run(*CLSA, "align", corpus, "--lang", "en", "--out", folder / "grids") for _ in range(REPEATS)
        )
        rival = Path(__file__).with_name("speed_pocketsphinx.py")
        theirs = min(run(sys.executable, rival, listed, worker_count()) for _ in range(REPEATS))
        minutes = sum(audio_seconds(utterance.path) for utterance in plain) / 60
    title = f"PocketSphinx in {worker_count()} processes"
    compare(f"clsa align, {len(known)} utterances, {minutes:.1f} minutes", ours, title, theirs)


if __name__ == "__main__":
    main(*sys.argv[1:])
