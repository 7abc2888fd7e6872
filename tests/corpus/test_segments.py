from itertools import pairwise

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from praatio import textgrid

from clsa.corpus.segments import Segment, read_segments, write_textgrid
from clsa.runtime.errors import ClsaError

seeded = settings(
    derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)

PHONES = [Segment(0, 0.1, "sil"), Segment(0.1, 0.25, "a"), Segment(0.25, 0.5, "a")]
CONTEXT = "x^sil-{}+a=x@1_2/A:0_0_0/B:1-1-2@1-2/C:0+0+1"
HTK = {
    "mono": "0 1000000 sil\n1000000 2500000 a\n2500000 5000000 a\n",
    "scores and words": "   0 1000000 sil -3.5 SIL\r\n1000000 2500000 a -1 AH\r\n\r\n2500000 5000000 a -2",
    "triphones": "0 1000000 sil+a\n1000000 2500000 sil-a+a\n2500000 5000000 a-a\n",
    "seconds": "0.0\t0.1\tsil\n0.1\t0.25\ta\n0.25\t0.5\ta\n",
    "master file": '#!MLF!#\n"*/x.lab"\n0 1000000 sil\n1000000 2500000 a\n2500000 5000000 a\n.\n',
    "full context": "".join(
        f"{p.start * 1e7:.0f} {p.end * 1e7:.0f} {CONTEXT.format(p.label)}\n" for p in PHONES
    ),
    "states": "".join(
        f"{start * 1e7:.0f} {end * 1e7:.0f} {CONTEXT.format(p.label)}[{state}]\n"
        for p in PHONES
        for state, (start, end) in enumerate(pairwise(np.linspace(p.start, p.end, 6)), 2)
    ),
    "HVite states": "0 1000000 s2 -1 sil -9\n1000000 2000000 s2 -1 a -9 AH\n2000000 2500000 s4 -1\n"
    "2500000 3000000 s2 -1 a -9\n3000000 5000000 s3 -1\n",
}


@pytest.mark.parametrize("form", HTK)
def test_htk_labels_give_phones(tmp_path, form):
    (tmp_path / "x.lab").write_text(HTK[form])
    assert read_segments(tmp_path / "x.lab") == PHONES


def test_the_reference_alignments_have_five_states_a_phone(shared):
    paths = sorted((shared / "data/reference/slt-alignments").glob("*.lab"))
    assert paths
    for path in paths:
        starts = [int(line.split()[0]) / 1e7 for line in path.read_text().splitlines()]
        assert [phone.start for phone in read_segments(path)] == starts[::5]


def saved_by_praatio(path, form, tier="phones", segments=PHONES):
    grid = textgrid.Textgrid()
    grid.addTier(textgrid.PointTier("tones", [(0.2, "H*")], 0, 0.5))
    grid.addTier(textgrid.IntervalTier("words", [(0.1, 0.5, '啊 "1" ! =')], 0, 0.5))
    grid.addTier(textgrid.IntervalTier(tier, [(s.start, s.end, s.label) for s in segments], 0, 0.5))
    grid.save(str(path), form, includeBlankSpaces=True)
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_textgrids(tmp_path, form, encoding):
    path = tmp_path / "x.TextGrid"
    path.write_text(saved_by_praatio(path, form, "ann - Phone"), encoding=encoding, newline="\r\n")
    assert read_segments(path) == PHONES
    assert read_segments(path, "words") == [Segment(0, 0.1, ""), Segment(0.1, 0.5, '啊 "1" ! =')]
    with pytest.raises(ClsaError, match=r"no tier 'tones'.*'words', 'ann - Phone'"):
        read_segments(path, "tones")


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
def test_a_textgrid_cut_anywhere_is_refused(tmp_path, form):
    path = tmp_path / "x.TextGrid"
    whole = saved_by_praatio(path, form).rstrip()
    for length in range(0, len(whole), 3):
        path.write_text(whole[:length], encoding="utf-8")
        with pytest.raises(ClsaError, match=r"x\.TextGrid"):
            read_segments(path)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no labels"),
        ("0 100000 a\nhello there\n", "line 2"),
        ("0 200000 a\n100000 300000 b\n", "out of order"),
        ("0 1e999 a\n", "out of order"),
    ],
)
def test_bad_labels(tmp_path, content, cause):
    (tmp_path / "x.lab").write_text(content)
    with pytest.raises(ClsaError, match=f"x.lab: .*{cause}"):
        read_segments(tmp_path / "x.lab")


@seeded
@given(st.lists(st.tuples(st.integers(0, 40), st.text('a好"!=[1] ', min_size=1).map(str.strip)), max_size=8))
def test_what_is_written_is_read_back(tmp_path, timed):
    segments, start = [], 0.0
    for frames, label in timed:
        segments.append(Segment(start, start + np.float64(frames) * 0.005, label))
        start = round(segments[-1].end, 3)
    write_textgrid(tmp_path / "x.TextGrid", {"phones": segments}, start + 0.1)
    found = read_segments(tmp_path / "x.TextGrid")
    expected = [(pytest.approx(s.start), s.label) for s in segments if s.label and s.end > s.start]
    assert [(s.start, s.label) for s in found if s.label] == expected
    assert (found[0].start, found[-1].end) == (0, pytest.approx(start + 0.1))


@seeded
@given(
    st.sampled_from(["long_textgrid", "short_textgrid", *HTK]),
    st.integers(0, 2000),
    st.text('"0-9e. \n[!', max_size=6),
)
def test_altered_labels_are_in_order_or_refused(tmp_path, form, place, inserted):
    path = tmp_path / "x.lab"
    whole = HTK.get(form) or saved_by_praatio(path, form)
    place %= len(whole)
    path.write_text(whole[:place] + inserted + whole[place + 1 :], encoding="utf-8")
    try:
        segments = read_segments(path)
    except ClsaError as error:
        assert "x.lab" in str(error)
    else:
        assert all(a.start <= a.end <= b.start + 1e-4 for a, b in pairwise(segments))
