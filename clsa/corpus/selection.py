"""Choosing a corpus's utterances by language, speaker and split."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from clsa.corpus.spellings import HAN, folded, language_code
from clsa.corpus.utterance import Problem, Utterance
from clsa.runtime.errors import ClsaError

_HAN_LANGUAGES = {"zh", "yue", "ja"}
_MAX_LISTED = 20
_WORD = re.compile("[A-Za-zÀ-ɏ:]+[0-9]?")
_NUMBERED_PINYIN = re.compile("(?:[zcs]h|[b-df-hj-np-tw-z])?[aeiouvü:]{1,3}(?:ng?)?r?[0-5]", re.IGNORECASE)


def select(
    utterances: list[Utterance],
    source: str,
    language: str | None = None,
    speaker: str | Sequence[str] | None = None,
    split: str | None = None,
) -> tuple[list[Utterance], list[Problem]]:
    """Those that match, with doubts about their language. Asking for what `source` lacks is an error."""
    chosen, scope = utterances, ""
    problems: list[Problem] = []

    def lacks(what: str, asked: str, present: Iterable[str]) -> ClsaError:
        names = sorted(set(present) - {""})
        more = f" and {len(names) - _MAX_LISTED} more" if len(names) > _MAX_LISTED else ""
        listed = f"the {what}s are {', '.join(names[:_MAX_LISTED])}{more}" if names else f"no {what} is named"
        return ClsaError(f"{source}: has no {what} {asked!r}{scope}; {listed}")

    if speaker:
        present, speakers = {utterance.speaker for utterance in chosen}, set()
        for asked in [speaker] if isinstance(speaker, str) else speaker:
            matches = {asked} & present or {name for name in present if folded(name) == folded(asked)}
            if not matches:
                raise lacks("speaker", asked, present)
            speakers |= matches
        chosen = [utterance for utterance in chosen if utterance.speaker in speakers]
        scope = f" for speaker {', '.join(sorted(speakers))}"
    if split:
        wanted = folded(split)
        matching = [utterance for utterance in chosen if utterance.split == wanted]
        # LibriSpeech's `train` is `train-clean-100` and its like.
        matching = matching or [each for each in chosen if each.split.startswith(f"{wanted}-")]
        if not matching:
            raise lacks("split", split, (utterance.split for utterance in chosen))
        chosen, scope = matching, f"{scope} in split {split}"
    if language:
        matching, problems = _in_languages(chosen, language_code(language).split("+"), source)
        if not matching:
            raise lacks("language", language, (utterance.language for utterance in chosen))
        chosen = matching
    return chosen, problems


def _in_languages(
    utterances: list[Utterance], languages: list[str], source: str
) -> tuple[list[Utterance], list[Problem]]:
    """An utterance of no stated language is taken, unless its script is wrong while others' is right."""
    taken, doubtful = [], []
    for utterance in utterances:
        if utterance.language:
            if utterance.language.partition("+")[0] in languages:
                taken.append(utterance)
            continue
        chinese = _is_chinese(utterance.text)
        fitting = [code for code in languages if chinese is None or (code in _HAN_LANGUAGES) == chinese]
        if not fitting:
            doubtful.append(utterance)
        else:
            taken.append(replace(utterance, language=fitting[0]) if len(fitting) == 1 else utterance)
    if not doubtful:
        return taken, []
    first, asked = doubtful[0].name, "+".join(languages)
    detail = f"{len(doubtful)} of the transcripts, such as that of {first}, do not look like {asked}"
    if any(utterance.text for utterance in taken):
        return taken, [Problem("other language", source, f"{detail}, and are left out")]
    return [*taken, *doubtful], [Problem("other language", source, f"{detail}; is that the right language?")]


def _is_chinese(text: str) -> bool | None:
    """Characters and numbered pinyin are Chinese, even with many foreign words. None: there are no words."""
    words = _WORD.findall(text)
    pinyin = sum(1 for word in words if _NUMBERED_PINYIN.fullmatch(word))
    han = len(re.findall(HAN, text))
    return 2 * han + pinyin >= len(words) - pinyin if han or words else None
