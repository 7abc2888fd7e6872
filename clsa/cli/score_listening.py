import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument

import clsa
from clsa.cli.options import Json


def score_listening(
    key: Annotated[Path, Argument(help="The .key.json file that was written beside the page.")],
    answers: Annotated[list[Path], Argument(help="The files that listeners saved.")],
    as_json: Json = False,
) -> None:
    """Score a listening test, with 95% intervals."""
    preferences = clsa.score_listening(key, answers)
    if as_json:
        print(json.dumps([asdict(each) for each in preferences], ensure_ascii=False))
        return
    for each in preferences:
        print(
            f"{each.test}: {each.system} over {each.other} {each.share:.1%} [{each.low:.1%}, {each.high:.1%}]"
            f" (judgements: {each.judgements}, listeners: {each.listeners})"
        )
