"""A peak's rows and extent are those of the crowd that was planted, whatever size was tested."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop import Table
from outcrop.analyses.peaks import extents
from outcrop.analyses.peaks.neighbourhoods import Extent, Neighbourhoods
from outcrop.analyses.peaks.space import MetricSpace

HOUR = np.timedelta64(3600, "s")
START = np.datetime64("2020-03-01T00:00:00")
CLUMPS = {
    "Art2": (50, [0.025, 0.025]),
    "tight": (35, [0.005, 0.005]),
    "large": (300, [0.03, 0.03]),
    "long": (140, [0.005, 0.06]),
    "one column": (150, [0.01]),
    "five columns": (80, [0.04] * 5),
}


def recall_and_size(name, seed):
    """The share of a clump among 2,000 even rows that is found, and the finding's relative size."""
    n_planted, deviations = CLUMPS[name]
    rng = np.random.default_rng(seed)
    shape = n_planted, len(deviations)
    rows = np.r_[rng.random((2000, shape[1])), rng.normal(0.3, deviations, shape)]
    table = Table.from_columns({f"c{k}": column for k, column in enumerate(rows.T)})
    best = max(outcrop.find_peaks(table).findings, key=lambda own: np.sum(own.rows >= 2000))
    # The even rows within 2.5 standard deviations belong to the crowd as much as the planted do.
    n_due = n_planted + 2000 * np.prod(5 * np.array(deviations))
    return np.sum(best.rows >= 2000) / n_planted, len(best.rows) / n_due


@pytest.mark.parametrize("name", ["tight", "large", "five columns"])
def test_the_rows_are_those_of_the_clump(name):
    recall, size = recall_and_size(name, seed=0)
    assert recall > 0.85
    assert 0.8 < size < 1.25


def test_a_huge_crowd_has_about_the_same_extent_on_a_sample(monkeypatch):
    rng = np.random.default_rng(0)
    rows = np.r_[rng.normal(0, 1, (30_000, 2)), rng.uniform(-12, 12, (10_000, 2))]
    table = Table.from_columns({"a": rows[:, 0], "b": rows[:, 1]})
    monkeypatch.setattr(extents, "_ROWS_PER_STRIDE", len(rows))
    sizes = []
    for ample in (extents._AMPLE_ROWS, len(rows)):
        monkeypatch.setattr(extents, "_AMPLE_ROWS", ample)
        sizes.append(len(outcrop.find_peaks(table, n_neighbours=25_000).findings[0].rows))
    assert sizes[0] != sizes[1] > 25_000
    assert sizes[0] == pytest.approx(sizes[1], rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("name", CLUMPS)
def test_the_rows_are_those_of_the_clump_on_many_seeds(name):
    recalls, sizes = np.transpose([recall_and_size(name, seed) for seed in range(200)])
    is_near = (sizes > 0.5) & (sizes < 2)
    print(
        f"{name}: {np.median(recalls):.0%} of its rows, size within twofold in {is_near.mean():.1%}"
    )
    assert np.median(recalls) > 0.85
    assert is_near.mean() > 0.9


@pytest.fixture(scope="module")
def quakes():
    """A swarm of 70 within 1 km and 6 hours, and a place that is busy all month, among others."""
    rng = np.random.default_rng(0)
    km, bearings = np.sqrt(rng.random(70)), rng.uniform(0, 2 * np.pi, 70)
    swarm = (
        10 + km * np.sin(bearings) / 111.2 / np.cos(np.pi / 4),
        45 + km * np.cos(bearings) / 111.2,
    )
    hours = np.r_[rng.uniform(100, 106, 70), rng.uniform(0, 720, 2600)]
    return Table.from_columns(
        {
            "lon": np.r_[swarm[0], rng.normal(20, 0.02, 600), rng.uniform(0, 30, 2000)],
            "lat": np.r_[swarm[1], rng.normal(38, 0.02, 600), rng.uniform(30, 50, 2000)],
            "time": START + (3600 * hours).astype("timedelta64[s]"),
        }
    )


def test_a_swarm_is_given_in_km_and_in_time(quakes):
    result = outcrop.find_peaks(quakes, ["lon", "lat", "time"])
    index = next(k for k, own in enumerate(result.findings) if own.rows[0] < 70)
    swarm, peaks = result.findings[index], result.tables["Peaks"]
    assert len(swarm.rows) > 63
    assert swarm.rows.max() < 70
    assert 0.9 < peaks["Radius (km)"].values[index] < 1.5
    times = quakes["time"].values[swarm.rows]
    assert (peaks["time from"].values[index], peaks["time to"].values[index]) == (
        times.min(),
        times.max(),
    )
    assert " km of lon " in swarm.text
    assert ", with time 2020-03-05 04:0" in swarm.text

    [busy] = [own for own in result.findings if own.confirmed and 70 <= own.rows[0] < 670]
    assert len(busy.rows) > 500
    assert np.ptp(quakes["time"].values[busy.rows]) > 650 * HOUR
    assert "summits, which are not listed separately" in busy.text
    assert result.apply(quakes)["Peak"].to_list() == result.new_columns[0].to_list()


def test_the_reno_swarm_is_a_few_km_across(outside_data):
    table = outcrop.read(outside_data / "formats/usgs_earthquakes_2015.csv")
    result = outcrop.find_peaks(table, ["longitude", "latitude", "time"])
    assert all("Reno" in place for place in table["place"].values[result.findings[0].rows])
    assert result.tables["Peaks"]["Radius (km)"].values[0] < 3


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 1000), st.lists(st.floats(0, 2), min_size=6, max_size=6))
def test_the_rows_inside_are_those_between_the_reaches(seed, reaches):
    points = np.random.default_rng(seed).normal(size=(3, 200))
    scales = np.array([1, 2, 0.5])
    space = MetricSpace(np.zeros(3), scales, -scales, scales, coordinates=None, periods=None)
    extent = Extent(points[:, 0], np.reshape(reaches, (2, 3)))
    lower, upper = extent.centre + extent.reaches * scales * [[-1], [1]]
    expected = np.flatnonzero(((lower <= points.T) & (upper >= points.T)).all(axis=1))
    assert Neighbourhoods(space, list(points)).inside(extent).tolist() == expected.tolist()
