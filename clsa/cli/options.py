"""Arguments that several verbs share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Corpus = Annotated[Path, Argument(help="A folder of recordings and transcripts, or a manifest.")]
VoiceName = Annotated[str, Argument(help="A voice file, or a shipped voice such as en or zh.")]
Language = Annotated[str, Option("--lang", help="A language code, such as en or zh.")]
Source = Annotated[str, Option("--from", help="The recordings' language, an average voice of it, or any.")]
Target = Annotated[str, Option("--to", help="The language to speak, or an average voice of it.")]
VoiceOut = Annotated[Path, Option("--out", help="The voice file to write.")]
Speaker = Annotated[str | None, Option(help="Take only this speaker.")]
Split = Annotated[str | None, Option(help="Take only this split.")]
Config = Annotated[Path | None, Option(help="Settings, as TOML.")]
LexiconFile = Annotated[Path | None, Option("--lexicon", help="Your own pronunciations.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Work on this Dask cluster.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
