import os
import signal
import threading
import time
from itertools import count, islice

import pytest

from clsa.runtime.errors import ClsaError
from clsa.runtime.executor import parallel_map, threaded_map, worker_count


@pytest.fixture(autouse=True)
def two_workers(monkeypatch):
    monkeypatch.setenv("CLSA_WORKERS", "2")


@pytest.mark.parametrize("spread", [parallel_map, threaded_map])
def test_results_keep_their_order_whichever_finishes_first(spread):
    def task(delay):
        time.sleep(delay)
        return delay, (os.getpid(), threading.get_ident())

    delays = [0.2, 0, 0.1, 0, 0, 0.01, 0]
    results, places = zip(*spread(task, delays), strict=True)
    assert list(results) == delays
    assert (os.getpid(), threading.get_ident()) not in places


@pytest.mark.parametrize("spread", [parallel_map, threaded_map])
def test_a_tasks_error_reaches_the_caller_as_it_is(spread):
    def task(item):
        raise ClsaError(f"item {item} is bad")

    with pytest.raises(ClsaError, match="item 1 is bad"):
        list(spread(task, [1, 2]))


def test_workers_share_the_cache_and_start_no_workers_of_their_own():
    seen = parallel_map(lambda _: (os.environ["CLSA_CACHE"], worker_count()), [1, 2])
    assert set(seen) == {(os.environ["CLSA_CACHE"], 1)}


def test_threads_draw_only_a_few_items_ahead():
    numbers = count()
    assert list(islice(threaded_map(str, numbers), 50)) == [str(number) for number in range(50)]
    assert next(numbers) < 60


def test_a_killed_local_worker_is_reported_and_the_next_run_works():
    with pytest.raises(ClsaError, match="worker process died"):
        list(parallel_map(lambda _: os.kill(os.getpid(), signal.SIGKILL), [1, 2]))
    assert list(parallel_map(abs, [-1, -2])) == [1, 2]


@pytest.mark.parametrize("value", ["0", "two", "-1"])
def test_a_wrong_worker_count_is_named(monkeypatch, value):
    monkeypatch.setenv("CLSA_WORKERS", value)
    with pytest.raises(ClsaError, match="CLSA_WORKERS"):
        worker_count()


def test_the_caller_may_change_what_a_task_refers_to_while_results_come(monkeypatch):
    monkeypatch.setenv("CLSA_WORKERS", "2")
    state, seen = {}, []
    for size in parallel_map(lambda _: len(state), range(12)):
        seen.append(size)
        state[len(seen)] = "a cached property, say"
    assert seen == [0] * 12
