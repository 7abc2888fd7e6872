import shutil
import tomllib

import pytest
import soundfile

from clsa.corpus.discovery import load_corpus
from clsa.runtime.settings import settings_from
from clsa.units.build_settings import UnitSettings
from clsa.units.voice_file import load_unit_voice


def folder_of(utterances, folder):
    folder.mkdir()
    for utterance in utterances:
        shutil.copy(utterance.path, folder)
        (folder / f"{utterance.path.stem}.txt").write_text(utterance.text, encoding="utf-8")
    return folder


@pytest.mark.parametrize("method", [(), ("--method", "table"), ("--method", "learnt")])
def test_one_recording_says_any_text_with_a_warning(run_clsa, demo, tmp_path, method):
    corpus, voice = folder_of(load_corpus(demo, "zh")[:1], tmp_path / "one"), tmp_path / "one.voice"
    code, out, err = run_clsa("units", corpus, "--from", "zh", "--to", "en", "--out", voice, *method)
    assert (code, out.strip()) == (0, str(voice)) and "small inventory" in err
    text = '<speak>Those five judges <break time="1s"/> measure 十二 things.</speak>'
    assert run_clsa("speak", voice, text, "--out", tmp_path / "said.wav")[0] == 0
    assert 2.5 < soundfile.info(tmp_path / "said.wav").duration < 7


def test_tuning_writes_the_weights_that_it_prints_and_needs_held_out_speech(run_clsa, demo, tmp_path):
    english, voice, tuned = load_corpus(demo, "en"), tmp_path / "en.voice", tmp_path / "tuned.voice"
    used, unused = folder_of(english[:5], tmp_path / "used"), folder_of(english[5:], tmp_path / "unused")
    assert run_clsa("units", used, "--from", "en", "--to", "en", "--out", voice)[0] == 0
    assert load_unit_voice(voice).method == "mulan"

    code, _, err = run_clsa("tune-units", voice, used, "--out", tuned)
    assert code == 2 and "held-out" in err and not tuned.exists()
    assert "one of the inputs" in run_clsa("tune-units", voice, unused, "--out", voice)[2]
    code, out, _ = run_clsa("tune-units", voice, unused, "--out", tuned)
    printed = settings_from(tomllib.loads(out), UnitSettings, "the output").search.weights
    assert code == 0 and printed == load_unit_voice(tuned).settings.weights != UnitSettings().search.weights


@pytest.mark.parametrize(
    ("target", "method", "config", "cause"),
    [
        ("en", "mulan", "", "must be one of hybrid, table"),
        ("zh", "table", "", "must be one of mulan, hybrid"),
        ("en", "hybrid", "[search.weights]\njoin = -1", "join must be"),
        ("en", "hybrid", "[search.hybrid]\ncorection = 1", "did you mean `correction`"),
        ("en", "hybrid", "phone_table = 'table.txt'", "`phone_table` is for"),
        ("en", "table", "phone_table = 'table.txt'", "zh has no phone 'qq'"),
    ],
)
def test_mistakes_are_refused_before_any_work(run_clsa, demo, tmp_path, target, method, config, cause):
    (tmp_path / "units.toml").write_text(config)
    (tmp_path / "table.txt").write_text("th qq\n")
    options = ("--method", method, "--config", tmp_path / "units.toml", "--out", tmp_path / "no.voice")
    code, _, err = run_clsa("units", demo, "--from", "zh", "--to", target, *options)
    assert code == 2 and cause in err and "Analysing" not in err
