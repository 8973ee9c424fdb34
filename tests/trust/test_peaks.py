"""Peaks under a study's design, and against the columns' own shapes.

docs/methods/peaks.md quotes what the slow tests print.
"""

import re

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop import Table
from outcrop.statistics.normal_boxes import box_probabilities
from tests.analyses.peaks.recipes import art2
from tests.analyses.tables import records, table_of
from tests.trust import peak_tables as tables
from tests.trust.layouts import LAYOUTS, MEASURES, discoveries

SEEDS = range(200)
rng_of = np.random.default_rng


def passed(result):
    return [finding for finding in result.findings if finding.confirmed]


def discovers(result, members):
    return any(
        np.isin(members, finding.rows).sum() > min(len(members), len(finding.rows)) / 2
        for finding in discoveries(result)
    )


@pytest.mark.parametrize("kind", ["cloud", "Likert items", "skewed total", "detection limits"])
def test_what_the_columns_give_anyway_is_expected(kind):
    table = table_of(tables.EXPECTED[kind](rng_of(0)))
    result = outcrop.find_peaks(table)
    flat = outcrop.find_peaks(table, baseline="flat")

    assert passed(result)
    assert not discoveries(result)
    assert result.summary.startswith("No peak in the 1,000 rows goes beyond the columns' own")
    assert result.figures[0].title.startswith("Only expected peaks")
    assert [f.p_value for f in discoveries(flat)] == [f.p_value for f in passed(result)]


def test_a_dense_clump_comes_before_the_top_of_its_cloud_and_is_no_main_peak():
    """The top of the cloud is sharper than flat in only some tables."""
    firsts = []
    for rng in map(rng_of, range(6)):
        points = rng.multivariate_normal(np.zeros(4), 0.7 + 0.3 * np.eye(4), 2000)
        points[:100] = rng.normal([0.8, -0.4, 0.6, -0.2], 0.12, (100, 4))
        findings = outcrop.find_peaks(table_of(points)).findings
        if any(finding.expected for finding in findings):
            firsts.append(findings[0])
    assert firsts
    assert all((first.rows < 100).mean() > 0.8 for first in firsts)
    assert all(first.headline.startswith("Peak near") for first in firsts)


def test_a_clump_is_told_from_the_cloud_around_it():
    result = outcrop.find_peaks(tables.cloud_with_a_clump(rng_of(0)))
    expected = [index for index, finding in enumerate(result.findings) if finding.expected]
    marks = [row["Expected"] for row in records(result.tables["Peaks"])]

    assert discovers(result, np.arange(50))
    assert expected
    assert list(result.figures[0].layers[1].expected) == expected
    assert [index for index, mark in enumerate(marks) if mark == "yes"] == expected
    assert result.summary.startswith("1 peak in 1,000 rows is sharper than chance.")


@pytest.mark.parametrize("n_columns", [1, 2, 5])
def test_groups_that_differ_in_one_column_are_discoveries(n_columns):
    result = outcrop.find_peaks(tables.groups_in_one_column(rng_of(0), n_columns))
    assert {np.median(finding.rows) < 1_000 for finding in discoveries(result)} == {True, False}


@pytest.mark.parametrize(
    ("name", "columns", "count"),
    [
        ("penguins", None, 3),
        ("penguins", ["bill_length_mm", "bill_depth_mm"], 2),
        ("old_faithful", None, 2),
        ("old_faithful", ["eruptions"], 2),
        ("fiji_quakes", ["long", "lat", "depth", "mag"], 8),
    ],
)
def test_real_groups_stay_confirmed(outside_data, name, columns, count):
    result = outcrop.find_peaks(outcrop.read(outside_data / f"real/{name}.csv"), columns)
    assert len(discoveries(result)) == len(passed(result))
    joined = (re.search(r"It has (\d+) summits", finding.text) for finding in passed(result))
    assert sum(int(found[1]) if found else 1 for found in joined) == count


def test_one_hump_is_a_discovery_on_a_map_alone():
    first, second = rng_of(0).laplace(0, 0.1, (2, 10_000))
    on_a_map = outcrop.find_peaks(Table.from_columns({"lon": first, "lat": second}))
    measured = outcrop.find_peaks(Table.from_columns({"a": first, "b": second}))
    assert discoveries(on_a_map)
    assert passed(measured)
    assert not discoveries(measured)


