"""The feature cache under separate processes that share it, die while writing, or run out of space."""

import os
import signal
import subprocess
import sys

import pytest

from clsa.runtime.archive import read_archive

ANALYSE = """
import hashlib, pathlib, sys
from clsa.acoustics.features import FeatureSettings
from clsa.corpus.cache import cached_features
from clsa.corpus.utterance import Utterance
{fault}
print("ready", flush=True)
sys.stdin.read()
for start in range(6):
    piece = Utterance(pathlib.Path(sys.argv[1]), start=start / 4, end=start / 4 + 0.3)
    print(hashlib.sha256(cached_features(piece, FeatureSettings()).spectrum).hexdigest())
"""
# No file may grow past 4 kB, a third of an entry. Python takes that as an error; by default it is fatal.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"
KILLED_WHILE_WRITING = f"""{FULL_DISK}
import signal
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
signal.signal(signal.SIGXFSZ, signal.SIG_DFL)"""


@pytest.fixture
def analyse(demo, tmp_path):
    """Run a process for each fault, all at the same moment: a list of (exit code, output, warnings)."""

    def run(*faults):
        environment = os.environ | {"CLSA_CACHE": str(tmp_path)}
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        commands = [
            [sys.executable, "-Bc", ANALYSE.format(fault=each), demo / "demo/en_001.flac"] for each in faults
        ]
        processes = [subprocess.Popen(command, env=environment, text=True, **pipes) for command in commands]
        for process in processes:
            process.stdout.readline()
        for process in processes:
            process.stdin.close()
        results = []
        for process in processes:
            with process:
                results.append((process.wait(), process.stdout.read(), process.stderr.read()))
        return results

    return run


def entries(cache):
    return [read_archive(path, "features", 1) for path in cache.glob("features/*/[!.]*")]


def test_a_full_disk_and_a_kill_leave_no_entry_and_then_two_runs_share_the_cache(analyse, tmp_path):
    ((code, expected, warnings),) = analyse(FULL_DISK)
    assert code == 0 and "cache is full" in warnings
    assert not list(tmp_path.glob("features/*/*"))

    assert analyse(KILLED_WHILE_WRITING)[0][0] == -signal.SIGXFSZ
    assert [path.stat().st_size for path in tmp_path.glob("features/*/.*.part")] == [4096]
    assert not entries(tmp_path)

    assert analyse("", "") == [(0, expected, "")] * 2
    assert len(entries(tmp_path)) == len(expected.split()) == 6
