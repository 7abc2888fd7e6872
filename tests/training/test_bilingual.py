from dataclasses import replace

import numpy as np
import pytest

from clsa import ClsaError, load_voice
from clsa.experiments.metrics import score_recordings
from clsa.training import bilingual
from clsa.training.bilingual_mapping import borrowed_model, learn_mapping
from clsa.training.questions import candidate_questions
from clsa.training.settings import TrainingSettings


def said_by(speakers, recordings):
    return [
        replace(each, utterance=replace(each.utterance, speaker=speaker))
        for speaker, each in zip(speakers, recordings, strict=False)
    ]


@pytest.fixture
def training_calls(monkeypatch):
    calls = []
    monkeypatch.setattr(bilingual, "train_voice", lambda *given: calls.append(given) or load_voice("es"))
    return calls


def test_shared_trees_may_ask_about_both_languages_or_one():
    classes = {q.name: set(q.values) for q in candidate_questions("zh+en")}
    assert classes["phone:dorsal+plosive"] == {"zh.g", "zh.k", "en.g", "en.k"}
    assert {"en.m", "en.n", "en.ng"} in classes.values()


def test_the_flat_start_hears_both_languages_of_a_bilingual(demo_recordings, training_calls):
    bilingual.train_shared(demo_recordings["zh"] + demo_recordings["en"], "zh+en", TrainingSettings())
    languages = [each.utterance.language for each in training_calls[0][0]]
    assert languages == ["zh", "en"] * 6 + ["zh"] * 18


@pytest.mark.parametrize(("english", "guard"), [("a", 1), ("abcd", 2)])
def test_a_language_of_few_speakers_may_still_split(demo_recordings, training_calls, english, guard):
    recordings = said_by("pqrstu", demo_recordings["zh"]) + said_by(english, demo_recordings["en"])
    bilingual.train_shared(recordings, "zh+en", TrainingSettings(min_speakers=2))
    assert training_calls[0][2].min_speakers == guard


def test_a_language_without_recordings_is_refused(demo_recordings):
    with pytest.raises(ClsaError, match="needs recordings in en"):
        bilingual.train_shared(demo_recordings["zh"], "zh+en", TrainingSettings())


def test_a_model_mapped_onto_itself_takes_the_other_speakers_gaussians_in_place():
    model = load_voice("es").model()
    other = model.with_streams({name: replace(s, means=s.means + 1) for name, s in model.streams.items()})
    borrowed = borrowed_model(model, learn_mapping(model, model), other)
    for name in ("spectrum", "duration"):
        np.testing.assert_array_equal(borrowed.streams[name].means, other.streams[name].means)


def test_the_command_gives_a_mandarin_speaker_english(run_clsa, demo, demo_recordings, tmp_path):
    out = tmp_path / "both.voice"
    assert run_clsa("bilingual", "--from", "zh", "--to", "en", "--corpus", demo, "--out", out)[0] == 0
    voice = load_voice(out)
    assert voice.languages == ("en", "zh")
    for language, recordings in demo_recordings.items():
        ours, average = (score_recordings(each, recordings[:3]) for each in (voice, load_voice(language)))
        assert ours.mcd_db < average.mcd_db
    assert run_clsa("speak", out, "我用 Office 写文章", "--out", tmp_path / "mixed.wav")[0] == 0


def test_joined_voices_keep_their_models(run_clsa, tmp_path):
    assert run_clsa("bilingual", "--from", "es", "--to", "de", "--out", tmp_path / "both.voice")[0] == 0
    voice = load_voice(tmp_path / "both.voice")
    for language in ("es", "de"):
        assert voice.model(language).fingerprint == load_voice(language).model().fingerprint
        assert voice.model(language).substitutes[language]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(("--to", "es"), "both speak es"), (("--to", "de", "--speaker", "x"), "corpus")],
)
def test_the_command_refuses_a_mistake(run_clsa, tmp_path, arguments, message):
    code, _, error = run_clsa("bilingual", "--from", "es", *arguments, "--out", tmp_path / "both.voice")
    assert (code, list(tmp_path.iterdir())) == (2, [])
    assert message in error
