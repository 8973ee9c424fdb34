"""What follows from the partition: the density, modes, a curve, and groups."""

import re
from datetime import datetime, timedelta

import numpy as np
import pytest
from sklearn.datasets import make_moons

import outcrop
from tests.analyses.regions import recipes
from tests.analyses.regions.recipes import four_clumps, plateau, regions_in, table_of
from tests.analyses.tables import records


@pytest.mark.parametrize("algorithm", ["calibrated", "printed"])
def test_the_density_sums_to_one(algorithm):
    result = regions_in(four_clumps(0, 5000, 2) * [3, 0.01], method=algorithm)
    leaves = records(result.tables["Density"])
    areas = [(r["x0 to"] - r["x0 from"]) * (r["x1 to"] - r["x1 from"]) for r in leaves]
    assert np.dot(areas, [leaf["Density"] for leaf in leaves]) == pytest.approx(1, rel=1e-9)

    anywhere = np.random.default_rng(0).uniform([-20, -0.06], [40, 0.12], (1_000_000, 2))
    mean = result.apply(table_of(anywhere))["Density"].values.mean()
    assert mean * 60 * 0.18 == pytest.approx(1, abs=0.02)


def test_the_column_of_densities_is_the_models_and_near_the_truth():
    points = plateau(0)
    result = regions_in(points)
    density = result.new_columns[2].values
    assert density.tolist() == result.apply(table_of(points))["Density"].to_list()
    assert np.median(density[1000:]) == pytest.approx(0.5 + 0.5 / 0.04, rel=0.15)
    assert np.median(density[:1000]) == pytest.approx(0.5, rel=0.15)


def test_a_density_of_dates_is_by_the_day():
    days = [datetime(2020, 1, 1) + timedelta(day) for day in range(200)]
    result = outcrop.find_regions(outcrop.Table.from_columns({"day": days}), ["day"])
    assert result.new_columns[2].values == pytest.approx(1 / 200)


def test_two_cases_compare_the_same_in_any_units():
    cases, ratios = np.array([[0.5, 0.5], [0.1, 0.9]]), []
    for units in ([1, 1], [1.609, 117.91]):
        result = regions_in(plateau(0) * units)
        a, b = result.apply(table_of(cases * units))["Density"].to_list()
        ratios.append(a / b)
    assert ratios[0] == pytest.approx(ratios[1])


@pytest.mark.parametrize("n_columns", [2, 3])
def test_hundreds_of_events_condense_into_four_modes(n_columns):
    result = regions_in(four_clumps(0, 100_000, n_columns))
    modes = records(result.tables["Modes"])
    centres = np.array([[mode["x0 centre"], mode["x1 centre"]] for mode in modes])
    assert centres == pytest.approx(np.array([[0, 0], [6, 0], [0, 6], [6, 6]]), abs=0.3)
    under_headings = np.concatenate([heading.parts for heading in result.overview])
    assert sorted(under_headings) == list(range(len(result.findings)))
    assert len(result.findings) > 400


def test_the_bandwidth_decides_the_number_of_modes():
    points = four_clumps(0, 20_000, 2)
    counts = [regions_in(points, smoothing=b).tables["Modes"].n_rows for b in (0.1, 1, 4)]
    assert counts[0] > counts[1] == 4 > counts[2]


def curve_error(seed):
    result, angles = (
        regions_in(recipes.curve_in_noise(seed), predict="x1"),
        np.linspace(1, 2.14, 500),
    )
    predicted = result.apply(table_of(angles[:, None]))["Predicted x1"].values
    return np.sqrt(np.mean((predicted - recipes.intensity(angles)) ** 2))


def test_the_curve_ignores_the_background():
    error = np.mean([curve_error(seed) for seed in range(20)])
    print(f"RMS error of the curve: {error:.5f}")
    assert error <= 0.0015


def test_the_curve_follows_the_middle_of_a_thick_band():
    rng = np.random.default_rng(0)
    x = rng.uniform(0, 6, 50_000)
    result = regions_in(np.c_[x, rng.normal(np.sin(x), 0.3)], predict="x1")
    errors = result.new_columns[-1].values - np.sin(x)
    assert np.sqrt(np.mean(errors**2)) < 0.3 / 3
    assert result.tables["Curve"].names == ["x0", "x1"]


def moons(seed, noise=0.15):
    points, kinds = make_moons(2000, noise=noise, random_state=seed)
    labels = np.array(["up", "down"])[kinds]
    return outcrop.Table.from_columns({"x0": points[:, 0], "x1": points[:, 1], "moon": labels})


