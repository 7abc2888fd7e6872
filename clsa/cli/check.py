from typing import Annotated

from typer import Option

import clsa
from clsa.cli.options import Corpus, Language, LexiconFile, Speaker, Split


def check(
    corpus: Corpus,
    language: Language,
    voice: Annotated[
        str | None, Option(help="Match transcripts with this voice, not the shipped one.")
    ] = None,
    speaker: Speaker = None,
    split: Split = None,
    lexicon: LexiconFile = None,
) -> None:
    """List a corpus's problems, minutes per speaker and phone coverage."""
    survey = clsa.check(corpus, language, voice=voice, speaker=speaker, split=split, lexicon=lexicon)
    print(f"{len(survey.utterances)} usable utterances, {len(survey.problems)} problems")
    for kind, problems in survey.problems_by_kind.items():
        print(f"\n{kind} ({len(problems)})", *problems, sep="\n  ")
    print(
        "\nminutes per speaker",
        *(f"{minutes:6.1f}  {name}" for name, minutes in survey.minutes.items()),
        sep="\n",
    )
    print(f"\nphone coverage {survey.phone_coverage:.0%}")
    if survey.missing_phones:
        print("  missing:", *survey.missing_phones)
    if not survey.utterances:
        raise clsa.ClsaError(f"{corpus}: has no usable recording")
