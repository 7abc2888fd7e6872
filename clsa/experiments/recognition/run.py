"""Comparing starts: each trains on the same draws of a few minutes, and is tested on unheard speakers."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from clsa.corpus.discovery import load_corpus
from clsa.experiments.recognition.config import Condition, RecognitionExperiment
from clsa.experiments.recognition.corpus import Transcribed, drawn, errors, load_transcribed
from clsa.experiments.recognition.results import Results, sections
from clsa.experiments.recognition.training import confusions, seed_recogniser
from clsa.experiments.report import write_report
from clsa.experiments.store import ResultStore, files_fingerprint, fingerprint
from clsa.experiments.tracking import tracked
from clsa.mapping.phone_map import PhoneMap, ipa_map, read_phone_map
from clsa.mapping.phone_seeds import STARTS
from clsa.recognition.baum_welch import train_recogniser
from clsa.recognition.bigram import train_bigram
from clsa.recognition.recogniser import SHIPPED, Recogniser
from clsa.recognition.starts import seeded_start
from clsa.recognition.vocabulary import vocabulary_of
from clsa.runtime.arrays import Floats
from clsa.runtime.errors import ClsaError
from clsa.runtime.executor import parallel_map
from clsa.runtime.settings import load_settings

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Bench:
    """What all trials share."""

    config: RecognitionExperiment
    source: Recogniser
    bigram: Floats
    test: Sequence[Transcribed]
    store: ResultStore


def run_experiment(config_path: Path, runs_dir: Path) -> Path:
    """Returns the report. Running it again goes on from the trials that are finished."""
    config, name = load_settings(config_path, RecognitionExperiment), Path(config_path).stem
    vocabulary, source = vocabulary_of(config.language), seed_recogniser(config.seed_from)
    maps = [each.phone_map for each in config.conditions if isinstance(each.phone_map, Path)]
    for path in maps:
        read_phone_map(path, config.seed_from, config.language)  # refuses a bad one before any work
    corpora = [load_corpus(path, config.language) for path in (config.train, config.test)]
    if shared := {each.path for each in corpora[0]} & {each.path for each in corpora[1]}:
        raise ClsaError(f"{config_path}: {min(shared)} is in both the training and the test corpus")
    files = [*maps, SHIPPED / f"{config.seed_from}.recogniser", *(u.path for each in corpora for u in each)]
    texts = [(u.speaker, u.text, u.start, u.end) for each in corpora for u in each]
    identity = fingerprint(config.language, config.training, config.decoding, texts, files_fingerprint(files))

    train, test = (load_transcribed(each, vocabulary) for each in corpora)
    if len(drawn(train, max(config.minutes), 0)) == len(train):
        logger.warning(
            "%s: has no more than %g minutes, so draws will not differ", config.train, max(config.minutes)
        )
    bigram = train_bigram(vocabulary, (each.sentences for each in train))
    bench = _Bench(config, source, bigram, test, ResultStore(runs_dir / name / "results", identity))
    trials = [(m, d, drawn(train, m, d)) for m, d in product(config.minutes, range(config.draws))]
    counts = np.array(list(parallel_map(partial(_trials, bench), trials, "Comparing starts")))
    results = Results(
        counts.reshape(len(config.minutes), config.draws, *counts.shape[1:]).transpose(2, 0, 1, 3),
        np.array([len(each.said) for each in test]),
    )
    report = write_report(runs_dir / name / "report.html", name, sections(config, results))
    _track(runs_dir, name, fingerprint(identity, config), config, results, report)
    return report


def _trials(bench: _Bench, trial: tuple[float, int, list[Transcribed]]) -> list[list[int]]:
    """For each condition, the errors in each test utterance after training on one draw."""
    minutes, draw, corpus = trial
    config, vocabulary = bench.config, vocabulary_of(bench.config.language)
    examples = [each.example for each in corpus]

    def measured(condition: Condition) -> dict[str, list[int]]:
        phone_map = _phone_map(bench, condition, corpus)
        start = seeded_start(
            vocabulary, examples, bench.bigram, bench.source, phone_map, STARTS[condition.start]
        )
        trained = train_recogniser(start, examples, config.training)
        return {"errors": [each.total for each in errors(trained, bench.test, config.decoding)]}

    return [
        bench.store.result(f"{each.name} {minutes:g} {draw}", partial(measured, each))["errors"]
        for each in config.conditions
    ]


def _phone_map(bench: _Bench, condition: Condition, corpus: Sequence[Transcribed]) -> PhoneMap:
    source, target = bench.config.seed_from, bench.config.language
    if isinstance(condition.phone_map, Path):
        return read_phone_map(condition.phone_map, source, target)
    if condition.phone_map == "confusions":
        return confusions(bench.source, vocabulary_of(target), corpus)
    return ipa_map(source, target)


def _track(
    runs: Path, name: str, identity: str, config: RecognitionExperiment, results: Results, report: Path
) -> None:
    with tracked(runs, name, identity) as run:
        run.log_params({"config": config})
        for (row, condition), (size, minutes) in product(
            enumerate(config.conditions), enumerate(config.minutes)
        ):
            with run.child(f"{condition.name}, {minutes:g} min") as child:
                rate, change = results.rate(row, size), results.change(row, size)
                child.log_params({"condition": condition, "minutes": minutes})
                child.log_series("error_percent_by_draw", results.by_draw(row, size).tolist())
                child.log_metrics({f"error_percent_{key}": value for key, value in vars(rate).items()})
                child.log_metrics({f"change_{key}": value for key, value in vars(change).items()})
        run.log_artefact(report)
