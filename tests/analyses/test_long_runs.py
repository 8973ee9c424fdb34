"""Any analysis says how long it will take, and can be run on a sample."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError
from outcrop.catalogue import ANALYSES
from outcrop.declaration import long_runs
from outcrop.runtime.bundled import resource
from outcrop.runtime.pace import Pace
from outcrop.runtime.progress import Progress
from tests.analyses.tables import table_of
from tests.project.specimen import REQUESTS

ROWS = table_of(np.random.default_rng(0).random((50_000, 2)))


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


class Ended(Exception):
    pass


@pytest.fixture
def clock(monkeypatch):
    clock = Clock()
    monkeypatch.setattr(long_runs, "Pace", lambda: Pace(clock))
    return clock


def warnings_of(name, seconds, clock, settings=None):
    """Run an analysis whose function works steadily for so long, and reports in two stages."""

    def steadily(run):
        for step in range(1_000):
            clock.now = seconds * step / 1_000
            run.progress.part(step // 500, 2).report(step % 500 / 500, "Working")
        raise Ended

    given = []
    analysis = replace(ANALYSES[name], function=steadily)
    with pytest.raises(Ended):
        analysis.run(ROWS, ["x1", "x2"], settings, progress=Progress(warn=given.append))
    return given


@pytest.mark.parametrize("name", ANALYSES)
def test_a_long_run_is_estimated_and_offered_a_sample(clock, name):
    first, *_, last = warnings_of(name, 42, clock)
    assert first.seconds == pytest.approx(42, rel=0.05)
    assert str(first).startswith("This will take about 40 seconds more.")
    assert str(last).startswith("This will take about 5 seconds more.")
    size = 10_000 if name == "peaks" else 4_000
    assert first.offer == last.offer == f"Use {size:,} random rows"
    assert first.settings == {"sample_size": size}


def test_a_run_of_under_ten_seconds_says_nothing(clock):
    assert not warnings_of("classes", 9, clock)


def test_an_hour_is_known_within_seconds_and_a_small_sample_has_no_smaller_one(clock):
    [first, *_] = warnings_of("classes", 3_000, clock, {"sample_size": 1_500})
    assert str(first) == "This will take about 50 minutes more."
    assert (first.offer, first.settings) == ("", {})


def test_a_run_that_reports_nothing_is_still_offered_a_sample_but_not_once_it_is_over(clock):
    given = []
    with long_runs.estimating(Progress(warn=given.append), 50_000, growth=1) as progress:
        clock.now = 6
        progress.unwatched().check()
        assert progress.warn is None  # so an analysis within it adds no estimate of its own
    clock.now = 60
    progress.check()
    [warning] = given
    assert "too early to say" in str(warning)
    assert warning.offer == "Use 10,000 random rows"


@given(st.floats(0, 100), st.floats(1, 1e4), st.floats(0.001, 0.99))
def test_steady_work_is_estimated_exactly_whatever_came_before_it(before, length, fraction):
    clock = Clock()
    pace = Pace(clock)
    pace.note(0.9, "Preparing")
    clock.now = before
    pace.note(0, "Working")
    clock.now += fraction * length
    pace.note(fraction, "Working")
    assert pace.seconds_left() == pytest.approx((1 - fraction) * length)
    clock.now += 3 * length
    assert pace.seconds_left() == pytest.approx(3 * length)


def test_only_peaks_warns_a_program(monkeypatch):
    ticks = iter(range(0, 10**9, 20))
    monkeypatch.setattr(long_runs, "Pace", lambda: Pace(lambda: next(ticks)))
    outcrop.find_regions(ROWS, sample_size=2_000)
    with pytest.warns(UserWarning, match="random sample") as given:
        outcrop.find_peaks(ROWS, sample_size=2_000)
    assert len(given) == 1


@pytest.mark.parametrize(("name", "columns", "settings"), REQUESTS)
def test_a_sample_is_counted_and_no_finding_has_another_row(name, columns, settings):
    table = outcrop.read(resource("samples", "penguins.csv"))
    result = ANALYSES[name].run(table, columns, {**settings, "sample_size": 150})
    n_out = result.provenance.rows_left_out["no place in the random sample"]
    assert n_out == (342 if name == "peaks" else 344) - 150
    assert f"{n_out} with no place in the random sample" in " ".join(result.notices)
    for finding in result.findings:
        assert not np.isin(finding.rows, result.rows_left_out).any(), finding.text


def test_a_matrix_cannot_be_sampled():
    points = np.random.default_rng(0).random((8, 2))
    distances = table_of(np.linalg.norm(points[:, None] - points, axis=2))
    with pytest.raises(OutcropError, match="cannot be sampled, because each row of a matrix"):
        outcrop.find_clusters(distances, table_holds="distances", sample_size=100)


def test_a_picture_cannot_be_sampled(tmp_path):
    from PIL import Image

    pixels = np.random.default_rng(0).integers(256, size=(20, 20), dtype=np.uint8)
    Image.fromarray(pixels).save(tmp_path / "noise.png")
    with pytest.raises(OutcropError, match="a picture needs all of its pixels"):
        outcrop.decompose(outcrop.read(tmp_path / "noise.png"), sample_size=100)
