import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import outcrop
from outcrop.analyses.regions.even import calibrated
from outcrop.analyses.regions.even.partition import RecursivePartition
from outcrop.runtime.progress import Progress
from outcrop.statistics.sorted_column import sort_column
from tests.analyses.regions import reference
from tests.analyses.regions.recipes import curve_in_noise, four_clumps, regions_in


@st.composite
def lumpy_points(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    points = four_clumps(rng, draw(st.integers(10, 500)), draw(st.integers(1, 5)))
    step = draw(st.sampled_from([0, 0.125, 1, 4]))
    points = np.round(points / step) * step if step else points
    assume(np.ptp(points, axis=0).all())
    return points


def leaves_of(points):
    partition = RecursivePartition([sort_column(values.copy()) for values in points.T], Progress())
    discovery = calibrated.discover(partition, 0.05)
    leaves = partition.nodes()[discovery.tree.split_of < 0]
    rows = [tuple(discovery.rows[a:b]) for a, b in zip(leaves.start, leaves.stop, strict=True)]
    return rows, leaves.shares_of(partition.root)


def test_two_clumps_solved_by_hand():
    # The root spans 9.5 to 99.5 in steps of 1. Of its 40 rows, 30 lie on 10, 11 and 12.
    values = np.r_[np.repeat([10, 11, 12], 10), np.arange(18, 100, 9)]
    result = regions_in(values[:, None])
    assert np.flatnonzero(result.labels >= 0).tolist() == list(range(30))
    assert result.tables["Overview"]["Rows"].to_list()[0] == 30


@given(lumpy_points())
def test_events_and_p_values_match_the_reference(points):
    found = {tuple(f.rows): f.p_value for f in regions_in(points).findings}
    assert found == pytest.approx(reference.dense_events(points), rel=1e-6, abs=1e-300)


@given(lumpy_points())
def test_leaves_tile_the_rows_and_the_space(points):
    rows, shares = leaves_of(points)
    assert sorted(row for leaf in rows for row in leaf) == list(range(len(points)))
    assert shares.sum() == pytest.approx(1, rel=1e-9)


@pytest.mark.parametrize("shift", [(0, 0), (-40.5, 1e3)])
def test_units_do_not_change_the_leaves(shift):
    points = curve_in_noise(0)
    assert leaves_of(points * [1.609, 117.91] + shift)[0] == leaves_of(points)[0]


def test_any_number_of_threads_gives_the_same_answer(monkeypatch):
    points, answers = four_clumps(0, 300_000, 3), []
    for n_threads in ("1", "5"):
        monkeypatch.setenv("OUTCROP_THREADS", n_threads)
        result = regions_in(points)
        answers.append((result.labels.tobytes(), [(f.text, f.p_value) for f in result.findings]))
    assert answers[0] == answers[1]


def test_rounding_error_is_not_a_dense_region():
    tenths = np.random.default_rng(0).integers(0, 5, (2, 2000)) / 10
    sums = np.where(np.arange(2000) % 2, tenths[0] + 0.1 + 0.2, tenths[0] + 0.3)
    assert len(np.unique(sums)) > 5
    assert regions_in(np.c_[sums, tenths[1]]).findings == []


def group(path, name):
    table = outcrop.read(path)
    rows = np.array(table.columns[0].to_list()) == name
    return np.array([column.values[rows] for column in table.columns[1:]]).T


def first_event(result):
    table = result.tables["Dense regions"]
    ends = [column.to_list()[0] for column in table.columns[6:] if column.name != "Expected"]
    return table["Rows"].to_list()[0], ends, table["Adjusted residual"].to_list()[0]


def test_lipids(outside_data):
    diseased, healthy = (group(outside_data / "real/lipid.csv", n) for n in ("diseased", "healthy"))
    assert (len(leaves_of(diseased)[0]), len(leaves_of(healthy)[0])) == (37, 9)
    result = regions_in(diseased)
    assert len(result.findings) == 21
    assert first_event(result) == (29, [184, 212, 110, 149], pytest.approx(5.14, abs=0.02))
    assert [len(finding.rows) for finding in regions_in(healthy).findings] == [9, 6]
    assert leaves_of(diseased * [1.609, 117.91] + 3)[0] == leaves_of(diseased)[0]
    printed = [regions_in(points, method="printed") for points in (diseased, healthy)]
    assert [len(result.findings) for result in printed] == [7, 3]


def test_thyroid(outside_data):
    classes = [group(outside_data / "real/thyroid.csv", n) for n in ("Normal", "Hyper", "Hypo")]
    results = [regions_in(points) for points in classes]
    assert [len(result.findings) for result in results] == [4, 0, 2]
    ends = [125, 136, 0.5, 2.3, 0.2, 0.9, 12.2, 32.6, 2.2, 9.5]
    assert first_event(results[2]) == (6, ends, pytest.approx(2.35, abs=0.02))

    printed = [regions_in(points, method="printed") for points in classes]
    assert [len(result.findings) for result in printed] == [19, 1, 1]
    assert [first_event(result)[0] for result in printed] == [11, 4, 6]
    assert [first_event(r)[2] for r in printed] == pytest.approx([3.29, 2.06, 2.56], abs=0.01)
