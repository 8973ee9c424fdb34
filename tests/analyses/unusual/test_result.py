"""What Unusual says of the leading rows, and of new ones."""

import numpy as np
import pytest

import outcrop
from outcrop import OutcropError, Table
from outcrop.cli import main
from outcrop.table.scales import LogScale
from tests.analyses.tables import records, table_of, without_some

N = 400


def people(seed=0):
    rng = np.random.default_rng(seed)
    height = rng.normal(170, 10, N)
    return {
        "name": [f"P-{row:03}" for row in range(N)],
        "height": height.round(),
        "span": (height + rng.normal(0, 2, N)).round(),
        "pulse": without_some(rng, rng.normal(70, 8, N).round(), 0.1),
        "income": rng.lognormal(10, 1, N).round(-1),
        "eyes": rng.choice(["brown", "blue"], N, p=[0.7, 0.3]).tolist(),
    }


def with_row_7(**cells):
    columns = people()
    for name, cell in cells.items():
        columns[name][7] = cell
    return table_of(columns)


def test_an_extreme_row_is_named_with_its_value_against_the_usual_ones():
    table = with_row_7(pulse=190)
    result = outcrop.find_unusual(table)
    first = result.findings[0]
    low, median, high = np.nanquantile(table["pulse"].values, [0.05, 0.5, 0.95], method="nearest")
    assert first.headline == "P-007: very high pulse"
    assert first.statement.startswith(
        f"P-007 is extreme in one column. Its pulse is 190, where the median is {median:g} and "
        f"90% of rows have {low:g} to {high:g}."
    )
    assert (first.rows.tolist(), first.columns, first.kind) == ([7], ["pulse"], "unusual")
    assert first.at_a_glance.endswith("stands apart · Described")
    assert result.summary == "1 of 400 rows stands apart from the rest: P-007."
    assert {own.kind for own in result.findings[1:]} == {"borderline"}
    assert not any(own.confirmed or own.p_value for own in result.findings)


def test_a_row_that_is_extreme_in_two_columns_has_both():
    result = outcrop.find_unusual(with_row_7(pulse=10, income=1e8))
    assert set(result.findings[0].columns) == {"pulse", "income"}
    assert "very low pulse" in result.findings[0].headline
    assert records(result.tables["Unusual rows"])[0]["Pattern"] == "Extreme in several columns"


def test_ordinary_values_that_do_not_go_together():
    result = outcrop.find_unusual(with_row_7(height=185, span=155))
    assert result.findings[0].headline in (
        "P-007: high height for its span",
        "P-007: low span for its height",
    )
    assert records(result.tables["Unusual rows"])[0]["Pattern"] == "Values do not go together"
    reason = records(result.tables["Reasons"])[0]
    # Height and span are nearly equal in everyone else.
    assert float(reason["In similar rows"]) == pytest.approx(340 - float(reason["Value"]), abs=6)
    assert {axis.label for axis in result.findings[0].figure.axes} == {"height", "span"}


def test_a_rare_category():
    first = outcrop.find_unusual(with_row_7(eyes="violet")).findings[0]
    assert first.headline == "P-007: rare eyes"
    assert "“violet”, as in no other row; the commonest is “brown”" in first.statement


def test_a_common_category_that_does_not_go_with_the_numbers():
    rng = np.random.default_rng(0)
    groups = np.arange(N) % 2
    kinds = np.array(["cat", "dog"])[groups].tolist()
    kinds[7] = "cat"
    columns = {name: rng.normal(8 * groups) for name in "xyz"}
    first = outcrop.find_unusual(table_of(columns | {"kind": kinds})).findings[0]
    assert first.headline.startswith("Row 8: unexpected kind for its")
    assert "most often have “dog”" in first.statement


def test_a_long_tail_leads_only_without_log_scales():
    table = with_row_7(height=215, span=215)
    assert outcrop.find_unusual(table).findings[0].rows.tolist() == [7]
    plain = outcrop.find_unusual(table, log_scales=False)
    assert plain.findings[0].rows.tolist() == [table["income"].values.argmax()]


def test_a_value_too_low_for_a_chosen_log_scale_is_kept_and_counted():
    table = with_row_7(income=0)
    table = table.replacing(table["income"].with_meta(scale=LogScale()))
    result = outcrop.find_unusual(table, ["income"])
    assert result.findings[0].rows.tolist() == [7]
    assert any("1 cell of income" in notice for notice in result.notices)


