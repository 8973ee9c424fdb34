import re
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError, Table
from outcrop.catalogue import ANALYSES
from outcrop.errors import Cancelled
from outcrop.runtime.progress import Progress
from tests.analyses.regions.recipes import four_clumps, plateau, regions_in, table_of


@pytest.mark.parametrize("scale", [1, 1e-5, 1e7])
@pytest.mark.parametrize("decimals", [1, 9])
def test_each_rule_picks_out_exactly_its_rows(scale, decimals):
    points = four_clumps(1, 3000, 2).round(decimals) * scale
    findings = regions_in(points).findings
    assert len(findings) > 10
    for finding in findings:
        covered = np.ones(len(points), dtype=bool)
        for column, low, high in re.findall(r"x(\d) ([-\d.e]+)(?: to ([-\d.e]+))?", finding.text):
            values = points[:, int(column)]
            covered &= (float(low) <= values) & (values <= float(high or low))
        assert np.flatnonzero(covered).tolist() == finding.rows.tolist()
        assert finding.text.startswith(f"{len(finding.rows)} row")


def test_findings_labels_and_tables_agree():
    result = regions_in(plateau(0))
    p_values = [finding.p_value for finding in result.findings]
    assert p_values == sorted(p_values)
    assert all(finding.confirmed for finding in result.findings)
    for number, finding in enumerate(result.findings):
        assert np.array_equal(np.flatnonzero(result.labels == number), finding.rows)
    overview = result.tables["Overview"]
    assert sum(overview["Rows"].to_list()) == 2000
    assert sum(overview["% of space"].to_list()) == pytest.approx(100)
    assert sum(result.tables["Sparse regions"]["Rows"].to_list()) == overview["Rows"].to_list()[1]


@pytest.mark.parametrize("algorithm", ["calibrated", "printed"])
def test_applying_to_the_same_rows_gives_their_labels(algorithm):
    points = four_clumps(2, 4000, 3)
    result = regions_in(points, method=algorithm)
    regions = result.apply(table_of(points))["Region"].to_list()
    assert regions == [label + 1 if label >= 0 else None for label in result.labels]


def test_applying_to_new_rows():
    new = Table.from_columns({"x1": [0.5, 0.05, 7, None], "x0": [0.5, 0.05, 0.5, 0.5]})
    result = regions_in(plateau(0))
    assert result.apply(new)["Region kind"].to_list() == ["dense", "sparse", "outside", None]
    with pytest.raises(OutcropError, match="no column named “x1”"):
        result.apply(Table.from_columns({"x0": [1]}))


def test_the_printed_algorithm_warns_and_confirms_nothing():
    result = regions_in(plateau(0), method="printed")
    assert result.findings
    assert not any(finding.confirmed for finding in result.findings)
    assert "false alarms" in result.notices[0]


def test_incomplete_rows_are_counted_and_keep_their_places():
    points = plateau(0)
    damaged = np.r_[[[np.nan, 0], [0, np.inf], [-np.inf, 0]], points]
    result = regions_in(damaged)
    assert result.labels.tolist() == [-1] * 3 + regions_in(points).labels.tolist()
    assert result.notices == [
        "Left out 3 of 2,003 rows: 1 with no x0, 1 with an infinite x0 and 1 with an infinite x1."
    ]


@pytest.mark.parametrize(
    ("far", "strays", "is_set_aside"),
    [(4, "auto", False), (4, "set-aside", True), (6, "auto", True), (6, "keep", False)],
)
def test_a_stray_row_is_set_aside_if_it_stretches_the_box_five_times(far, strays, is_set_aside):
    points = np.r_[np.random.default_rng(0).uniform(size=(1000, 2)), [[far, 0.5]]]
    result = regions_in(points, strays=strays)
    assert "stray" in result.notices[0]
    assert (result.findings == []) == is_set_aside
    assert result.provenance.rows_left_out == ({"a stray value": 1} if is_set_aside else {})


def test_dates_are_described_as_dates():
    days = [datetime(2020, 1, 1) + timedelta(day) for day in [*range(300), *[100] * 60]]
    result = outcrop.find_regions(Table.from_columns({"day": days}), ["day"])
    assert "2020-04-10" in result.findings[0].text


@pytest.mark.parametrize(
    ("columns", "notice"),
    [
        ({"x": [1, 2, 4]}, "Too few rows"),
        ({"x": range(30), "k": [5] * 30}, r"k \(constant\)"),
        ({"x": range(30), "e": [None] * 30}, r"e \(empty\)"),
    ],
)
def test_awkward_tables_give_a_notice(columns, notice):
    result = outcrop.find_regions(Table.from_columns(columns))
    assert result.findings == []
    assert re.search(notice, " ".join(result.notices))


@pytest.mark.parametrize(
    ("columns", "arguments", "message"),
    [
        ({"x": []}, {}, "no rows"),
        ({"name": ["a", "b"]}, {}, "needs a column of numbers"),
        ({"k": [5, 5, 5]}, {}, r"k \(constant\)"),
        ({"x": [np.inf, -np.inf]}, {}, "no finite value"),
        ({"x": [1, 2, None, None], "y": [None, None, 1, 2]}, {}, "No row has a value in all"),
        ({"x": [1e308, -1e308]}, {}, "too large"),
        ({"depth": [1, 2]}, {"columns": ["dept"]}, "Did you mean “depth”"),
        ({"name": ["a", "b"]}, {"columns": ["name"]}, "“name” holds text"),
        (
            {n: [1, 2] for n in "abcdef"},
            {"columns": list("abcdef"), "baseline": "even"},
            "1 to 5 columns",
        ),
        ({"x": [1, 2]}, {"significance": 5}, "from 0.0001 to 0.2"),
        ({"x": [1, 2]}, {"alpha": 0.1}, "no setting “alpha”"),
    ],
)
def test_bad_input_names_its_cause(columns, arguments, message):
    with pytest.raises(OutcropError, match=message):
        outcrop.find_regions(Table.from_columns(columns), **arguments)


@given(
    st.lists(st.tuples(st.floats(), st.floats() | st.integers(0, 2)), max_size=60),
    st.sampled_from(["calibrated", "printed"]),
)
def test_any_numbers_give_a_result_or_a_message(rows, algorithm):
    try:
        result = regions_in(np.array(rows).reshape(-1, 2), method=algorithm)
    except OutcropError:
        return
    assert len(result.labels) == len(rows)
    assert all(0 <= finding.p_value <= 0.05 for finding in result.findings)


def test_progress_rises_and_cancelling_stops_the_run():
    table, fractions = table_of(four_clumps(0, 20_000, 2)), []
    ANALYSES["regions"].run(table, progress=Progress(lambda done, _: fractions.append(done)))
    assert len(fractions) > 3
    assert fractions == sorted(fractions)

    progress = Progress(lambda done, _: done > 0.2 and progress.cancel())
    with pytest.raises(Cancelled):
        ANALYSES["regions"].run(table, progress=progress)
