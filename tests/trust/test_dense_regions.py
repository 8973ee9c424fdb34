"""Regions on dependent and weighted rows, and against what the columns give anyway."""

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop import Table
from outcrop.runtime.bundled import resource
from outcrop.sampling import Sampling
from outcrop.statistics.linearisation import design_effect, design_effects_of_groups
from outcrop.statistics.normal_boxes import box_probabilities, richtmyer_points
from tests.trust import regions_tables as tables
from tests.trust.layouts import LAYOUTS, WITH_INDEPENDENT, discoveries, study
from tests.trust.regions_tables import ALL_COLUMNS, EXPECTED_SHAPES, cloud, finds, table_of

N_SEEDS = 200
CLUMP = np.arange(50)


def rng_of(seed=0):
    return np.random.default_rng(seed)


def test_the_probability_of_a_box_is_scipys():
    correlations = np.array([[1, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 1]])
    lower = np.array([[-1, 0, -8], [1, -1.2, 0.5]])
    upper = np.array([[0.5, 8, 1], [1.3, -0.9, 0.8]])
    normal = stats.multivariate_normal(cov=correlations, seed=0, maxpts=20_000)
    expected = [normal.cdf(high, lower_limit=low) for low, high in zip(lower, upper, strict=True)]
    found = box_probabilities(lower, upper, correlations, richtmyer_points(512))
    assert found == pytest.approx(expected, rel=0.02)


def test_the_design_effects_of_many_groups_are_those_of_each():
    rng = rng_of()
    subjects = np.repeat(np.arange(40), 5)
    labels = (subjects + (rng.random(200) < 0.3)) % 3
    weights = rng.lognormal(size=200)
    sampling = Sampling(200, subjects=subjects, weights=weights / weights.mean())
    each = [design_effect(1.0 * (labels == group), sampling) for group in range(3)]
    assert design_effects_of_groups(labels, 3, sampling)[0] == pytest.approx(each)


def test_what_the_columns_give_anyway_is_expected():
    results = [
        outcrop.find_regions(table_of(EXPECTED_SHAPES[shape](rng_of(), n_columns)))
        for shape in ("cloud", "Likert", "total", "limits")
        for n_columns in (3, 6)
    ]
    # At a risk of 5% each, eight runs have two false discoveries or more in 6% of tries.
    assert sum(bool(discoveries(result)) for result in results) <= 1
    for result in results:
        marks = result.tables["Dense regions"]["Expected"].to_list()
        assert marks.count("yes") == sum(finding.expected for finding in result.findings) > 0
        assert "expected" in result.summary


@pytest.mark.parametrize(("n_columns", "baseline"), [(2, "even"), (6, "independent")])
def test_a_chosen_baseline_marks_nothing_as_expected(n_columns, baseline):
    result = outcrop.find_regions(table_of(cloud(rng_of(), n_columns)), baseline=baseline)
    assert discoveries(result) == result.findings != []


def test_flat_is_the_baseline_on_a_map():
    lon, lat = cloud(rng_of(), 2).T
    result = outcrop.find_regions(Table.from_columns({"lon": lon, "lat": lat}))
    assert discoveries(result) == result.findings != []


@pytest.mark.parametrize("n_columns", [2, 5, 6])
def test_a_clump_beside_a_cloud_is_a_discovery(n_columns):
    result = outcrop.find_regions(table_of(tables.hidden_clump(rng_of(), n_columns)))
    assert finds(result, CLUMP)
    assert any(finding.expected for finding in result.findings)


def test_a_clump_that_the_partition_misses_is_listed_drawn_and_tabulated():
    result = outcrop.find_regions(table_of(tables.hidden_clump(rng_of(), 5)))
    numbers = result.tables["Further regions"]["Region"].to_list()
    assert numbers[-1] == len(result.findings) == len(result.figures[0].layers[1])
    assert np.isin(result.findings[int(numbers[0]) - 1].rows, CLUMP).mean() > 0.8
    assert "further region" in result.summary
    assert result.overview[0].parts == [numbers[0] - 1]
    assert numbers[0] - 1 in result.figures[0].layers[1].numbered
    parts = sorted(part for finding in result.overview for part in finding.parts)
    assert parts == list(range(len(result.findings)))


