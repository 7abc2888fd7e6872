"""Adapting or training from an empty cache, against analysis alone: `python -m benchmarks.speed_training adapt|train`.

Analysis alone is `clsa features` on the same utterances, also from an empty cache. Further arguments, such
as `--speaker bdl`, go to both commands. Compiled kernels are kept, as they are after any first run.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.judges import DATA
from benchmarks.speed_timing import CLSA, Cost, compare, run
from clsa.runtime.files import cache_directory

CONFIG = Path(__file__).resolve().parents[1] / "configs" / "voices" / "en.toml"
# The corpus and its selection, then what only the verb takes.
JOBS = {
    "adapt": ((DATA / "zh-targets", "--speaker", "S0913"), ("--from", "zh", "--to", "en")),
    "train": ((DATA / "en", "--split", "train"), ("--lang", "en", "--config", CONFIG)),
}


def main(verb: str = "adapt", *selection: str) -> None:
    corpus, options = JOBS[verb]
    analysis = _from_empty_cache("features", *corpus, *selection)
    compare(
        f"clsa {verb}", _from_empty_cache(verb, *corpus, *selection, *options), "analysis alone", analysis
    )


def _from_empty_cache(*arguments: object) -> Cost:
    with tempfile.TemporaryDirectory() as name:
        cache, kernels = Path(name) / "cache", cache_directory() / "jax"
        cache.mkdir()
        kernels.mkdir(parents=True, exist_ok=True)
        (cache / "jax").symlink_to(kernels)
        return run(
            *CLSA, *arguments, "--out", Path(name) / "out", environment={"CLSA_CACHE": cache}, memory=True
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
