"""Each group's density and modes (Figures 20 to 23), and the priors of the classifier."""

from datetime import datetime, timedelta

import numpy as np
import pytest

import outcrop
from outcrop.runtime.bundled import resource
from tests.analyses.regions.recipes import four_clumps
from tests.analyses.tables import records, table_of


@pytest.fixture(scope="module")
def lipids():
    return outcrop.read(resource("samples", "lipids.csv"))


@pytest.fixture(scope="module")
def result(lipids):
    return outcrop.find_regions(lipids, by="Group")


def rows_of(table, group):
    return table.take(np.array(table["Group"].to_list()) == group)


def centres_of(result, group):
    modes = records(rows_of(result.tables["Modes"], group))
    return np.array(sorted((m["Cholesterol centre"], m["Triglycerides centre"]) for m in modes))


def recalls_of(result):
    return {
        row["Group"]: row["% classified as its own"] for row in records(result.tables["Groups"])
    }


def cautions_of(notices):
    return [notice for notice in notices if "seldom classified" in notice]


def test_the_sample_has_a_mode_in_each_crowd_that_it_was_drawn_from(result):
    # Smoothing pulls neighbouring modes together, so each is asked to lie within one deviation.
    deviations = 14, 25
    for group, centres in [("diseased", [[183, 118], [238, 141]]), ("healthy", [[195, 122]])]:
        assert len(centres_of(result, group)) == len(centres)
        assert (np.abs(centres_of(result, group) - centres) < deviations).all()
    assert result.tables["Modes"]["Mode"].to_list() == ["A", "B", "C"]


@pytest.mark.parametrize("group", ["diseased", "healthy"])
@pytest.mark.parametrize("name", ["Density", "Modes"])
def test_a_group_has_the_tables_that_it_would_have_alone(lipids, result, group, name):
    alone = outcrop.find_regions(rows_of(lipids, group), ["Cholesterol", "Triglycerides"])
    together = rows_of(result.tables[name], group)
    for column in alone.tables[name].columns:
        if column.name != "Mode":
            assert together[column.name].values == pytest.approx(column.values)


def test_each_group_has_a_figure_of_its_density_with_its_own_modes(result):
    figures = {figure.key: figure for figure in result.figures}
    for key, group, letters in [("density-1", "diseased", "AB"), ("density-2", "healthy", "C")]:
        density, modes = figures[key].layers
        assert figures[key].title.startswith(group)
        probabilities = rows_of(result.tables["Density"], group)["Probability"].values
        assert density.shares[density.shares > 0] == pytest.approx(probabilities)
        assert "".join(mode.name for mode in modes.modes) == letters
    [modes] = [layer.modes for layer in figures["contours"].layers if hasattr(layer, "modes")]
    assert [(mode.owner, mode.owner_index) for mode in modes] == [
        ("diseased", 0),
        ("diseased", 0),
        ("healthy", 1),
    ]


def test_equal_priors_multiply_the_odds_by_the_ratio_of_the_sizes(lipids, result):
    def odds(found):
        applied = found.apply(lipids)
        return applied["Probability of healthy"].values / applied["Probability of diseased"].values

    equal = outcrop.find_regions(lipids, by="Group", priors="equal")
    assert odds(equal) == pytest.approx(odds(result) * 800 / 130)
    assert [f.text for f in equal.findings] == [f.text for f in result.findings]


def test_a_group_that_is_seldom_predicted_gets_a_caution_whose_advice_works(lipids, result):
    equal = outcrop.find_regions(lipids, by="Group", priors="equal")
    [caution] = cautions_of(result.notices)
    before, after = recalls_of(result), recalls_of(equal)
    assert before["healthy"] < 20 < 50 < after["healthy"]
    assert f"Only {before['healthy']:.0f}% of healthy" in caution
    assert f"{after['healthy']:.0f}% of healthy and {after['diseased']:.0f}% of diseased" in caution
    assert cautions_of(result.apply(lipids).notices) == [caution]
    assert not cautions_of([*equal.notices, *equal.apply(lipids).notices])


def test_a_small_group_that_stands_apart_gets_no_caution():
    x = np.random.default_rng(0).normal(np.repeat([0, 8], [950, 50]))
    table = table_of({"x": x, "Group": ["many"] * 950 + ["few"] * 50})
    assert not cautions_of(outcrop.find_regions(table, by="Group").notices)


@pytest.mark.parametrize("priors", ["sizes", "equal"])
def test_equal_priors_are_not_advised_where_they_would_not_help(priors):
    x = np.tile(np.random.default_rng(0).normal(size=200), 2)
    table = table_of({"x": x, "Group": ["a"] * 200 + ["b"] * 200})
    [caution] = cautions_of(outcrop.find_regions(table, by="Group", priors=priors).notices)
    assert caution.endswith("hardly tell such rows from the others.")


@pytest.mark.parametrize(("n_columns", "has_modes"), [(1, True), (3, True), (4, False)])
def test_modes_are_offered_in_up_to_three_columns(n_columns, has_modes):
    table = table_of(np.c_[four_clumps(0, 2000, n_columns), np.arange(2000) % 2])
    found = outcrop.find_regions(table, by=table.names[-1])
    assert ("Modes" in found.tables) == has_modes
    assert found.tables["Density"]["Probability"].values.sum() == pytest.approx(2)


def test_a_group_with_no_region_has_a_density_but_no_mode():
    rng = np.random.default_rng(0)
    days = np.r_[np.arange(300), rng.normal(1000, 20, 300).round()]
    dates = [datetime(2020, 1, 1) + timedelta(day) for day in days]
    table = outcrop.Table.from_columns({"day": dates, "Group": ["even"] * 300 + ["peaked"] * 300})
    tables = outcrop.find_regions(table, ["day"], by="Group").tables
    [mode] = records(tables["Modes"])
    assert (mode["Group"], mode["Mode"]) == ("peaked", "A")
    assert abs(mode["day centre"] - datetime(2020, 1, 1) - timedelta(1000)) < timedelta(10)
    assert rows_of(tables["Density"], "even")["Density"].to_list() == pytest.approx([1 / 300])


def test_the_real_lipids(outside_data):
    table = outcrop.read(outside_data / "real/lipid.csv")
    usual, finer, equal = (
        outcrop.find_regions(table, by="Group", **settings)
        for settings in ({}, {"smoothing": 0.5}, {"priors": "equal"})
    )
    assert centres_of(usual, "diseased") == pytest.approx(np.array([[204, 136]]), abs=2)
    largest = records(finer.tables["Modes"])[:2]
    centres = sorted((mode["Cholesterol centre"], mode["Triglycerides centre"]) for mode in largest)
    assert np.array(centres) == pytest.approx(np.array([[195, 122], [229, 151]]), abs=3)
    assert "Only 2% of healthy" in cautions_of(usual.notices)[0]
    assert min(recalls_of(equal).values()) > 50