def test_a_small_box_of_correlated_normals_is_measured_closely():
    correlations = np.array([[1, 0.6, 0.3], [0.6, 1, 0.6], [0.3, 0.6, 1]])
    centre = np.array([1.5, -1, 0.5])
    uniforms = rng_of(0).random((3, 999))
    [found] = box_probabilities(centre[None] - 0.01, centre[None] + 0.01, correlations, uniforms)
    density = stats.multivariate_normal(cov=correlations).pdf(centre)
    assert found / (density * 0.02**3) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("layout", "reason"),
    [("60 subjects", "rows from one patient"), ("series", "rows that are close in time")],
)
def test_a_few_subjects_or_one_stretch_make_no_peak(layout, reason):
    table, members = tables.study_with_a_clump(layout, rng_of(0), members=np.arange(100, 140))
    result = outcrop.find_peaks(table, MEASURES)
    own = [finding for finding in result.findings if np.isin(members, finding.rows).mean() > 0.5]

    assert discovers(outcrop.find_peaks(table.with_design(independent=True), MEASURES), members)
    assert not discoveries(result)
    assert not own[0].confirmed
    assert reason in own[0].text
    assert result.figures[0].layers[1].n_confirmed == len(passed(result))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_clump_across_the_study_is_a_discovery(layout):
    table, members = tables.study_with_a_clump(layout, rng_of(0))
    assert discovers(outcrop.find_peaks(table, MEASURES), members)


def test_copied_records_make_no_peak_and_widen_the_interval():
    noise = table_of(np.repeat(rng_of(0).random((300, 3)), 6, axis=0))
    assert passed(outcrop.find_peaks(noise.with_design(independent=True)))
    assert not passed(outcrop.find_peaks(noise))

    copied = tables.oversampled(rng_of(0), is_real=True).take(np.repeat(np.arange(2_000), 4))
    copied = Table([copied["x1"], copied["x2"]])
    [finding] = passed(outcrop.find_peaks(copied, n_neighbours=800))
    plain = outcrop.find_peaks(copied.with_design(independent=True), n_neighbours=800).findings[0]
    widths = [np.ptp(np.log(own.effect.interval)) for own in (finding, plain)]
    assert widths[0] / widths[1] == pytest.approx(2, rel=0.1)


def test_a_smooth_field_gives_nothing_but_a_crowd_on_its_map_is_confirmed():
    field = tables.smooth_field(rng_of(0))
    assert passed(outcrop.find_peaks(field.with_design(independent=True)))
    assert not passed(outcrop.find_peaks(field))
    assert discovers(outcrop.find_peaks(tables.smooth_field(rng_of(0), 100)), np.arange(100))


def test_the_outline_of_a_survey_is_no_concentration_on_its_map():
    rng = rng_of(0)
    places = rng.random((20_000, 2))
    lon, lat = places[np.abs(places - 0.5).sum(axis=1) < 0.5].T
    a, b = np.sin(9 * lon) + rng.normal(0, 0.1, (2, len(lon)))
    table = Table.from_columns({"lon": lon, "lat": lat, "a": a, "b": b})
    assert not passed(outcrop.find_peaks(table, n_neighbours=1_600))


def test_a_crowd_that_the_weights_undo_is_not_confirmed():
    table = tables.oversampled(rng_of(0), is_real=False)
    result = outcrop.find_peaks(table)
    assert passed(outcrop.find_peaks(Table([table["x1"], table["x2"]])))
    assert not passed(result)
    assert "given the case weights" in result.findings[0].text
    assert result.findings[0].effect.value < 2


def test_shares_are_weighted_and_multiplying_the_weights_changes_nothing():
    table = tables.oversampled(rng_of(0), is_real=True)
    weights = table["w"].values
    larger = table.replacing(*Table.from_columns({"w": 1_000 * weights}).columns)
    [finding], [same] = (passed(outcrop.find_peaks(own)) for own in (table, larger))
    assert f"({weights[finding.rows].sum() / weights.sum():.0%} by weight)" in finding.text
    assert same.effect.interval == pytest.approx(finding.effect.interval)
    assert np.log(same.p_value) == pytest.approx(np.log(finding.p_value))


