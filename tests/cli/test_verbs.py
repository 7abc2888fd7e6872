import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
import soundfile

import clsa
from clsa.corpus.discovery import load_corpus
from clsa.corpus.segments import read_segments


@pytest.fixture
def folder(demo, tmp_path):
    """A person's own folder: six good recordings, a broken one, and one with another's transcript."""
    folder = tmp_path / "我的 录音"
    folder.mkdir()
    utterances = load_corpus(demo, "zh")
    for index, utterance in enumerate(utterances[:6]):
        shutil.copyfile(utterance.path, folder / f"{index}.flac")
        (folder / f"{index}.txt").write_text(utterance.text, encoding="gb18030")
    (folder / "broken.wav").write_bytes(b"RIFF and nothing more")
    shutil.copyfile(utterances[8].path, folder / "swapped.flac")
    for name in ("broken", "swapped"):
        (folder / f"{name}.txt").write_text(utterances[9].text, encoding="utf-8")
    return folder


def test_demo_lowers_the_distortion(run_clsa, tmp_path):
    code, out, _ = run_clsa("demo", "--out", tmp_path)
    before, after = (float(line.split()[-2]) for line in out.splitlines()[:2])
    assert code == 0
    assert after < before - 0.8
    assert soundfile.info(tmp_path / "after.wav").duration > 3


def test_adapt_skips_and_names_bad_files_then_the_voice_speaks(run_clsa, folder, demo, tmp_path):
    code, _, err = run_clsa("adapt", folder, "--from", "zh", "--to", "en", "--out", tmp_path / "me.voice")
    assert code == 0
    assert [name for name in ("broken", "swapped") if name not in err] == []
    assert run_clsa("speak", tmp_path / "me.voice", "It costs $4.50.", "--out", tmp_path / "x.wav")[0] == 0
    with soundfile.SoundFile(tmp_path / "x.wav") as file:
        assert "ynthetic" in file.comment
        assert 0.1 < np.abs(file.read()).max() < 1
    scores = [
        json.loads(run_clsa("evaluate", v, demo, "--json")[1])["mcd_db"]
        for v in (tmp_path / "me.voice", "en")
    ]
    assert scores[0] < scores[1]


def test_check_lists_every_problem_by_kind(run_clsa, folder):
    code, out, _ = run_clsa("check", folder, "--lang", "zh")
    assert code == 0
    assert out.startswith("6 usable utterances, 2 problems")
    assert "broken audio (1)" in out
    assert "transcript does not match audio (1)\n  swapped" in out


def test_align_finds_planted_noise_and_a_planted_pause(run_clsa, demo, tmp_path):
    first, second = load_corpus(demo, "en")[:2]
    speech = [soundfile.read(utterance.path)[0] for utterance in (first, second)]
    gap = np.zeros(3 * 16000)
    samples = np.concatenate([gap, speech[0], gap, speech[1], gap])
    soundfile.write(
        tmp_path / "a.wav", samples + np.random.default_rng(0).normal(0, 0.002, len(samples)), 16000
    )
    (tmp_path / "a.txt").write_text(f"{first.text} {second.text}".replace(".", ""))

    assert run_clsa("align", tmp_path, "--lang", "en", "--out", tmp_path / "grids")[0] == 0

    assert run_clsa("align", tmp_path, "--lang", "en", "--out", tmp_path)[0] == 0
    assert "would be lost" in run_clsa("align", tmp_path, "--lang", "en", "--out", tmp_path)[2]
    words = [word for word in read_segments(tmp_path / "grids" / "a.TextGrid", "words") if word.label]
    last = len(first.text.split()) - 1
    loud = [np.flatnonzero(np.abs(each) > 0.02) / 16000 for each in speech]
    again = 6 + len(speech[0]) / 16000
    found = [words[0].start, words[last].end, words[last + 1].start, words[-1].end]
    np.testing.assert_allclose(
        found, [3 + loud[0][0], 3 + loud[0][-1], again + loud[1][0], again + loud[1][-1]], atol=0.12
    )


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("speak {tmp}/none.voice hello --out {tmp}/out", "none.voice"),
        ("speak {demo}/manifest.tsv hello --out {tmp}/out", "manifest.tsv"),
        ("speak en ... --out {tmp}/out", "nothing to say"),
        ("speak en hello --speed 0 --out {tmp}/out", "speed"),
        ("adapt {tmp}/nowhere --from zh --to en --out {tmp}/out", "nowhere"),
        ("adapt {demo} --from zh --to en --speaker nobody --out {tmp}/out", "nobody"),
        ("adapt {demo} --from zh --to xx --out {tmp}/out", "xx"),
        ("adapt {demo} --from zh --to en --method magic --out {tmp}/out", "magic"),
        ("adapt {demo} --from zh --to en --rules {tmp}/none.rules --out {tmp}/out", "none.rules"),
        ("adapt {demo} --from zh --to en --accent 2 --out {tmp}/out", "accent"),
        ("adapt {demo} --from zh --to en --out {demo}/manifest.tsv/out", "manifest.tsv"),
        ("train {demo} --lang xx --out {tmp}/out", "xx"),
        ("train {demo} --lang zh --config {demo}/NOTICE --out {tmp}/out", "NOTICE"),
        ("evaluate en {demo} --lang zh", "speaks en"),
    ],
)
def test_a_mistake_exits_2_naming_it_and_writes_nothing(run_clsa, demo, tmp_path, arguments, named):
    code, out, err = run_clsa(*(word.format(tmp=tmp_path, demo=demo) for word in arguments.split()))
    assert (code, out) == (2, "")
    assert named in err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "arguments",
    [
        "speak {file} hello --out {file}",
        "adapt {demo} --from zh --to {file} --out {file}",
        "train {demo} --lang zh --seed-from {file} --out {file}",
        "units {demo} --from zh --to {file} --out {file}",
        "bilingual --from zh --to {file} --out {file}",
    ],
)
def test_an_input_is_never_overwritten(run_clsa, demo, tmp_path, arguments):
    file = tmp_path / "mine.voice"
    clsa.load_voice("es").save(file)
    before = file.read_bytes()
    code, _, err = run_clsa(*(word.format(file=file, demo=demo) for word in arguments.split()))
    assert (code, file.read_bytes()) == (2, before)
    assert "one of the inputs" in err


def test_training_keeps_off_every_kind_of_test_split(run_clsa, demo, tmp_path):
    (tmp_path / "manifest.tsv").write_text(f"path\tsplit\ttext\n{demo}/demo/en_001.flac\ttest-clean\thello\n")
    code, _, err = run_clsa("train", tmp_path, "--lang", "en", "--out", tmp_path / "v")
    assert code == 2
    assert "marked as test" in err


def test_results_are_utf8_whatever_the_terminal():
    command = [sys.executable, "-m", "clsa", "text", "你好", "--json"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert not json.loads(printed)["normalised"].isascii()


def test_every_public_name_exists():
    assert [name for name in clsa.__all__ if not callable(getattr(clsa, name))] == []
