"""What the speed and scale benchmarks share: timing whole processes, and small corpora of chosen utterances."""

import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from clsa.corpus.utterance import Utterance

CLSA = (sys.executable, "-m", "clsa")
_SAMPLING_SECONDS = 0.1


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_megabytes: float  # resident, summed over the process and its workers

    def __str__(self) -> str:
        memory = f", {self.peak_megabytes:.0f} MB" if self.peak_megabytes else ""
        return f"{self.seconds:.2f} s ({self.cpu_seconds:.2f} s of CPU{memory})"


def run(*command: object, environment: Mapping[str, object] | None = None, memory: bool = False) -> Cost:
    """Memory is watched only on request, as watching takes a little from what is timed."""
    variables = os.environ | {name: str(value) for name, value in (environment or {}).items()}
    finished = threading.Event()
    with tempfile.TemporaryFile("w+") as log, ThreadPoolExecutor(1) as watcher:
        start, cpu_start = time.perf_counter(), _children_cpu()
        process = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=log, env=variables
        )
        peak = watcher.submit(_peak_megabytes, process.pid, finished) if memory else None
        try:
            process.wait()
        finally:
            finished.set()
        seconds = time.perf_counter() - start
        if process.returncode:
            log.seek(0)
            raise RuntimeError(f"{command} failed:\n{log.read()}")
        return Cost(seconds, _children_cpu() - cpu_start, peak.result() if peak else 0.0)


def compare(title: str, ours: Cost, other_title: str, other: Cost) -> None:
    ratios = (
        f"{ours.seconds / other.seconds:.2f} by the clock, {ours.cpu_seconds / other.cpu_seconds:.2f} in CPU"
    )
    print(f"{title}: {ours}\n  {other_title}: {other}\n  ratio: {ratios}", flush=True)


def write_manifest(path: Path, utterances: Iterable[Utterance]) -> Path:
    rows = [f"{each.path.absolute()}\t{each.speaker}\t{each.text}\n" for each in utterances]
    path.write_text("".join(["path\tspeaker\ttext\n", *rows]), encoding="utf-8")
    return path


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _peak_megabytes(pid: int, finished: threading.Event) -> float:
    peak = 0
    while not finished.wait(_SAMPLING_SECONDS):
        with suppress(psutil.Error):
            parent = psutil.Process(pid)
            peak = max(
                peak, sum(each.memory_info().rss for each in (parent, *parent.children(recursive=True)))
            )
    return peak / 2**20
