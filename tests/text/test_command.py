import json

import pytest

from clsa.cli.text import text
from clsa.runtime.errors import ClsaError


def test_json(capsys):
    text("买2个iPad", lang="zh", as_json=True)
    printed = json.loads(capsys.readouterr().out)
    assert printed["normalised"] == "买两个 iPad."
    assert printed["words"][0] == {"text": "买", "language": "zh", "pronunciation": "mai2"}
    assert printed["words"][-1]["language"] == "en"


def test_labels_with_a_lexicon(capsys, tmp_path):
    (tmp_path / "words.txt").write_text("hi HH IY1\n")
    text("hi", lexicon=tmp_path / "words.txt", labels=True)
    assert capsys.readouterr().out.splitlines()[2].startswith("pau^hh-iy+pau=x@")


def test_one_format_at_a_time():
    with pytest.raises(ClsaError, match="not both"):
        text("hi", as_json=True, labels=True)
