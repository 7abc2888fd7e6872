import gzip
import shutil
from collections import Counter

import pytest

from clsa.acoustics.audio import audio_seconds
from clsa.corpus.discovery import load_corpus
from clsa.runtime.errors import ClsaError
from corpora import asterisk

SCRIPT = """; A comment: not a prompt
digits/1: one
beep: [a simple tone, which is not speech]
long: This one goes on for too long.
unrecorded: There is no audio for this one.
twice-a: Please say this one again.
twice-b: please say this one again
""" + "".join(f"line{n}: This is sentence number {n}.\n" for n in range(4))


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_the_recipe(tmp_path, monkeypatch):
    for language, folder in asterisk.SOUND_FOLDERS.items():
        script = tmp_path / f"doc/asterisk-core-sounds-{language}/core-sounds-{language}.txt.gz"
        script.parent.mkdir(parents=True)
        script.write_bytes(gzip.compress(SCRIPT.encode()))
        sounds = tmp_path / "asterisk/sounds" / folder
        (sounds / "digits").mkdir(parents=True)
        for name in ("digits/1", "beep", "long", "twice-a", "twice-b", *(f"line{n}" for n in range(4))):
            (sounds / f"{name}.g722").write_bytes(bytes(8000 * (31 if name == "long" else 1)))
    monkeypatch.setattr(asterisk, "HELD_OUT", {"en": {"test": 1, "dev": 3}, "es": {"test": 1, "adapt": 2}})
    asterisk.build(tmp_path / "out", tmp_path)
    english = load_corpus(tmp_path / "out", "en", "allison")
    assert Counter(u.split for u in english) == {"short": 1, "test": 1, "dev": 3, "train": 2}
    assert {u.path.stem for u in english if u.split == "train"} == {"en_twice-a", "en_twice-b"}
    assert [audio_seconds(u.path) for u in load_corpus(tmp_path / "out", "es", split="adapt")] == [1, 1]


def test_missing_packages_are_named(tmp_path):
    with pytest.raises(ClsaError, match="install asterisk-core-sounds-en"):
        asterisk.read_prompts(tmp_path, "en")
