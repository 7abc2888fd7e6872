"""A Kaldi data folder. A command in `wav.scp` is reported, and never run.

wav.scp       recording path
segments      utterance recording start end; without this file each recording is an utterance
text          utterance words
utt2spk       utterance speaker
spk2gender    speaker f
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from clsa.corpus.folders import Folder
from clsa.corpus.listings import read_genders, read_listing, unsegmented
from clsa.corpus.spellings import folded, parse_span
from clsa.corpus.utterance import Entry, Problem, Utterance

INDEX = "wav.scp"
_NOISE_MARK = re.compile(r"(?<!\S)(<[^\s<>]+>|\[[^\s\[\]]+\]|!SIL)(?!\S)")


def holds(folder: Folder) -> bool:
    return bool(folder.file(INDEX))


def read(folder: Folder) -> Iterator[Entry]:
    recordings, segments, texts, speakers = (
        read_listing(folder.file(name)) for name in (INDEX, "segments", "text", "utt2spk")
    )
    genders = read_genders(folder.file("spk2gender"), 1)
    for name in dict.fromkeys([*(segments or recordings), *texts]):
        try:
            recording, start, end = _segment(segments.get(name, "")) if segments else (name, None, None)
            path = _audio(recordings.get(recording, ""), folder)
        except ValueError as error:
            yield Problem("bad row", f"{folder.path}, {name}", str(error))
            continue
        text = unsegmented(_NOISE_MARK.sub("", texts.get(name, "")))
        speaker, split = speakers.get(name) or folder.path.name, folded(folder.path.name)
        gender = genders.get(speaker, "")
        yield Utterance(path, text, speaker, gender, "", split, start, end, name=f"{speaker}/{name}")


def _segment(row: str) -> tuple[str, float | None, float | None]:
    if len(fields := row.split()) != 3:
        raise ValueError("has no `utterance recording start end` line in segments")
    recording, start, end = fields
    return recording, *parse_span(start, "" if re.fullmatch(r"-1(\.0*)?", end) else end)


def _audio(written: str, folder: Folder) -> Path:
    if not written:
        raise ValueError(f"has no recording in {INDEX}")
    if written.endswith("|"):
        raise ValueError(f"{INDEX} gives a command, which clsa never runs; give the audio file's path")
    if re.search(r"\.ark:[0-9]+$", written):
        raise ValueError(f"{INDEX} points into a Kaldi archive; give an audio file's path")
    # Paths are relative to where the recipe ran, which is usually two folders up.
    places = (place.locate(written) for place in (folder, folder.parent, folder.parent.parent))
    return next(filter(os.path.isfile, places), None) or Path(os.path.abspath(written))