def clump_within_a_cloud(rng):
    """The clump of 100 rows makes a spike in each column."""
    points = rng.multivariate_normal(np.zeros(4), 0.7 + 0.3 * np.eye(4), 2000)
    points[:100] = rng.normal([0.8, -0.4, 0.6, -0.2], 0.12, (100, 4))
    return table_of(points)


def test_a_clump_comes_first_and_does_not_confirm_the_cloud_that_shares_its_values():
    holds_clump = []
    for seed in range(4):
        table = clump_within_a_cloud(rng_of(seed))
        result = outcrop.find_regions(table)
        events = result.findings[: result.tables["Dense regions"].n_rows]
        are_expected = [event.expected for event in events]
        assert are_expected == sorted(are_expected)
        assert (result.labels[events[0].rows] == 0).all()
        assert set(result.apply(table)["Region"].take(events[0].rows).to_list()) == {1}
        holds_clump += [(own.rows < 100).any() for own in result.findings if not own.expected]
    assert all(holds_clump)


def test_two_groups_that_differ_in_one_column_are_both_confirmed():
    points = rng_of().normal(size=(600, 3))
    points[:300, 0] += 6
    result = outcrop.find_regions(table_of(points))
    assert finds(result, np.arange(300))
    assert finds(result, np.arange(300, 600))


def test_the_penguins_are_confirmed():
    penguins = outcrop.read(resource("samples", "penguins.csv"))
    gentoo = np.flatnonzero(np.array(penguins["species"].to_list()) == "Gentoo")
    measures = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"]
    assert finds(outcrop.find_regions(penguins), gentoo)
    assert finds(outcrop.find_regions(penguins, measures), gentoo)


def test_old_faithful_is_confirmed(outside_data):
    result = outcrop.find_regions(outcrop.read(outside_data / "real/old_faithful.csv"))
    assert discoveries(result) == result.findings != []


def test_repeated_rows_confirm_nothing(outside_data):
    table = outcrop.read(outside_data / "cases/repeated_rows.csv")
    assert not any(finding.confirmed for finding in outcrop.find_regions(table).findings)
    assert discoveries(outcrop.find_regions(table.with_design(independent=True), baseline="even"))


@pytest.mark.parametrize("by", [None, "half"])
def test_an_event_of_a_few_subjects_is_not_confirmed(by):
    rng = rng_of()
    subjects = np.repeat(np.arange(60), 10)
    points = rng.random((60, 2))[subjects] + 0.01 * rng.normal(size=(600, 2))
    table = table_of(points, id=subjects, half=np.where(subjects % 2, "odd", "even"))
    settings = {"columns": ["x0", "x1"], "baseline": "even", "by": by}
    result = outcrop.find_regions(table.with_design(subject="id"), **settings)
    assert not discoveries(result)
    assert "alike" in result.findings[0].text
    assert discoveries(outcrop.find_regions(table.with_design(independent=True), **settings))


def test_a_box_of_alike_rows_is_not_confirmed():
    table = study("random walks", 0)
    settings = {"columns": ALL_COLUMNS, "baseline": "independent"}
    assert discoveries(outcrop.find_regions(table.with_design(independent=True), **settings))
    assert not discoveries(outcrop.find_regions(table, **settings))


@pytest.mark.parametrize("columns", [["a", "b"], ALL_COLUMNS], ids=len)
def test_a_box_across_subjects_is_confirmed(columns):
    table, rows = tables.planted_box("200 subjects", 0)
    assert finds(outcrop.find_regions(table, columns), rows)


@pytest.mark.parametrize("baseline", ["even", "independent"])
def test_weights_undo_a_corner_that_was_oversampled(baseline):
    table = tables.oversampled_corner(rng_of())
    settings = {"columns": ["x0", "x1"], "baseline": baseline}
    assert discoveries(outcrop.find_regions(table, **settings))
    assert not outcrop.find_regions(table.with_design(case_weights="w"), **settings).findings


