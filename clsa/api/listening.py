"""Making and scoring listening tests."""

from collections.abc import Sequence
from pathlib import Path

from clsa.experiments.listening import Preference, key_path, score_answers, write_test
from clsa.runtime.errors import ClsaError
from clsa.runtime.files import PathLike, require_writable


def listening_test(
    first: PathLike,
    second: PathLike,
    out: PathLike,
    *,
    reference: PathLike | None = None,
    title: str = "Listening test",
    seed: int = 0,
) -> Path:
    """Write a blind AB test of two folders' recordings as the page `out`, and return the path of its key.

    Recordings pair up by name. With a `reference` folder of the real speakers, an ABX test follows. Give
    listeners the page, and keep the key.
    """
    if seed < 0:
        raise ClsaError(f"the seed cannot be negative, as {seed} is")
    require_writable(out)
    write_test(
        (Path(first), Path(second)), None if reference is None else Path(reference), Path(out), title, seed
    )
    return key_path(Path(out))


def score_listening(key: PathLike, answers: Sequence[PathLike]) -> list[Preference]:
    """For each test, how often the first system was preferred in the files that listeners saved."""
    return score_answers(key, answers)
