import re
import shutil
import subprocess
from fnmatch import translate
from pathlib import Path

import numpy as np
import pytest
import soundfile

from clsa.text.contexts import NUMBER_FIELDS, PHONE_FIELDS, build_contexts
from clsa.text.frontend import read
from clsa.text.labels import hts_labels, hts_patterns
from clsa.text.phones import phone_set

TEXTS = [
    (
        "Oh. Would an unnecessarily long question, with pauses, be of use to him? Yes, and what is his?",
        "en",
    ),
    ("小孩儿想学习，我用 Office 写文章。你去吗？", "zh"),
    ("Ach, das Buch ist überraschend schön.", "de"),
    ("¿El joven trabaja aquí? Sí.", "es"),
    ("a " * 66, "en"),
]
SLT = next(Path("/usr/share/festival/voices").glob("**/cmu_us_slt_arctic_hts.htsvoice"), None)
ALICE = "Alice was beginning to get very tired of sitting by her sister,"


def labels_of(text, language="en"):
    return hts_labels(build_contexts(read(text, language).sentences))


def matcher(patterns):
    return re.compile("|".join(map(translate, patterns))).match


@pytest.fixture(scope="module")
def labelled():
    contexts = [build_contexts(read(text, language).sentences) for text, language in TEXTS]
    return contexts, [label for each in contexts for label in hts_labels(each)]


@pytest.mark.parametrize("field", PHONE_FIELDS + NUMBER_FIELDS)
def test_patterns_match_exactly_the_labels_with_that_value(labelled, field):
    contexts, labels = labelled
    column = np.concatenate([each.column(field) for each in contexts])
    values = [each.name for each in phone_set("de+en+es+zh")] if field in PHONE_FIELDS else range(64)
    for value in values:
        patterns = hts_patterns(field, [value])
        matches = matcher(patterns)
        assert [bool(matches(label)) for label in labels] == (column == value).tolist(), patterns


def test_extra_sections_change_no_answer_to_a_standard_question(shared, labelled):
    text = (shared / "data" / "reference" / "questions_qst001.hed").read_text()
    questions = [
        re.sub(r'["\s]', "", each).split(",") for each in re.findall(r"^QS.*\{(.*)\}", text, re.MULTILINE)
    ]
    assert len(questions) > 100
    labels = labelled[1][:120:3]
    for matches in map(matcher, questions):
        assert [bool(matches(each)) for each in labels] == [
            bool(matches(each.split("/T:")[0])) for each in labels
        ]


def test_structure_agrees_with_festival(shared):
    """Stress and syllable boundaries differ by design; phones, words and phrase sizes must not."""
    theirs = (shared / "data" / "reference" / "hts-labels" / "alice01.lab").read_text().split()
    ours = labels_of(ALICE)[:-1]
    word_and_phrase = re.compile(r"/D:.*/F:|/H:[^@]*")
    layout = re.compile(r"[\w%]+(?:-[LH]%)?")
    for mine, reference in zip(ours[:-3], theirs, strict=False):
        assert word_and_phrase.findall(mine) == word_and_phrase.findall(reference)
        assert layout.sub("", mine.split("/T:")[0]) == layout.sub("", reference)
    same = [
        mine.split("-")[1].split("+")[0] == ref.split("-")[1].split("+")[0]
        for mine, ref in zip(ours, theirs, strict=False)
    ]
    assert np.mean(same) > 0.9


@pytest.mark.skipif(not (SLT and shutil.which("hts_engine")), reason="needs hts_engine and its slt voice")
def test_hts_engine_speaks_them_at_a_natural_rate(tmp_path):
    (tmp_path / "a.lab").write_text("\n".join(labels_of(ALICE)) + "\n")
    subprocess.run(["hts_engine", "-m", SLT, "-ow", tmp_path / "a.wav", tmp_path / "a.lab"], check=True)
    samples, rate = soundfile.read(tmp_path / "a.wav")
    assert 3 < len(samples) / rate < 5.5 and np.abs(samples).max() > 0.05
