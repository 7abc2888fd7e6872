import logging
import os
import tempfile
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

_cache = tempfile.TemporaryDirectory(prefix="clsa-tests-")
os.environ["CLSA_CACHE"] = os.environ.get("CLSA_TEST_CACHE", _cache.name)


@pytest.fixture(scope="session")
def shared():
    """The folder of corpora and cases beside the checkout."""
    if not (SHARED / "data").is_dir():
        pytest.skip("needs the corpora in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def demo():
    """One synthetic bilingual: 24 Mandarin and 6 English sentences."""
    return Path(__file__).resolve().parents[1] / "clsa" / "data" / "demo"


@pytest.fixture(scope="session")
def demo_recordings(demo):
    """By language, the demo's recordings aligned with the shipped average voice."""
    from clsa import load_voice
    from clsa.adaptation.enrolment import align_utterances
    from clsa.corpus.discovery import load_corpus

    return {code: align_utterances(load_voice(code), load_corpus(demo, code), code) for code in ("zh", "en")}


@pytest.fixture
def run_clsa(monkeypatch, capsys):
    """Run the command line in this process: (exit code, standard output, standard error)."""
    from clsa.cli.main import main
    from clsa.runtime.progress import show_progress

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["clsa", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    logger = logging.getLogger("clsa")
    monkeypatch.setattr(logger, "handlers", [])
    monkeypatch.setattr(logger, "propagate", True)
    yield run
    logger.setLevel(logging.NOTSET)
    show_progress(False)