def with_made(table, made_by, **columns):
    made = Table.from_columns(columns).columns
    return table.extended(c.with_meta(made_by=made_by, made_from=tuple(table.names)) for c in made)


def test_a_kept_column_gives_no_peak_beside_the_columns_that_made_it():
    table = art2(0)
    x1, x2 = (column.values for column in table.columns)
    table = with_made(table, "Manifold", first=x1 + x2, second=x1 - x2)
    beside = outcrop.find_peaks(table, ["x1", "x2", "first"])

    assert not passed(beside)
    assert beside.summary == (
        "No peak can be confirmed, because x1 and first were made from the same values."
    )
    assert "not confirmed, because x1 and first" in beside.findings[0].text
    assert (beside.labels == -1).all()
    assert passed(outcrop.find_peaks(table, ["first", "second"]))


def test_the_two_ends_of_a_kept_probability_are_no_peaks():
    table = table_of(rng_of(0).normal(size=(2_000, 2)))
    table = with_made(table, "Classes", chance=stats.norm.cdf(3 * table["x1"].values))
    assert "chance has the shape that Classes gave" in outcrop.find_peaks(table, "chance").summary


def test_a_peak_is_drawn_where_its_sentence_says():
    table = table_of(np.column_stack([column.values.round(1) for column in art2(0).columns]))
    result = outcrop.find_peaks(table)
    places = [[row["x1"], row["x2"]] for row in records(result.tables["Peaks"])]
    assert result.figures[0].layers[1].centres.tolist() == places


def rate_of(name, is_found):
    count = sum(bool(is_found(seed)) for seed in SEEDS)
    print(f"\n{name}: {count} of {len(SEEDS)}")
    return count / len(SEEDS)


NOTHING_TO_DISCOVER = {
    **{kind: lambda rng, f=f: table_of(f(rng)) for kind, f in tables.EXPECTED.items()},
    "smooth field": tables.smooth_field,
    "oversampled": lambda rng: tables.oversampled(rng, is_real=False),
    "copied records": lambda rng: table_of(np.repeat(rng.random((300, 3)), 3, axis=0)),
}
CLUMPS = {
    "in a cloud": (tables.cloud_with_a_clump, range(50)),
    "groups in one column of five": (lambda rng: tables.groups_in_one_column(rng, 5), range(1_000)),
    "on a map with a field": (lambda rng: tables.smooth_field(rng, 100), range(100)),
    "weighted": (lambda rng: tables.oversampled(rng, is_real=True), range(1_800, 2_000)),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", NOTHING_TO_DISCOVER)
def test_few_false_discoveries(kind):
    def is_found(seed):
        return discoveries(outcrop.find_peaks(NOTHING_TO_DISCOVER[kind](rng_of(seed)), seed=seed))

    assert rate_of(kind, is_found) <= 0.07


@pytest.mark.slow
@pytest.mark.parametrize("kind", CLUMPS)
def test_the_power_for_a_clump(kind):
    draw, members = CLUMPS[kind]

    def is_found(seed):
        return discovers(outcrop.find_peaks(draw(rng_of(seed)), seed=seed), members)

    assert rate_of(kind, is_found) >= 0.85


@pytest.mark.slow
def test_the_papers_clump_is_a_discovery():
    def is_found(seed):
        return discovers(outcrop.find_peaks(art2(seed), seed=seed), range(2_000, 2_050))

    assert rate_of("Art2", is_found) >= 0.93


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_cloud_of_dependent_rows_gives_only_its_clump(layout):
    def is_false(seed):
        table = tables.correlated_study(layout, rng_of(seed))
        return discoveries(outcrop.find_peaks(table, MEASURES, seed=seed))

    def is_found(seed):
        table, members = tables.study_with_a_clump(layout, rng_of(seed))
        return discovers(outcrop.find_peaks(table, MEASURES, seed=seed), members)

    assert rate_of(f"{layout}, a cloud", is_false) <= 0.07
    assert rate_of(f"{layout}, a clump", is_found) >= 0.85
