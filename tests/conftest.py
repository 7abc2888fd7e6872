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