def test_every_row_has_a_score_in_the_tables_order_but_a_blank_one():
    result = outcrop.find_unusual(with_row_7(height=np.nan, span=np.nan), ["height", "span"])
    scores = result.tables["Scores"]
    values = scores["Score"].values
    assert scores["Name"].to_list() == people()["name"]
    assert np.flatnonzero(np.isnan(values)).tolist() == [7]
    assert np.nanmedian(values) == pytest.approx(1)
    assert [own.rows[0] for own in result.findings] == np.argsort(-values)[:10].tolist()
    assert "1 with no value in any column" in result.notices[0]


def test_new_rows_are_scored_as_the_tables_own():
    table = with_row_7(pulse=190)
    result = outcrop.find_unusual(table)
    assert result.apply(table)["Score"].values == pytest.approx(result.new_columns[0].values)
    new = {"height": [170] * 3, "span": [170, 130, 170], "pulse": [None] * 3, "income": [2e4] * 3}
    applied = result.apply(Table.from_columns(new | {"eyes": ["blue", "blue", "red"]}))
    assert applied["Stands apart"].to_list() == ["no", "yes", "yes"]
    assert applied["Oddest column"].to_list()[1:] == ["span", "eyes"]


def test_more_neighbours_find_a_batch_of_like_rows():
    rows = np.random.default_rng(0).normal(size=(600, 3))
    rows[:15] = 8 + rows[:15] / 10
    for n_neighbours, n_found in [(10, 0), (30, 15)]:
        result = outcrop.find_unusual(table_of(rows), n_neighbours=n_neighbours, n_described=15)
        assert sum(own.rows[0] < 15 for own in result.findings) == n_found


def test_a_row_outside_the_reference_sample_is_found():
    rows = np.random.default_rng(0).normal(size=(12_000, 3))
    rows[-6:] = 9 * np.r_[np.eye(3), -np.eye(3)]
    result = outcrop.find_unusual(table_of(rows))
    assert {own.rows[0] for own in result.findings[:6]} == set(range(11_994, 12_000))
    assert "Every row was compared with a random sample of 5,000." in result.notices


def test_coordinates_give_a_map_and_are_not_scored():
    rng = np.random.default_rng(0)
    place = {"lon": rng.uniform(0, 9, N), "lat": rng.uniform(45, 50, N)}
    result = outcrop.find_unusual(table_of(people() | place))
    assert result.provenance.columns_left_out["lon"] == "the place"
    assert [axis.label for axis in result.figures[0].axes] == ["lon", "lat"]


def test_copies_and_tiny_tables():
    copies = outcrop.find_unusual(table_of({"k": list("ab") * 30, "x": [1, 2] * 30}))
    assert (copies.findings, copies.tables["Scores"].n_rows) == ([], 60)
    with pytest.raises(OutcropError, match="needs 5 rows with a value"):
        outcrop.find_unusual(table_of({"x": [1.5, 2, 7, None, None]}))


def test_classes_lists_the_same_rows_with_the_same_scores():
    table = with_row_7(height=185, span=155)
    columns = ["height", "span", "pulse"]
    listed = outcrop.find_classes(table, columns).tables["Unusual rows"]
    leading = outcrop.find_unusual(table, columns, n_described=20).tables["Unusual rows"]
    for name in ("Row", "Score"):
        assert listed[name].values[:20] == pytest.approx(leading[name].values)


def test_manifold_names_a_far_row_and_leads_on_to_unusual():
    table = with_row_7(height=195, span=145)
    far = outcrop.fit_manifold(table, ["height", "span"], n_components=1).findings[-1]
    assert far.headline.startswith("P-007 ")
    assert (far.drill_down.analysis, far.drill_down.columns) == ("unusual", ["height", "span"])


def test_the_command(tmp_path, capsys, qapp):
    with_row_7(pulse=190).to_polars().write_csv(tmp_path / "people.csv")
    arguments = [tmp_path / "people.csv", "--n-described", 1, "--out", tmp_path / "odd"]
    assert main(["run", "unusual", *map(str, arguments)]) == 0
    assert "P-007" in capsys.readouterr().out


def test_missing_cells_are_counted_in_the_rows_that_were_sampled():
    table = Table.from_columns(people())
    result = outcrop.find_unusual(table, sample_size=200)
    n_missing = np.delete(table["pulse"].missing(), result.rows_left_out).sum()
    assert f" {n_missing} values are missing." in " ".join(result.notices)
