"""Contexts as HTS full-context labels, and questions about them as HTS wildcard patterns.

Sections up to /J: are those of the HTS English demo. /T: adds the tones of the previous, current and next
syllable, /S: their three-way stress, and /Q: the question flag. /Q: ends by repeating the number of phrases,
because the standard question about it looks at the end of the label.
"""

from collections.abc import Iterable
from itertools import groupby

from clsa.text.contexts import NUMBER_FIELDS, PHONE_FIELDS, Contexts, marks_around
from clsa.text.phones import SILENCE
from clsa.text.structure import PARTS_OF_SPEECH

_LABEL = (
    "{left2_phone}^{left_phone}-{phone}+{right_phone}={right2_phone}"
    "@{phone_in_syllable}_{phone_in_syllable_backward}"
    "/A:{previous_stressed}_{previous_accent}_{previous_syllable_phones}"
    "/B:{stressed}-{accent}-{syllable_phones}@{syllable_in_word}-{syllable_in_word_backward}"
    "&{syllable_in_phrase}-{syllable_in_phrase_backward}#{stressed_before}-{stressed_after}"
    "${accents[0]}-{accents[1]}!{since_stressed}-{until_stressed};{accents[2]}-{accents[3]}|{vowel}"
    "/C:{next_stressed}+{next_accent}+{next_syllable_phones}"
    "/D:{previous_part_of_speech}_{previous_word_syllables}"
    "/E:{part_of_speech}+{word_syllables}@{word_in_phrase}+{word_in_phrase_backward}"
    "&{content[0]}+{content[1]}#{content[2]}+{content[3]}"
    "/F:{next_part_of_speech}_{next_word_syllables}"
    "/G:{previous_phrase_syllables}_{previous_phrase_words}"
    "/H:{phrase_syllables}={phrase_words}@{phrase_in_sentence}={phrase_in_sentence_backward}|{end_tone}"
    "/I:{next_phrase_syllables}={next_phrase_words}"
    "/J:{sentence_syllables}+{sentence_words}-{sentence_phrases}"
    "/T:{previous_tone}~{tone}~{next_tone}/S:{previous_stress}~{stress}:{next_stress}/Q:{question}-{sentence_phrases}"
)
# No two fields share both delimiters, which is what makes these exact.
_PATTERNS = {
    "left2_phone": "{}^*",
    "left_phone": "*^{}-*",
    "phone": "*-{}+*",
    "right_phone": "*+{}=*",
    "right2_phone": "*={}@*",
    "vowel": "*|{}/C:*",
    "phone_in_syllable": "*@{}_*",
    "phone_in_syllable_backward": "*_{}/A:*",
    "previous_stress": "*/S:{}~*",
    "previous_tone": "*/T:{}~*",
    "previous_syllable_phones": "*_{}/B:*",
    "stress": "*~{}:*",
    "tone": "*~{}~*",
    "syllable_phones": "*-{}@*",
    "next_stress": "*:{}/Q:*",
    "next_tone": "*~{}/S:*",
    "next_syllable_phones": "*+{}/D:*",
    "syllable_in_word": "*@{}-*",
    "syllable_in_word_backward": "*-{}&*",
    "syllable_in_phrase": "*&{}-*",
    "syllable_in_phrase_backward": "*-{}#*",
    "stressed_before": "*#{}-*",
    "stressed_after": "*-{}$*",
    "since_stressed": "*!{}-*",
    "until_stressed": "*-{};*",
    "previous_part_of_speech": "*/D:{}_*",
    "previous_word_syllables": "*_{}/E:*",
    "part_of_speech": "*/E:{}+*",
    "word_syllables": "*+{}@*",
    "next_part_of_speech": "*/F:{}_*",
    "next_word_syllables": "*_{}/G:*",
    "word_in_phrase": "*@{}+*",
    "word_in_phrase_backward": "*+{}&*",
    "previous_phrase_syllables": "*/G:{}_*",
    "previous_phrase_words": "*_{}/H:*",
    "phrase_syllables": "*/H:{}=*",
    "phrase_words": "*={}@*",
    "next_phrase_syllables": "*/I:{}=*",
    "next_phrase_words": "*={}/J:*",
    "phrase_in_sentence": "*@{}=*",
    "phrase_in_sentence_backward": "*={}|*",
    "question": "*/Q:{}-*",
    "sentence_syllables": "*/J:{}+*",
    "sentence_words": "*+{}-*",
    "sentence_phrases": "*-{}/T:*",
}
_NOTHING = "x"
# HTS writes "x" for these in a silence.
_BLANK_IN_SILENCE = frozenset(
    name
    for name in NUMBER_FIELDS
    if not name.startswith(("previous_", "next_", "sentence_")) and name not in ("stress", "tone", "question")
)
_CONTENT = PARTS_OF_SPEECH.index("content")


