"""Section 6 of Mirkin (1998), with the corrections in docs/methods/crosstab.md."""

import numpy as np
import pytest

import outcrop
from outcrop.analyses.crosstab.boxes import boxes_of
from outcrop.runtime.progress import Progress
from outcrop.statistics.contingency_table import ContingencyTable
from tests.analyses.crosstab.counts import cells_of, sample, worries
from tests.analyses.tables import records

TABLE_7 = [
    [221.45, 280, -445, -260, 36],
    [168, -338, -129, -234, 72],
    [145, -81, -302, 239, 487],
    [28, -40, 11, -58, -294],
    [19, -77, 22, -66, -129],
    [186, -252, -53, -327, -1000],
    [-503, -269, 804, 726, 331],
    [-118, 582, -65, 149, 181],
]
TABLE_8 = [
    ("PER", "ASAF; IFAA", 79.45, 34.46),
    ("PER", "EUAM; IFEA", -45.98, 20.80),
    ("POL; ECO", "ASAF; IFAA", -40.52, 9.86),
    ("POL; OTH", "IFEA", 46.11, 9.67),
    ("POL; MIL; ECO; MTO", "EUAM", 18.50, 9.33),
    ("MIL; MTO", "IFEA; ASAF; IFAA; IFI", -17.50, 5.51),
]
TABLE_9 = [[2827, 33, 96, 44], [32, 782, 90, 94], [203, 84, 2432, 280], [134, 46, 263, 2557]]
TABLE_9_CHANGES = [
    [1.95, -0.88, -0.89, -0.95],
    [-0.90, 7.29, -0.69, -0.68],
    [-0.79, -0.70, 1.81, -0.69],
    [-0.86, -0.84, -0.70, 1.86],
]


@pytest.fixture(scope="module")
def found():
    return outcrop.analyse_crosstab(worries())


def members(name):
    return set(name.split(" + "))


def merges_of(result):
    steps = records(result.tables["Merges"])
    return [members(s["First"]) | members(s["Second"]) for s in steps], [
        s["% of scatter lost"] for s in steps
    ]


def test_table_7(found):
    assert 1000 * cells_of(found.tables["Changes"]) == pytest.approx(np.array(TABLE_7), abs=0.5)
    [whole] = records(found.tables["Whole table"])
    assert whole["Scatter"] == pytest.approx(0.0775035, abs=1e-7)
    assert (whole["Chi-square"], whole["Degrees of freedom"]) == (
        pytest.approx(120.44, abs=0.01),
        28,
    )


def test_table_8(found):
    for box, (rows, columns, *figures) in zip(records(found.tables["Boxes"]), TABLE_8, strict=True):
        assert (box["Rows"], box["Columns"]) == (rows, columns)
        assert [box["Change, %"], box["% of scatter"]] == pytest.approx(figures, abs=0.01)


def test_the_boxes_beyond_the_sixth():
    seventh, eighth = records(outcrop.analyse_crosstab(worries(), n_boxes=8).tables["Boxes"])[6:]
    assert seventh["% of scatter"] == pytest.approx(1.86, abs=0.01)
    changes = eighth["Change after earlier boxes, %"], eighth["Change, %"]
    assert changes == pytest.approx((-43.14, -47.68), abs=0.01)


def test_statement_6_1_holds_with_signs():
    table = ContingencyTable(cells_of(worries()))
    left, ratios = table.shares - table.expected, []
    for box, _ in zip(boxes_of(table, Progress()), range(6), strict=False):
        of_rows = left[:, box.columns].sum(axis=1) / table.expected[:, box.columns].sum(axis=1)
        of_columns = left[box.rows].sum(axis=0) / table.expected[box.rows].sum(axis=0)
        outside = np.r_[np.delete(of_rows, box.rows), np.delete(of_columns, box.columns)]
        ratios.append(max(outside / box.intensity))
        inside = np.ix_(box.rows, box.columns)
        left[inside] -= box.intensity * table.expected[inside]
    assert max(ratios) == pytest.approx(0.417, abs=0.001)


def test_the_singular_values(found):
    axes = found.tables["Axes"]
    assert axes["Singular value"].values == pytest.approx(
        [0.244282, 0.123801, 0.049021, 0.010009], abs=1e-6
    )
    assert axes["% of scatter"].values[:2].sum() == pytest.approx(96.77, abs=0.01)


def test_figure_8(found):
    groups, lost = merges_of(found)
    expected = [
        "ENR SAB", "MIL ECO", "ASAF IFAA", "ENR SAB MTO", "ASAF IFAA IFI", "MIL ECO ENR SAB MTO",
        "POL MIL ECO ENR SAB MTO", "EUAM IFEA", "OTH POL MIL ECO ENR SAB MTO",
    ]  # fmt: skip
    assert groups[:9] == [set(names.split()) for names in expected]
    assert lost[:9] == pytest.approx(
        [0.106, 0.594, 1.546, 3.693, 8.094, 11.147, 20.055, 36.125, 37.532], abs=0.001
    )


@pytest.mark.parametrize("settings", [{}, {"n_row_groups": 4}])
def test_figure_9(settings):
    result = outcrop.analyse_crosstab(sample("confusion"), **settings)
    groups, lost = merges_of(result)
    assert groups[:8] == list(
        map(set, ["39", "68", "17", "359", "680", "147", "359680", "2359680"])
    )
    assert lost[:8] == pytest.approx(
        [6.285, 13.223, 21.348, 30.589, 41.138, 54.1, 67.48, 81.853], abs=0.001
    )
    assert result.tables["Whole table"]["Scatter"].values == pytest.approx([4.21150], abs=1e-5)
    assert result.tables["Counts"].names[1:] == list("1234567890")


def test_with_defaults_the_digits_are_merged_as_far_as_figure_9_loses_under_a_quarter():
    names = outcrop.analyse_crosstab(sample("confusion")).tables["Merged counts"].names[1:]
    merged = {"".join(sorted(members(name))) for name in names}
    assert merged == {"39", "68", "17", "2", "4", "5", "0"}


def test_table_9():
    result = outcrop.analyse_crosstab(sample("confusion"), n_row_groups=4)
    names = list(map(members, result.tables["Merged counts"].names[1:]))
    order = np.ix_(*[[names.index(set(digits)) for digits in ("147", "2", "359", "680")]] * 2)
    assert cells_of(result.tables["Merged counts"])[order].tolist() == TABLE_9
    assert cells_of(result.tables["Merged changes"])[order] == pytest.approx(
        np.array(TABLE_9_CHANGES), abs=0.005
    )


def test_the_sample_gives_the_papers_sentence():
    first = outcrop.analyse_crosstab(sample("worries")).findings[0]
    assert first.effect.value == pytest.approx(1.79, abs=0.005)  # the paper's 79% more
    assert first.text.startswith("Personal economics is 1.8 times as common among ASAF and IFAA")
    assert (first.rows.tolist(), first.confirmed) == ([6], True)
