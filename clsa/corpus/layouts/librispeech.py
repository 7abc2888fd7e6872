"""LibriSpeech, a chapter at a time.

SPEAKERS.TXT                                  19 | F | train-clean-100 | ...
train-clean-100/19/198/19-198.trans.txt       19-198-0001 THIS LITTLE WORK
train-clean-100/19/198/19-198-0001.flac
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from clsa.corpus.folders import Folder
from clsa.corpus.listings import read_genders, read_listing
from clsa.corpus.utterance import Entry, Utterance

_SUFFIX = ".trans.txt"


def holds(folder: Folder) -> bool:
    return any(name.endswith(_SUFFIX) for name in folder.file_names)


def read(folder: Folder) -> Iterator[Entry]:
    subset = folder.parent.parent
    split = subset.path.name if re.match("(train|dev|test)-", subset.path.name) else ""
    speakers = subset.parent.file("SPEAKERS.TXT")
    genders = _genders(speakers, speakers.stat().st_mtime_ns) if speakers and speakers.is_file() else {}
    texts: dict[str, str] = {}
    for listing in folder.files:
        if listing.name.endswith(_SUFFIX):
            texts |= read_listing(listing)
    for stem, path in folder.listed_recordings(texts, ".flac").items():
        speaker = stem.partition("-")[0]
        # Other languages' corpora borrow the layout, but not its subsets' names.
        language = "en" if re.match(r"\w+-(clean|other)", split) else ""
        yield Utterance(path, texts.get(stem, ""), speaker, genders.get(speaker, ""), language, split)


@lru_cache(maxsize=1)
def _genders(path: Path, modified: int) -> dict[str, str]:
    """Thousands of chapters share one list. `modified` only keys the memo."""
    return read_genders(path, 1)
