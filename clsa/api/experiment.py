"""Running an experiment from its description."""

from importlib import import_module
from pathlib import Path

from clsa.experiments.kinds import experiment_kind
from clsa.runtime.executor import cluster
from clsa.runtime.files import PathLike, require_writable


def experiment(config: PathLike, runs: PathLike = "runs", *, scheduler: str | None = None) -> Path:
    """Run the experiment that the TOML file describes, or go on with it, and return its HTML report.

    The report, the finished results and MLflow's store are kept under `runs`.
    """
    kind = experiment_kind(config)
    require_writable(Path(runs) / "mlflow.db")
    with cluster(scheduler):
        return import_module(f"clsa.experiments.{kind}.run").run_experiment(Path(config), Path(runs))
