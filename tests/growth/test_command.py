import pytest

import clsa
from clsa.adaptation.grown import adapt_by_rules
from clsa.adaptation.settings import AdaptationSettings
from clsa.corpus.discovery import load_corpus
from clsa.experiments.mapping.speakers import aligned
from clsa.experiments.metrics import score_recordings
from clsa.mapping.rules import load_rules
from clsa.training.speaker_statistics import speaker_statistics
from clsa.transforms.csmaplr import CsmaplrSettings


def test_adapting_by_grown_rules_reaches_the_mcd_that_growing_found(demo, tmp_path, run_clsa):
    rows = [line.split("\t") for line in (demo / "manifest.tsv").read_text("utf-8").splitlines()[1:]]
    lines = [f"{demo / path}\t{language}\t{text}" for path, _, _, language, _, text in rows[:3] + rows[6:16]]
    (tmp_path / "manifest.tsv").write_text("\n".join(["path\tlanguage\ttext", *lines]), "utf-8")
    config, out = tmp_path / "grow.toml", tmp_path / "mine.rules"
    config.write_text("class_rounds = 1\nadaptation.csmaplr.class_frames = 400\ngrowth.threshold_db = 0.003")
    code, printed, _ = run_clsa(
        "grow", tmp_path, "--from", "zh", "--to", "en", "--out", out, "--config", config
    )
    assert code == 0 and str(out) in printed

    zh, en = clsa.load_voice("zh"), clsa.load_voice("en")
    rules = load_rules(out, zh.model(), en.model())
    speaker = speaker_statistics(zh.model(), aligned(zh, load_corpus(tmp_path, "zh")), zh.features)
    settings = AdaptationSettings(CsmaplrSettings(class_frames=400))
    for method, tree in (("data", "classes"), ("transform", "transform")):
        voice = clsa.Voice(
            en.features, (adapt_by_rules(zh.model(), en.model(), speaker, rules, method, settings),)
        )
        found = rules.description["trees"][tree]
        assert found["mcd_after_db"] < found["mcd_before_db"]
        mcd = score_recordings(voice, aligned(en, load_corpus(tmp_path, "en"))).mcd_db
        assert mcd == pytest.approx(found["mcd_after_db"], abs=1e-4)


def test_the_test_split_is_never_grown_on(demo, tmp_path):
    with pytest.raises(clsa.ClsaError, match="outside the test split"):
        clsa.grow(demo, "zh", "en", tmp_path / "x.rules")
