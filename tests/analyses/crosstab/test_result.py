import numpy as np
import pytest

import outcrop
from outcrop import OutcropError
from tests.analyses.crosstab.counts import WORRIES, cells_of, ready, sample, worries
from tests.analyses.tables import table_of

CELLS = cells_of(worries())
PLACES = worries().names[1:]


def listed():
    down, across = np.indices(CELLS.shape).reshape(2, -1)
    return {"worry": np.array(WORRIES)[down], "place": np.array(PLACES)[across], "n": CELLS.ravel()}


def cases():
    cells = listed()
    return {name: cells[name].repeat(cells["n"].astype(int)) for name in ("worry", "place")}


def shares(result):
    return result.tables["Boxes"]["% of scatter"].to_list()


@pytest.mark.parametrize(
    ("table", "settings"),
    [
        (table_of(cases()), {}),
        (table_of(listed()), {}),
        (table_of(listed()), {"columns": ["worry", "place"], "weigh_by": "n"}),
        (table_of(dict(zip(PLACES, CELLS.T, strict=True))), {}),
        (worries(), {"columns": PLACES}),
        (ready(CELLS * 0.37), {}),
    ],
)
def test_every_layout_of_the_same_counts_gives_the_same_boxes(table, settings):
    result = outcrop.analyse_crosstab(table, **settings)
    assert shares(result) == pytest.approx([34.46, 20.80, 9.86, 9.67, 9.33, 5.51], abs=0.01)


@pytest.mark.parametrize("name", ["Total", "Everyone"])
def test_totals_are_left_out_by_name_or_by_sum(name):
    cells = np.c_[CELLS, CELLS.sum(axis=1)]
    result = outcrop.analyse_crosstab(
        ready([*cells, cells.sum(axis=0)], [*WORRIES, name], [*PLACES, name])
    )
    assert (cells_of(result.tables["Counts"]) == CELLS).all()
    assert result.provenance.rows_left_out == {"totals": 1}
    assert result.provenance.columns_left_out == {name: "totals"}


def test_a_box_of_cases_holds_its_rows_and_the_groups_apply_to_new_ones():
    columns = cases()
    result = outcrop.analyse_crosstab(table_of(columns))
    inside = (columns["worry"] == "PER") & np.isin(columns["place"], ["ASAF", "IFAA"])
    assert result.findings[0].rows.tolist() == np.flatnonzero(inside).tolist()
    applied = result.apply(table_of({"worry": ["PER", "new"], "place": ["IFI", None]}))
    assert applied["place group"].to_list() == ["ASAF + IFAA + IFI", None]
    assert "1 row had no worry" in applied.notices[0]
    again = result.apply(table_of(columns)).columns
    assert [c.to_list() for c in again] == [c.to_list() for c in result.new_columns]


def test_the_clusters_of_a_result_can_be_crossed():
    penguins = sample("penguins")
    clusters = outcrop.find_clusters(
        penguins, ["flipper_length_mm", "bill_length_mm"], n_clusters=3
    )
    result = outcrop.analyse_crosstab(
        penguins.extended(clusters.new_columns), ["Cluster", "species"]
    )
    assert cells_of(result.tables["Counts"]).shape == (3, 3)
    assert result.findings[0].confirmed


def test_a_measurement_is_cut_into_ranges():
    x = np.arange(100.0) + 0.5
    result = outcrop.analyse_crosstab(
        table_of({"x": x, "y": np.where(x < 40, "low", "high")}), ["x", "y"]
    )
    assert result.tables["Counts"]["x"].to_list()[:2] == ["0.5 to 19.5", "20.5 to 39.5"]
    assert result.findings[0].text.startswith(
        "Rows with y = low are 2.5 times as likely as all rows to have x = 0.5 to 39.5"
    )
    assert result.apply(table_of({"x": [-5, 900], "y": ["low"] * 2}))["Box"].to_list()[0] == 1


def test_amounts_are_not_tested():
    for result in (
        outcrop.analyse_crosstab(ready(CELLS / 7)),
        outcrop.analyse_crosstab(worries(), cells="amounts"),
    ):
        assert {(f.p_value, f.confirmed) for f in result.findings} == {(None, False)}


def test_empty_rows_columns_and_cells_are_counted():
    result = outcrop.analyse_crosstab(ready([[9, 0, 1], [0, 0, 0], [np.nan, 0, 8], [3, 0, 3]]))
    notices = " ".join(result.notices)
    assert all(
        words in notices for words in ["1 with nothing but zeros", "c1 (all zero)", "1 empty cell"]
    )


def test_a_class_that_is_never_predicted_still_shares_the_groups():
    cells = [[9, 1, 0, 2], [2, 8, 0, 1], [1, 7, 0, 1], [1, 1, 0, 9]]
    result = outcrop.analyse_crosstab(ready(cells, list("abcd"), list("abcd")), n_row_groups=3)
    assert sorted(result.tables["Merged counts"].names[1:]) == ["a", "b + c", "d"]


def test_proportional_rows_have_no_boxes():
    result = outcrop.analyse_crosstab(ready(np.outer([1, 3, 7], [5, 10, 20])))
    assert not result.findings
    assert "unrelated" in result.summary


@pytest.mark.parametrize(
    ("table", "settings", "words"),
    [
        (ready([[1, 2], [3, -4]]), {}, "cannot be negative, but “c1” has -4 at “r1”"),
        (ready([[1, 2], [0, 0]]), {}, "at least two rows"),
        (ready([[1, 0], [3, 0]]), {}, "at least two columns"),
        (table_of({"a": list("xyxy"), "b": list("zzzz")}), {}, r"b \(a single category\)"),
        (
            table_of({"a": list("xxxy"), "b": ["u", "v", "u", None]}),
            {},
            "“a” has a single category",
        ),
        (table_of(listed() | {"n": -CELLS.ravel()}), {"weigh_by": "n"}, "negative.*row 1"),
        (worries(), {"partition": "shared"}, "same names"),
    ],
)
def test_what_cannot_be_crossed_is_explained(table, settings, words):
    with pytest.raises(OutcropError, match=words):
        outcrop.analyse_crosstab(table, **settings)


def test_categories_that_hold_commas_are_quoted_in_a_list():
    jobs = ["Student, HS or College", "Military", "Retired", "Homemaker"]
    pairs = [(job, age) for job in jobs for age in ["young", "old", "middling"]]
    counts = [200 if (job in jobs[:2]) == (age == "young") else 10 for job, age in pairs]
    job, age = np.repeat(pairs, counts, axis=0).T
    result = outcrop.analyse_crosstab(outcrop.Table.from_columns({"job": job, "age": age}))
    assert any("“Military” or “Student, HS or College”" in own.text for own in result.findings)
