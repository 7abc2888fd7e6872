"""MLflow's pages for the experiments that have been run."""

import logging
import os
import socket
import subprocess
import sys
import time
import webbrowser
from pathlib import Path

from clsa.experiments.tracking import NO_TELEMETRY, database_path, tracking_uri
from clsa.runtime.errors import ClsaError
from clsa.runtime.files import PathLike

LOOPBACK = "127.0.0.1"
_POLL_SECONDS = 0.25
# Otherwise MLflow starts a pool of job runners, and fetches a catalogue of models from the internet.
_ONLY_THE_PAGES = {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false", "MLFLOW_MODEL_CATALOG_URI": ""}

logger = logging.getLogger(__name__)


def dashboard(runs: PathLike = "runs", *, port: int = 5000, browser: bool = True) -> None:
    """Serve MLflow's UI for the store under `runs`, to this machine only, until interrupted."""
    folder = Path(runs)
    if not database_path(folder).is_file():
        raise ClsaError(f"{runs}: holds no experiments yet; run `clsa experiment CONFIG` first")
    if not 0 < port < 2**16:
        raise ClsaError(f"the port must be from 1 to {2**16 - 1}, not {port}")
    try:
        socket.create_server((LOOPBACK, port)).close()
    except OSError as error:
        raise ClsaError(
            f"port {port} cannot be used ({error.strerror}); choose another with --port"
        ) from error
    command = [sys.executable, "-m", "mlflow", "server", "--backend-store-uri", tracking_uri(folder)]
    command += ["--default-artifact-root", (folder.absolute() / "artefacts").as_uri(), "--no-serve-artifacts"]
    command += [
        "--host",
        LOOPBACK,
        "--port",
        str(port),
        "--workers",
        "1",
        "--uvicorn-opts",
        "--log-level warning",
    ]
    environment = os.environ | NO_TELEMETRY | _ONLY_THE_PAGES
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as server:
        try:
            while server.poll() is None and not _answers(port):
                time.sleep(_POLL_SECONDS)
            if server.poll() is None:
                address = f"http://{LOOPBACK}:{port}"
                logger.info("the dashboard is at %s; Ctrl+C stops it", address)
                if browser:
                    webbrowser.open(address)
            if server.wait():
                raise ClsaError(
                    f"{database_path(folder)}: MLflow's server stopped with status {server.returncode}"
                )
        except KeyboardInterrupt:
            pass
        finally:
            server.terminate()


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((LOOPBACK, port)) == 0
