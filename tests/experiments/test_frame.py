import socket

import numpy as np
import pytest

from clsa.experiments.bootstrap import mean_interval, paired_interval
from clsa.experiments.store import ResultStore


def test_the_interval_of_many_values_is_the_normal_one():
    values = np.random.default_rng(0).normal(3, 2, 500)
    interval, half = mean_interval(values), 1.96 * values.std() / np.sqrt(500)
    assert (interval.low, interval.high) == pytest.approx(
        (values.mean() - half, values.mean() + half), abs=0.02
    )


def test_pairing_removes_what_the_systems_share():
    random = np.random.default_rng(0)
    shared = random.normal(6, 1, 50)
    interval = paired_interval(shared + random.normal(0.1, 0.01, 50), shared)
    assert 0.09 < interval.low < interval.high < 0.11


def test_repeating_a_speakers_sentences_narrows_nothing():
    values = np.random.default_rng(0).normal(size=8)
    repeated = mean_interval(np.repeat(values, 25), groups=np.repeat(range(8), 25).tolist())
    assert (repeated.low, repeated.high) == pytest.approx(
        (mean_interval(values).low, mean_interval(values).high)
    )


def test_a_result_is_computed_once_unless_it_is_damaged_or_anothers(tmp_path):
    calls = []

    def compute():
        calls.append(1)
        return {"values": np.arange(3.0), "name": "x"}

    store = ResultStore(tmp_path, "one")
    for _ in range(2):
        assert store.result("../a/b", compute)["values"].tolist() == [0, 1, 2]
    assert len(calls) == 1
    (file,) = (tmp_path / "one").iterdir()
    file.write_bytes(file.read_bytes()[:40])
    assert store.result("../a/b", compute)["name"] == "x"
    ResultStore(tmp_path, "two").result("../a/b", compute)
    assert len(calls) == 3


def test_the_dashboard_needs_experiments_and_a_free_port(tmp_path, run_clsa, monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    code, _, errors = run_clsa("dashboard", "--runs", tmp_path)
    assert code == 2 and "no experiments" in errors
    (tmp_path / "mlflow.db").touch()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, errors = run_clsa("dashboard", "--runs", tmp_path, "--port", taken.getsockname()[1])
    assert code == 2 and "--port" in errors
