"""What Explore's summary, notices and cards say is true of what was found and tested."""

from functools import cache

import numpy as np
import pytest

import outcrop
from outcrop import Table
from outcrop.exploring.searches import boxes
from outcrop.project.subsets.cuts import Cut
from tests.analyses.tables import records, table_of
from tests.exploring import recipes


@cache
def explored(path):
    return outcrop.explore(outcrop.read(path))


@pytest.fixture
def visits(outside_data):
    return explored(outside_data / "real" / "pbc_visits.csv")


def noise(names):
    values = np.random.default_rng(0).normal(size=(len(names), 200))
    return Table.from_columns(dict(zip(names, values, strict=True)))


def test_the_summary_counts_the_confirmed_findings_that_have_no_card(visits):
    lines = records(visits.tables["Findings"])
    count = sum(line["Confirmed"] == "yes" and line["Expected"] == "no" for line in lines)
    assert count > 9
    assert visits.summary.startswith(f"{count} findings in")
    n_cards = sum(own.standing_name == "Confirmed" for own in visits.findings)
    assert f"{n_cards} are shown, and the table of findings has the rest." in visits.summary


def test_the_rest_of_a_confirmed_class_has_no_card_that_calls_it_chance(visits):
    first = visits.findings[0]
    assert "found without looking at status, and match it by more than chance" in first.text
    rest = np.setdiff1d(np.arange(1945), first.rows)
    assert not any(np.array_equal(own.rows, rest) for own in visits.findings)


def test_rows_with_missing_answers_have_a_place_in_their_picture(visits):
    [card] = [own for own in visits.findings if "= missing" in own.headline]
    for axis in card.figure.axes:
        places = np.round(axis.values[card.rows])
        assert np.mean(places == axis.levels.index("(missing)")) > 0.9


def test_within_a_subset_the_columns_that_cut_it_are_said_to_be_untested():
    result = outcrop.explore(Cut(tuple("abc")).marking(noise("abc")))
    assert result.summary == (
        "No link in 200 rows and 3 columns could be tested, because these same columns picked the "
        "rows out."
    )
    [notice] = [own for own in result.notices if "not tested" in own]
    assert notice.startswith("a, b and c were not tested with one another. They picked these rows")


def test_a_summary_of_nothing_counts_the_pairs_that_were_not_tested():
    result = outcrop.explore(Cut(tuple("abc")).marking(noise("abcd")))
    assert result.summary.endswith("but 3 of 6 pairs of columns were not tested.")


@pytest.mark.slow
def test_methods_that_confirm_nothing_in_a_cloud_are_not_said_to_agree():
    rng = np.random.default_rng(0)
    values = 0.7**0.5 * rng.normal(size=1000) + 0.3**0.5 * rng.normal(size=(4, 1000))
    card = outcrop.explore(Table.from_columns(dict(zip("abcd", values, strict=True)))).findings[0]
    assert card.confirmed
    assert card.found_by == ["correlation"]


def test_the_picture_of_a_subgroup_with_two_terms_shows_the_outcome():
    a, b, y = np.random.default_rng(0).normal(size=(3, 300))
    table = Table.from_columns({"a": a, "b": b, "y": y + 4 * ((a > 0) & (b > 0))})
    card = outcrop.explore(table, outcome="y").findings[0]
    assert card.kind == "subgroup"
    assert {"a", "b"} <= set(card.columns)
    assert [axis.key for axis in card.figure.axes] == [card.columns[0], "y"]


def test_one_unusual_row_has_its_score_and_not_its_share():
    a, b = np.random.default_rng(0).uniform(size=(2, 200))
    table = Table.from_columns({"a": np.r_[a, 3], "b": np.r_[b, 3]})
    [card] = [own for own in outcrop.explore(table).findings if own.kind == "unusual"]
    assert card.size.startswith("1 row, score ")


def test_a_box_that_another_split_does_not_find_is_not_confirmed(monkeypatch):
    rng = np.random.default_rng(0)
    ranks = rng.integers(10, size=(3, recipes.N))
    ranks[:, :150] = rng.integers(4, 6, (3, 150))
    table = table_of(ranks.T)

    def confirmed_kinds():
        return [own.kind for own in outcrop.explore(table).findings if own.confirmed]

    def on_the_first_split_only(data, *arguments, findings_of=boxes.findings_of):
        return [] if data.seed else findings_of(data, *arguments)

    assert "region" in confirmed_kinds()
    monkeypatch.setattr(boxes, "findings_of", on_the_first_split_only)
    assert "region" not in confirmed_kinds()


def test_rows_that_are_named_by_their_numbers_are_in_lower_case_within_a_sentence():
    values = np.random.default_rng(0).normal(size=(200, 1))
    values[[7, 9]] = [[40], [-25]]
    [card] = [own for own in outcrop.explore(table_of(values)).findings if own.kind == "unusual"]
    assert "led by row 8" in card.headline
    assert "Next is row 10" in card.text
