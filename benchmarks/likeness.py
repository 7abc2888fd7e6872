"""Similarity and word errors of adapted voices on real speakers, tracked in MLflow.

python -m benchmarks.likeness          the default voice against the unadapted one
python -m benchmarks.likeness ideas    the default with one idea taken out at a time
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.judges import SENTENCES, embedding, spoken, word_error_rate
from benchmarks.likeness_people import SETS, TUNING_SPEAKERS, Person, people, shipped
from clsa.adaptation.settings import AdaptationSettings
from clsa.experiments.tracking import Run, tracked

_IDEA_SENTENCES = SENTENCES[:8]


def default_voices(everyone: Sequence[Person], run: Run) -> None:
    unadapted = spoken(shipped("en"))
    before = embedding(unadapted)
    print(f"en: {word_error_rate(unadapted):.1f}% word errors")
    print("| Set | Speaker | Seconds | Unadapted | Adapted | Nearest to own speaker | Word errors, % |")
    for person in everyone:
        speech = spoken(person.voice())
        after, errors = embedding(speech), word_error_rate(speech)
        nearest = max((p for p in everyone if p.corpus == person.corpus), key=lambda p: p.embedding @ after)
        similarities = [float(person.embedding @ voice) for voice in (before, after)]
        run.log_metrics({f"similarity/{person.name}": similarities[1], f"wer/{person.name}": errors})
        row = [person.corpus, person.name, f"{person.seconds:.0f}", *(f"{s:.3f}" for s in similarities)]
        print("|", " | ".join([*row, "yes" if nearest is person else "no", f"{errors:.1f}"]), "|", flush=True)


def ideas(everyone: Sequence[Person], run: Run) -> None:
    default = AdaptationSettings()

    def blend(**changes: Any) -> dict[str, Any]:
        return {"settings": replace(default, blend=replace(default.blend, **changes))}

    no_kernel = {
        route: replace(getattr(default.blend, route), kernel_frames=None) for route in ("data", "transform")
    }
    systems = {
        "default": blend(),
        "no post-filter": blend(post_filter=False),
        "no kernel": blend(**no_kernel),
        "accent 0": blend(accent=0.0),
        "accent 1": blend(accent=1.0),
        "kld_glo": {"method": "data", "rules": "kld"},
    }
    groups = {
        f"{use}, {kind}": [
            p
            for p in everyone
            if (p.name in TUNING_SPEAKERS) == tuning and (p.corpus == "zh-targets") == long
        ]
        for use, tuning in (("tuning", True), ("held out", False))
        for kind, long in (("zh-targets", True), ("emime", False))
    }
    print("| System |", " | ".join(groups), "|")
    for name, system in systems.items():
        scores = {
            p.name: float(p.embedding @ embedding(spoken(p.voice(**system), _IDEA_SENTENCES)))
            for p in everyone
        }
        means = {
            group: float(np.mean([scores[p.name] for p in members])) for group, members in groups.items()
        }
        with run.child(name) as child:
            child.log_params(system)
            child.log_metrics({f"similarity/{key}": value for key, value in (scores | means).items()})
        print(f"| {name} |", " | ".join(f"{mean:.3f}" for mean in means.values()), "|", flush=True)


def main(which: str = "default") -> None:
    identity = repr(
        (which, AdaptationSettings(), [shipped(code).model().fingerprint for code in ("en", *SETS.values())])
    )
    with tracked(Path("runs"), "likeness", identity) as run:
        {"default": default_voices, "ideas": ideas}[which](people(), run)


if __name__ == "__main__":
    main(*sys.argv[1:])
