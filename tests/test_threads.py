import json
import threading

import numpy as np
import pytest

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.errors import Cancelled
from outcrop.progress import Progress
from outcrop.threads import ROWS_PER_TASK, aside, map_in_threads, over_rows

N_ROWS = 2 * ROWS_PER_TASK + 1_001
CASES = {
    "regions": ("abc", {}),
    "peaks": ("ab", {}),
    "classes": ("abc", {"model": "full", "n_classes": 3}),
    "clusters": ("abc", {"n_clusters": 5}),
    "describe": ("abcg", {"by": "g"}),
    "manifold": ("abc", {"n_components": 1}),
}


@pytest.mark.parametrize("name", CASES)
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
