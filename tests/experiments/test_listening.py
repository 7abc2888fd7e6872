import base64
import io
import json
import re

import numpy as np
import pytest
import soundfile

import clsa

PITCHES = {"ours": 200, "theirs": 400, "real": 600}


@pytest.fixture
def test(tmp_path):
    for folder, pitch in PITCHES.items():
        (tmp_path / folder).mkdir()
        for number in range(10):
            tone = pitch / 1000 * np.sin(2 * np.pi * pitch * np.arange(3200) / 16000)
            soundfile.write(tmp_path / folder / f"secret{number}.wav", tone, 16000)
    page = tmp_path / "page.html"
    key = clsa.listening_test(
        tmp_path / "ours", tmp_path / "theirs", page, reference=tmp_path / "real", title="<i>"
    )
    return page.read_text(), key


def sheet(page, path, listener, prefers):
    """Answer from the page alone, as a listener who can tell the pitches apart."""
    header = json.loads(re.search(r"const header = (.*);", page)[1])
    clips = [
        soundfile.read(io.BytesIO(base64.b64decode(text)))[0] for text in re.findall(r'"(ZkxhQ[^"]*)"', page)
    ]
    pitches = np.reshape([5 * np.abs(np.fft.rfft(clip)).argmax() for clip in clips], (-1, 3)).tolist()
    assert {row[2] for row in pitches} == {600} and {row[0] for row in pitches} == {200, 400}
    assert np.ptp([clip.std() for clip in clips]) < 0.005
    answers = [
        {"test": name, "item": item, "chosen": row.index(PITCHES[prefers(name, item)])}
        for name in ("AB", "ABX")
        for item, row in enumerate(pitches)
    ]
    path.write_text(json.dumps(header | {"listener": listener, "answers": answers}))
    return path


def test_the_page_is_blind(test):
    text = re.sub(r'"ZkxhQ[^"]*"', "", test[0])
    assert not re.search(r"\bours|theirs|secret|<i>", text)


def test_answers_are_scored_through_the_key(test, tmp_path):
    page, key = test
    answers = sheet(
        page, tmp_path / "a.json", "a", lambda name, item: "ours" if name == "AB" and item < 8 else "theirs"
    )
    ab, abx = clsa.score_listening(key, [answers, answers])
    assert (ab.system, ab.share, ab.judgements, abx.share) == ("ours", 0.8, 10, 0)
    assert (ab.low, ab.high) == pytest.approx((0.4902, 0.9433), abs=1e-4)  # Wilson's, for 8 of 10


def test_listeners_who_disagree_widen_the_interval(test, tmp_path):
    sheets = [
        sheet(test[0], tmp_path / f"{name}.json", name, lambda *_, name=name: name)
        for name in ("ours", "theirs")
    ]
    ab = clsa.score_listening(test[1], sheets)[0]
    assert (ab.share, ab.low, ab.high, ab.listeners) == (0.5, 0, 1, 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"test": "other"}, "another test"),
        ({"version": 2}, "newer clsa"),
        ({"answers": []}, "no answers"),
        ({"answers": [{"test": "AB", "item": -1, "chosen": 0}]}, "damaged"),
        ({"answers": [{"test": "AB", "item": 0, "chosen": 2}]}, "damaged"),
    ],
)
def test_bad_answers_are_refused(test, tmp_path, run_clsa, change, message):
    path = sheet(test[0], tmp_path / "a.json", "a", lambda *_: "ours")
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    code, _, errors = run_clsa("score-listening", test[1], path)
    assert code == 2 and message in errors


def test_a_key_is_not_overwritten_by_another_tests(test, tmp_path, run_clsa):
    code, _, errors = run_clsa(
        "listening-test", tmp_path / "ours", tmp_path / "real", "--out", tmp_path / "page.html"
    )
    assert code == 2 and "key of another test" in errors