def hts_labels(contexts: Contexts) -> list[str]:
    """One label for each phone. English phones are bare ("aa"); the others keep their language ("zh.a")."""
    rows = [dict(zip(NUMBER_FIELDS, numbers, strict=True)) for numbers in contexts.numbers.tolist()]
    syllables, words = contexts.syllable.tolist(), contexts.word.tolist()
    # Festival predicts accents; here the main stress of every content word has one.
    content = [row["part_of_speech"] == _CONTENT for row in rows]
    accented = [is_content and row["stress"] == 1 for row, is_content in zip(rows, content, strict=True)]
    accent_of = dict(zip(syllables, map(int, accented), strict=True))
    accents, contents = _marks_in_phrases(syllables, accented), _marks_in_phrases(words, content)

    labels = []
    last_syllable = -1
    for place, (row, names) in enumerate(zip(rows, contexts.phones.tolist(), strict=True)):
        silent = syllables[place] < 0
        last_syllable = max(last_syllable, syllables[place])
        fields: dict[str, object] = {name: _shown(name, value) for name, value in row.items()}
        fields |= {field: _shown(field, name) for field, name in zip(PHONE_FIELDS, names, strict=True)}
        fields |= {side + "stressed": min(row[side + "stress"], 1) for side in ("previous_", "", "next_")}
        fields |= {
            field: _NOTHING
            for shift, field in enumerate(PHONE_FIELDS[:5], -2)
            if not 0 <= place + shift < len(rows)
        }
        fields["previous_accent"] = accent_of.get(last_syllable - (not silent), 0)
        fields["next_accent"] = accent_of.get(last_syllable + 1, 0)
        if silent:
            fields |= dict.fromkeys((*_BLANK_IN_SILENCE, "vowel", "stressed", "accent"), _NOTHING)
            fields |= {"accents": _NOTHING * 4, "content": _NOTHING * 4, "end_tone": 0}
        else:
            before, after, since, until = contents[words[place]]
            fields |= {"accent": int(accented[place]), "accents": accents[syllables[place]]}
            fields |= {"content": (before, after - 1, since, until), "end_tone": _end_tone(row)}
        labels.append(_LABEL.format_map(fields))
    return labels


def hts_patterns(field: str, values: Iterable[str | int]) -> list[str]:
    """Patterns of which one matches a label exactly when its `field` has one of the values."""
    patterns = []
    for value in values:
        if (field == "vowel" and value == SILENCE) or (field in _BLANK_IN_SILENCE and value == 0):
            patterns.append(_PATTERNS["phone"].format(SILENCE))
        elif value == SILENCE and field == "right2_phone":
            # "=x@" alone would also match the /H: section of any silence.
            patterns += [f"*+{SILENCE}={_NOTHING}@*", f"*+{_NOTHING}={_NOTHING}@*"]
        elif value == SILENCE and field != "phone":
            patterns.append(_PATTERNS[field].format(_NOTHING))
        patterns.append(_PATTERNS[field].format(_shown(field, value)))
    return list(dict.fromkeys(patterns))


def _shown(field: str, value: str | int) -> str:
    if field.endswith("part_of_speech") and not isinstance(value, str):
        return PARTS_OF_SPEECH[value] if value < len(PARTS_OF_SPEECH) else str(value)
    return str(value).removeprefix("en.")


def _marks_in_phrases(units: list[int], marked: list[bool]) -> dict[int, tuple[int, ...]]:
    """`marks_around` for each syllable or word within its phrase. Both lists have an item for each phone."""
    result: dict[int, tuple[int, ...]] = {}
    for _, phones in groupby(zip(units, marked, strict=True), key=lambda phone: phone[0] < 0):
        phrase = dict(phones)
        result |= zip(phrase, marks_around(list(phrase.values())), strict=True)
    return result


def _end_tone(row: dict[str, int]) -> str:
    if row["phrase_in_sentence_backward"] > 1:
        return "L-H%"
    return "H-H%" if row["question"] else "L-L%"
