import json

import pytest

from clsa import ClsaError, load_voice
from clsa.experiments.bilingual import systems
from clsa.experiments.bilingual.run import run_experiment

CONFIG = """
kind = "bilingual"
held_out = 1
training = {{ flat_start_iterations = 5, clusterings = 1, iterations = 1 }}
[[speakers]]
name = "demo"
corpus = {corpus}
language = "{language}"
mixed_sentences = "mixed.txt"
simulated = true
mapping_from = "{teacher}"
"""


@pytest.fixture
def config(tmp_path, demo):
    """Six sentences of each language."""
    header, *rows = (demo / "manifest.tsv").read_text(encoding="utf-8").splitlines()
    kept = [f"{demo}/{row}" for row in rows if int(row.partition(".flac")[0][-3:]) <= 6]
    manifest = tmp_path / "manifest.tsv"
    manifest.write_text("\n".join([header, *kept]).replace("\ttest\t", "\ttrain\t"), encoding="utf-8")

    def write(mixed="我用 Office 写文章。\n", language="zh+en", teacher="demo"):
        (tmp_path / "mixed.txt").write_text(mixed, encoding="utf-8")
        path = tmp_path / "small.toml"
        path.write_text(CONFIG.format(corpus=json.dumps(str(manifest)), language=language, teacher=teacher))
        return path

    return write


def test_a_run_gives_every_table_and_a_second_run_trains_nothing(config, tmp_path, monkeypatch):
    report = run_experiment(config(), tmp_path / "runs")
    page, results = report.read_text(encoding="utf-8"), (report.parent / "results.json").read_text()
    assert all(f"Table {number}." in page for number in range(1, 6))
    assert "demo: simulated speech" in page
    assert "the 2 language switches" in page
    figures = json.loads(results)["speakers"]["demo"]
    assert figures["II leaves"] < figures["II unpruned leaves"]
    assert figures["I zh log-spectral distance dB"] < figures["III oracle zh log-spectral distance dB"]
    shared = load_voice(report.parent / "voices" / "demo-II.voice").model()
    assert sum(map(len, shared.streams.values())) == figures["II leaves"]

    for step in ("flat_start", "tie", "mapped_voice"):
        monkeypatch.setattr(systems, step, lambda *_: pytest.fail("trained again"))
    run_experiment(config(), tmp_path / "runs")
    assert (report.parent / "results.json").read_text() == results


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"language": "zh"}, "must be a pair"),
        ({"language": "zh+zh"}, "must be a pair"),
        ({"language": "zh+xx"}, "unknown language"),
        ({"teacher": "nobody"}, "mapping_from"),
        ({"mixed": "\n你好。\n"}, "mixed.txt: line 2: is not a mixture"),
        ({"mixed": "\n"}, "mixed.txt"),
    ],
)
def test_a_mistake_is_refused_before_any_work(config, tmp_path, change, message):
    with pytest.raises(ClsaError, match=message):
        run_experiment(config(**change), tmp_path / "runs")
    assert not (tmp_path / "runs").exists()