def test_each_group_has_the_events_that_it_would_have_alone():
    table = moons(0)
    result = outcrop.find_regions(table, by="moon")
    own = np.flatnonzero(np.array(table["moon"].to_list()) == "up")
    whole = outcrop.find_regions(table.take(own))
    events = whole.findings[: whole.tables["Dense regions"].n_rows]
    alone = [own[f.rows].tolist() for f in events]
    assert sorted(alone) == sorted(f.rows.tolist() for f in result.findings if f.text[:2] == "up")


def test_the_coverage_of_a_rule_is_that_of_its_words():
    table = moons(0, noise=0.3)
    result = outcrop.find_regions(table, by="moon")
    rows, is_up = records(result.tables["Dense regions"]), np.array(table["moon"].to_list()) == "up"
    for finding, row in zip(result.findings, rows, strict=True):
        covered = np.ones(2000, dtype=bool)
        for name, low, high in re.findall(r"(x\d) ([-\d.]+) to ([-\d.]+)", finding.text):
            covered &= (float(low) <= table[name].values) & (table[name].values <= float(high))
        assert row["% of up"] == pytest.approx(100 * covered[is_up].mean())
        assert row["% of down"] == pytest.approx(100 * covered[~is_up].mean())
    assert any(row["% of up"] and row["% of down"] for row in rows)


def test_new_rows_are_classified_even_far_from_every_group():
    result, fresh = outcrop.find_regions(moons(0), by="moon"), moons(1)
    applied = result.apply(fresh)
    agreement = np.equal(applied["Likeliest moon"].to_list(), fresh["moon"].to_list())
    assert agreement.mean() > 0.95
    far, blank = records(result.apply(table_of(np.array([[50, -50], [np.nan, 0]]))))
    assert far["Probability of up"] + far["Probability of down"] == pytest.approx(1)
    assert set(blank.values()) == {None}


def test_the_diseased_lipids_have_one_mode(outside_data):
    table = outcrop.read(outside_data / "real/lipid.csv")
    diseased = table.take(np.array(table["Group"].to_list()) == "diseased")
    [mode] = records(outcrop.find_regions(diseased).tables["Modes"])
    assert (mode["Cholesterol centre"], mode["Triglycerides centre"]) == pytest.approx(
        (204, 136), abs=2
    )


def test_thyroid_by_diagnosis(outside_data):
    result = outcrop.find_regions(outcrop.read(outside_data / "real/thyroid.csv"), by="Diagnosis")
    counts = {row["Group"]: row["Dense regions"] for row in records(result.tables["Groups"])}
    assert counts == {"Normal": 4, "Hyper": 0, "Hypo": 2}
    assert any("RT3U 125 to 136, T4 0.5 to 2.3" in finding.text for finding in result.findings)
    assert re.match("Hyper, its densest part.*could be chance", result.findings[-1].text)
    assert not result.findings[-1].confirmed


@pytest.mark.parametrize("algorithm", ["calibrated", "printed"])
def test_tiny_and_constant_groups_show_their_densest_cell(algorithm):
    x = [*range(30), 5, *[7] * 12]
    table = outcrop.Table.from_columns({"x": x, "y": x[::-1], "g": ["a"] * 30 + ["b"] + ["c"] * 12})
    result = outcrop.find_regions(table, by="g", method=algorithm)
    assert {finding.text[0] for finding in result.findings} == set("abc")


def test_of_many_columns_those_that_tell_the_groups_apart_are_taken():
    rng = np.random.default_rng(0)
    groups = rng.integers(2, size=300)
    points = rng.normal(np.outer(groups, [0, 0, 0, 1, 1, 1, 1, 1]))
    result = regions_in(np.c_[points, groups], by="x8")
    assert result.provenance.columns == ["x3", "x4", "x5", "x6", "x7"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"by": "x0"}, "2 to 12 groups"),
        ({"by": "moon", "baseline": "independent"}, "even spread"),
        ({"by": "moon", "predict": "x0"}, "not both"),
        ({"predict": "moon"}, "predicts numbers"),
        ({"columns": ["x0", "moon"], "baseline": "even"}, "holds categories"),
        ({"columns": ["moon"]}, "holds categories"),
        ({"columns": ["x0"], "baseline": "independent"}, "two or more"),
    ],
)
def test_settings_that_do_not_fit(settings, message):
    with pytest.raises(outcrop.OutcropError, match=message):
        outcrop.find_regions(moons(0), **settings)
