import pickle

import pytest

from clsa.runtime.errors import ClsaError
from clsa.text.frontend import read
from clsa.text.lexicon import load_lexicon

ENTRIES = """# names
tomato  T AH0 M AA1 T OW0
SQL\tS IY1 K W AH0 L
C++\tS IY1 P IY1
US,Y UW1 Z
Nguyen\t/wɪn/
乐乐\tyue4 yue4
單于 chan2yu2
Dream\tde\tdʁiːm
"""


@pytest.fixture
def lexicon(tmp_path):
    (tmp_path / "words.txt").write_text(ENTRIES, encoding="utf-8")
    return load_lexicon(tmp_path / "words.txt")


@pytest.mark.parametrize(
    ("text", "language", "word", "expected"),
    [
        ("A Tomato.", "en", "Tomato", "T AH0 M AA1 T OW0"),
        ("two tomatoes", "en", "tomatoes", "T AH0 M EY1 T OW0 Z"),
        ("I like C++.", "en", "C++", "S IY1 P IY1"),
        ("tell us", "en", "us", "AH1 S"),
        ("Nguyen's hat", "en", "Nguyen's", "W IH0 N Z"),
        ("我用SQL查", "zh", "SQL", "S IY1 K W AH0 L"),
        ("叫乐乐来", "zh", "乐乐", "yue4 yue4"),
        ("單于", "zh", "單于", "chan2 yu2"),
        ("die Dream", "de", "Dream", "d ʁ iː m"),
        ("a dream", "en", "dream", "D R IY1 M"),
    ],
)
def test_entries_override_where_they_apply(lexicon, text, language, word, expected):
    assert {w.text: w.pronunciation for w in read(text, language, lexicon).words}[word] == expected


def test_a_lexicon_can_be_sent_to_a_worker(lexicon):
    assert (
        read("SQL", "en", pickle.loads(pickle.dumps(lexicon)))
        == read("SQL", "en", lexicon)
        != read("SQL", "en")
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "words.txt").write_bytes("银行\tyin2 xing2\r\n".encode(encoding))
    assert read("银行", "zh", load_lexicon(tmp_path / "words.txt")).words[0].pronunciation == "yin2 xing2"


def test_every_bad_line_is_named(tmp_path):
    (tmp_path / "bad.txt").write_text("good G UH1 D\nlonely\ncat K QQ T\n行 hxng2\n", encoding="utf-8")
    with pytest.raises(ClsaError, match=r"bad\.txt: line 2: .*line 3: 'QQ'.*line 4: 'hxng'"):
        load_lexicon(tmp_path / "bad.txt")


def test_missing_file(tmp_path):
    with pytest.raises(ClsaError, match=r"absent\.txt"):
        load_lexicon(tmp_path / "absent.txt")
