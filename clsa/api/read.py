"""Showing how a text will be read."""

from clsa.api.inputs import lexicon_from
from clsa.runtime.files import PathLike
from clsa.text import frontend
from clsa.text.structure import Reading


def read(text: str, language: str | None = None, *, lexicon: PathLike | None = None) -> Reading:
    """Normalise and pronounce a text.

    Of the result, `normalised`, `to_json()` and the text, language and pronunciation of its `words` are public.
    """
    return frontend.read(text, language, lexicon_from(lexicon))
