"""Seeded property tests: any input is either read well or refused with a message."""

import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from clsa.runtime.errors import ClsaError
from clsa.text.contexts import build_contexts
from clsa.text.frontend import read, sentences
from clsa.text.labels import hts_labels
from clsa.text.lexicon import load_lexicon
from clsa.text.phones import phone

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=200, suppress_health_check=list(HealthCheck)
)

PIECES = [
    *"0123456789.,:;/-–~%$€¥£#+=°'\"()?!@&<>^ \n，。一不儿行地得了个年月点好嗯两第々〇ａ１½²ßñé😀",
    *[
        "00",
        "12",
        "2031",
        "1,000",
        "st",
        "nd",
        "km",
        "pm",
        "am",
        "Dr.",
        "St.",
        "No.",
        "e.g.",
        "May",
        "a",
        "A",
        "the",
        "US",
        "I",
        "IV",
        "'s",
        "www.",
        ".com",
        "ni3",
        "r5",
        "Uhr",
    ],
]
ELEMENTS = [
    '<break time="1s"/>{}',
    '<lang xml:lang="de">{}</lang>',
    '<lang xml:lang="zh">{}</lang>',
    '<phoneme ph="{}">x</phoneme>',
    '<phoneme alphabet="ipa" ph="{}">x</phoneme>',
    *(
        f'<say-as interpret-as="{kind}">{{}}</say-as>'
        for kind in ("characters", "ordinal", "telephone", "digits")
    ),
]
awkward = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
markup = st.lists(st.builds(str.format, st.sampled_from(ELEMENTS), awkward), max_size=3).map("".join)
chinese = st.text(st.characters(min_codepoint=0x3400, max_codepoint=0x9FFF), max_size=12)
any_language = st.sampled_from([None, "en", "zh", "zh+en", "de", "es"])


@pytest.mark.parametrize(
    "texts", [st.text(max_size=30), awkward, markup, chinese], ids=["any", "awkward", "ssml", "han"]
)
@seeded
@given(data=st.data(), language=any_language)
def test_text_is_read_or_refused(texts, data, language):
    text = data.draw(texts)
    try:
        reading = read(text, language)
    except ClsaError:
        assert "<" in text or not re.search("[A-Za-z0-9]", text)
        return
    for word in reading.words:
        assert word.pronunciation and all(syllable.phones for syllable in word.syllables)
        assert {phone(name).language for each in word.syllables for name in each.phones} == {word.language}
        assert not word.text.isdigit() or "phoneme" in text
    contexts = build_contexts(reading.sentences)
    assert len(hts_labels(contexts)) == len(contexts) > 2
    assert sum(len(sentence.words) for sentence in sentences(text, language)) == len(reading.words)


def chinese_value(numeral):
    for name, size in (("亿", 10**8), ("万", 10**4), ("千", 1000), ("百", 100), ("十", 10)):
        if name in numeral:
            many, rest = numeral.split(name)
            return (chinese_value(many) or 1) * size + chinese_value(rest)
    return "零一二三四五六七八九".index(numeral[-1].replace("两", "二")) if numeral else 0


@seeded
@given(st.integers(0, 10**10))
def test_chinese_quantities_keep_their_value(number):
    assert chinese_value(read(f"{number}个", "zh").normalised.rstrip("个。")) == number


@seeded
@given(content=st.binary(max_size=40) | st.builds("{}\t{}".format, awkward, awkward).map(str.encode))
def test_a_lexicon_is_loaded_or_refused_by_name(tmp_path, content):
    (tmp_path / "words.txt").write_bytes(content)
    try:
        lexicon = load_lexicon(tmp_path / "words.txt")
    except ClsaError as error:
        assert "words.txt" in str(error)
        return
    assert read(f"so {next(iter(lexicon.entries))}", "en", lexicon).words
