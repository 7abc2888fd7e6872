"""One way to spread work: local processes by default, or a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

from clsa.runtime.errors import ClsaError
from clsa.runtime.progress import track

Item = TypeVar("Item")
Result = TypeVar("Result")

# Each worker has a core to itself, and does not start workers of its own.
_WORKER_ENVIRONMENT = {
    "CLSA_WORKERS": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}
_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Executor:
    """Where tasks run. `submit(function, item)` returns a future."""

    submit: Callable[..., Future[Any]]
    workers: int


_cluster: ContextVar[Executor | None] = ContextVar("cluster", default=None)


def worker_count() -> int:
    """`CLSA_WORKERS`, or the number of cores that this process may use."""
    chosen = os.environ.get("CLSA_WORKERS")
    if not chosen:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not chosen.isdecimal() or int(chosen) < 1:
        raise ClsaError(f"CLSA_WORKERS: must be a whole number from 1, not {chosen!r}")
    return int(chosen)


def parallel_map(
    function: Callable[[Item], Result], items: Sequence[Item], description: str = ""
) -> Iterator[Result]:
    """Yield `function(item)` in order, so that sums do not depend on who computed what.

    Few tasks are in flight at once, which bounds memory. Tasks must be repeatable: a cluster runs one
    again when its worker dies.
    """
    executor = _cluster.get() or (_local_executor() if len(items) > 1 else None)
    results = _in_order(executor, function, items) if executor else map(function, items)
    return track(results, description, len(items))


@contextmanager
def cluster(scheduler: str | None) -> Iterator[None]:
    """Inside the block, work goes to the Dask scheduler at this address; with None it stays local.

    The workers need clsa, and must see the corpus and the cache at the same paths as this process.
    """
    if scheduler is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise ClsaError("a scheduler needs Dask: install clsa with its `cluster` extra") from error
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ClsaError(f"{scheduler}: no Dask scheduler answers there ({error})") from error
    shared = {name: os.environ[name] for name in ("CLSA_CACHE",) if name in os.environ}

    def submit(function: Callable[[Any], Any], item: Any) -> Future[Any]:
        # A closure keeps Dask from searching the item for task keys.
        return client.submit(lambda: _run_on_cluster(function, item, shared), pure=False)

    token = _cluster.set(Executor(submit, max(sum(client.nthreads().values()), 1)))
    try:
        with client:
            yield
    finally:
        _cluster.reset(token)


def _run_on_cluster(function: Callable[[Item], Result], item: Item, shared: dict[str, str]) -> Result:
    os.environ.update(_WORKER_ENVIRONMENT | shared)
    return function(item)


def _local_executor() -> Executor | None:
    workers = worker_count()
    if workers == 1:
        return None
    # loky needs no __main__ guard in the user's script, and does not fork JAX's threads.
    from loky import get_reusable_executor

    settings = {name: value for name, value in os.environ.items() if name.startswith("CLSA_")}
    pool = get_reusable_executor(workers, timeout=120, env=settings | _WORKER_ENVIRONMENT)
    return Executor(pool.submit, workers)


def _in_order(
    executor: Executor, function: Callable[[Item], Result], items: Sequence[Item]
) -> Iterator[Result]:
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(executor.submit(function, item))
            if len(pending) > 2 * executor.workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