@pytest.mark.parametrize("baseline", ["even", "independent"])
def test_shares_are_weighted_and_the_weights_have_no_unit(baseline):
    rng = rng_of()
    points = np.r_[rng.random((1000, 2)), rng.uniform(0.2, 0.4, (400, 2))]
    weights = np.r_[np.full(1000, 1.0), np.full(400, 2.0)] * rng.uniform(0.5, 1.5, 1400)
    one, other = (
        outcrop.find_regions(
            table_of(points, w=unit * weights).with_design(case_weights="w"), baseline=baseline
        )
        for unit in (1, 1000)
    )
    share = 100 * weights[one.findings[0].rows].sum() / weights.sum()
    assert one.tables["Dense regions"]["% of rows"].to_list()[0] == pytest.approx(share)
    assert "by weight" in one.findings[0].text
    assert [own.text for own in one.findings] == [own.text for own in other.findings]


def test_weights_alone_make_no_region_of_an_undivided_space():
    for seed in range(10):
        rng = rng_of(seed)
        table = table_of(rng.random((9, 2)), w=rng.lognormal(size=9))
        result = outcrop.find_regions(table.with_design(case_weights="w"))
        assert not result.findings
        assert result.tables["Sparse regions"].n_rows == 0


def with_kept_groups():
    """The groups are cut on x0, and truly differ in x1."""
    points = rng_of().normal(size=(1000, 3))
    is_high = points[:, 0] > 0
    points[:, 1] += 2 * is_high
    table = table_of(points, Group=np.where(is_high, "high", "low"))
    return table.replacing(table["Group"].with_meta(made_from=("x0",)))


def test_no_box_joins_a_kept_column_to_its_source():
    result = outcrop.find_regions(with_kept_groups(), ["Group", "x0", "x1", "x2"])
    columns = [set(finding.columns) for finding in result.findings]
    assert {"Group", "x1"} in columns
    assert not any({"Group", "x0"} <= own for own in columns)


def test_groups_are_only_described_on_the_columns_that_made_them():
    table = with_kept_groups()
    circular = outcrop.find_regions(table, ["x0", "x1"], by="Group", baseline="even")
    assert {(own.confirmed, own.p_value) for own in circular.findings} == {(False, None)}
    assert discoveries(outcrop.find_regions(table, ["x1", "x2"], by="Group", baseline="even"))


def share_of_seeds(name, outcome):
    rate = np.mean([bool(outcome(seed)) for seed in range(N_SEEDS)])
    print(f"\n{name}: {rate:.1%}")
    return rate


def false_rate(name, table_for, columns=None):
    return share_of_seeds(
        name, lambda seed: discoveries(outcrop.find_regions(table_for(seed), columns, seed=seed))
    )


@pytest.mark.slow
@pytest.mark.parametrize("n_columns", [3, 6])
@pytest.mark.parametrize("shape", EXPECTED_SHAPES)
def test_expected_shapes_give_few_discoveries(shape, n_columns):
    make = EXPECTED_SHAPES[shape]
    name = f"{shape}, {n_columns} columns"
    assert false_rate(name, lambda seed: table_of(make(rng_of(seed), n_columns))) <= 0.07


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_cloud_of_dependent_rows_gives_few_discoveries(layout):
    columns = [f"x{j}" for j in range(6)]
    name = f"cloud, {layout}"
    assert false_rate(name, lambda seed: tables.dependent_cloud(layout, seed), columns) <= 0.07


@pytest.mark.slow
def test_slow_seasons_give_few_discoveries():
    assert false_rate("slow seasons", tables.slow_seasons) <= 0.07


@pytest.mark.slow
@pytest.mark.parametrize("n_columns", [2, 3, 4, 5, 6])
def test_the_hidden_clump_is_found(n_columns):
    def is_found(seed):
        table = table_of(tables.hidden_clump(rng_of(seed), n_columns))
        return finds(outcrop.find_regions(table, seed=seed), CLUMP)

    assert share_of_seeds(f"clump, {n_columns} columns", is_found) >= 0.85


@pytest.mark.slow
@pytest.mark.parametrize("layout", [name for name in WITH_INDEPENDENT if name != "random walks"])
def test_a_planted_box_is_mostly_found(layout):
    def is_found(seed):
        table, rows = tables.planted_box(layout, seed)
        return finds(outcrop.find_regions(table, ALL_COLUMNS, seed=seed), rows)

    assert share_of_seeds(f"box, {layout}", is_found) > 0.5
