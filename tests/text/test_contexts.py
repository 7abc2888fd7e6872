import pytest

from clsa.text.contexts import CATEGORICAL_FIELDS, NUMBER_FIELDS, build_contexts, marks_around
from clsa.text.frontend import read


def contexts_of(text, pauses=None):
    return build_contexts(read(text, "zh+en").sentences, pauses)


def test_a_small_case_worked_out_on_paper():
    contexts = contexts_of("The city, 你好?")
    expected = {
        "phone": "pau dh ax s ih t iy pau n i h ao pau",
        "left2_phone": "pau pau pau dh ax s ih t iy pau n i h",
        "right_phone": "dh ax s ih t iy pau n i h ao pau pau",
        "vowel": "pau ax ax ih ih iy iy pau i i ao ao pau",
        "phone_in_syllable_backward": "0 2 1 2 1 2 1 0 2 1 2 1 0",
        "stress": "0 0 0 1 1 0 0 0 0 0 0 0 0",
        "next_tone": "0 0 0 0 0 2 2 2 3 3 0 0 0",
        "previous_tone": "0 0 0 0 0 0 0 0 0 0 2 2 3",
        "syllable_in_word": "0 1 1 1 1 2 2 0 1 1 2 2 0",
        "syllable_in_phrase_backward": "0 3 3 2 2 1 1 0 2 2 1 1 0",
        "until_stressed": "0 1 1 0 0 0 0 0 0 0 0 0 0",
        "part_of_speech": "0 4 4 1 1 1 1 0 1 1 1 1 0",
        "next_word_syllables": "1 2 2 2 2 2 2 2 0 0 0 0 0",
        "previous_phrase_syllables": "0 0 0 0 0 0 0 3 3 3 3 3 2",
        "phrase_in_sentence": "0 1 1 1 1 1 1 0 2 2 2 2 0",
        "question": "1 " * 13,
        "sentence_syllables": "5 " * 13,
    }
    for field, values in expected.items():
        assert [str(value).split(".")[-1] for value in contexts.column(field)] == values.split(), field
    assert contexts.word.tolist() == [-1, 0, 0, 1, 1, 1, 1, -1, 2, 2, 2, 2, -1]
    assert contexts.syllable.tolist() == [-1, 0, 0, 1, 1, 2, 2, -1, 3, 3, 4, 4, -1]
    assert contexts.numbers.shape == (len(contexts), len(NUMBER_FIELDS))
    assert {"stress", "tone", "part_of_speech"} < CATEGORICAL_FIELDS


def test_found_pauses_give_the_contexts_of_punctuation_there():
    found, written = contexts_of("red, green blue", [False, True]), contexts_of("red green, blue")
    assert (found.numbers == written.numbers).all() and (found.phones == written.phones).all()


def test_sentences_run_together_keep_their_own_sizes():
    contexts = contexts_of("Go. We know.", [False, False])
    assert contexts.column("sentence_words").tolist() == [1, 1, 1, 2, 2, 2, 2, 2]
    assert contexts.column("phrase_words").tolist() == [0, 3, 3, 3, 3, 3, 3, 0]


def test_large_numbers_are_clipped():
    assert set(contexts_of("go " * 300).column("sentence_words")) == {63}


def test_pauses_must_fit():
    with pytest.raises(ValueError, match="pause"):
        contexts_of("two words", [True, True])


def test_marks_around():
    assert marks_around([False, True, False, True]) == [
        (1, 3, 0, 1),
        (1, 2, 0, 2),
        (2, 2, 1, 1),
        (2, 1, 2, 0),
    ]
