import json
import multiprocessing
import threading
import time

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.errors import Cancelled
from outcrop.runtime import threads
from outcrop.runtime.blas import one_blas_thread
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import ROWS_PER_TASK, aside, map_in_threads, over_rows

N_ROWS = 2 * ROWS_PER_TASK + 1_001
CASES = {
    "regions": ("abc", {}),
    "peaks": ("ab", {}),
    "bursts": ("abc", {}),
    "classes": ("abc", {"model": "full", "n_classes": 3}),
    "clusters": ("abc", {"n_clusters": 5}),
    "describe": ("abcg", {"by": "g"}),
    "subgroups": ("bcg", {"outcome": "a", "most_subgroups": 2}),
    "manifold": ("abc", {"n_components": 1}),
}
LENGTHY = {"bursts", "classes"}


@pytest.mark.parametrize(
    "name", [pytest.param(own, marks=[pytest.mark.slow] * (own in LENGTHY)) for own in CASES]
)
def test_every_digit_is_the_same_on_1_2_and_7_threads(name, monkeypatch):
    rng = np.random.default_rng(0)
    groups = rng.integers(3, size=N_ROWS)
    columns = dict(zip("abc", rng.normal([[4], [3], [1]] * groups), strict=True))
    table = outcrop.Table.from_columns(columns | {"g": np.array(list("xyz"))[groups]})

    def everything(n_threads):
        monkeypatch.setenv("OUTCROP_THREADS", n_threads)
        result = ANALYSES[name].run(table, list(CASES[name][0]), CASES[name][1])
        assert result.findings
        tables = [column for own in result.tables.values() for column in own.columns]
        return json.dumps(
            [
                [(finding.text, finding.p_value) for finding in result.findings],
                result.labels.tolist(),
                [column.to_list() for column in [*tables, *result.new_columns]],
            ]
        )

    assert len({everything(count) for count in "127"}) == 1


@pytest.mark.parametrize("n_rows", [0, 1, ROWS_PER_TASK, ROWS_PER_TASK + 1, 1_000_003])
def test_the_tasks_cover_every_row_once(n_rows):
    ranges = over_rows(np.arange, n_rows, Progress())
    assert np.array_equal(np.concatenate(ranges), np.arange(n_rows))


def test_an_error_in_a_thread_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        map_in_threads(lambda number: 1 / number, [2, 1, 0, 3], Progress())


@pytest.mark.parametrize(
    "start", [aside, lambda work, progress: map_in_threads(work, range(100), progress)]
)
def test_cancelling_does_not_wait_for_a_call_under_way(start):
    progress, released, ended = Progress(), threading.Event(), threading.Event()

    def stuck(*_):
        progress.cancel()
        released.wait(30)
        ended.set()

    with pytest.raises(Cancelled):
        start(stuck, progress)
    assert not ended.is_set()
    released.set()


def test_no_work_is_lost_to_a_thread_that_is_just_leaving(monkeypatch):
    monkeypatch.setattr(threads, "_IDLE_SECONDS", 1e-4)
    for number in range(2_000):
        time.sleep(number * 1e-7)
        assert map_in_threads(abs, [-number, 1], Progress()) == [number, 1]


def test_a_thread_is_used_again_and_then_ends(monkeypatch):
    monkeypatch.setattr(threads, "_IDLE_SECONDS", 0.5)
    used = {aside(threading.current_thread, Progress()) for _ in range(200)}
    assert len(used) < 20
    for thread in used:
        thread.join(30)
        assert not thread.is_alive()


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_does_not_wait_for_the_threads_of_its_parent(monkeypatch):
    monkeypatch.setattr(threads, "_IDLE_SECONDS", 0.5)
    aside(list, Progress())
    time.sleep(0.05)
    fork = multiprocessing.get_context("fork")
    child = fork.Process(target=aside, args=(list, Progress()), daemon=True)
    child.start()
    child.join(30)
    assert child.exitcode == 0


def test_blas_has_one_thread_until_the_last_of_overlapping_holders_leaves():
    def counts():
        return {own["num_threads"] for own in threadpool_info() if own["user_api"] == "blas"}

    first, second = one_blas_thread(), one_blas_thread()
    with one_blas_thread():  # which loads SciPy's
        if not counts():
            pytest.skip("this BLAS has no threads that can be set")
    with threadpool_limits(2, user_api="blas"):
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert counts() == {1}
        second.__exit__(None, None, None)
        assert counts() == {2}
