"""Regions, Peaks, Manifold and Multiresolution honour labels, orders, scales and limits."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import outcrop
from outcrop import OutcropError, Table
from outcrop.statistics.common_limits import common_limits
from outcrop.statistics.rounding_intervals import RoundingIntervals
from outcrop.table.scales import ArcsinhScale, LogScale
from tests.analyses.meaningful_columns import (
    ANSWERS,
    LIMITS,
    ROUNDINGS,
    answers,
    censored,
    censored_cloud,
    finds_the_clump,
    numbers,
    raises_alarm,
    rounded_cloud,
)
from tests.project.specimen import run
from tests.project.test_storage import assert_it_works_alike, project_of, saved_and_opened

find_boxes = partial(outcrop.find_regions, baseline="independent")
find_even = partial(outcrop.find_regions, baseline="even")
SCALES = [LogScale(), ArcsinhScale(5)]


def clumped(scale):
    """Return a table on a scale, and a plain one of its measures."""
    rng = np.random.default_rng(0)
    measures = np.r_[rng.uniform(0, 6, (900, 2)), rng.normal([4, 2], 0.06, (100, 2))].T
    values = scale.inverse(measures)
    scaled = Table(
        numbers(n, v, scale=scale, unit="ppm") for n, v in zip("xy", values, strict=True)
    )
    return scaled, Table.from_columns({c.name: scale.transform(c.values) for c in scaled.columns})


def survey():
    """Four questions follow one trait, the last in reverse."""
    rng = np.random.default_rng(0)
    trait = np.sort(rng.normal(size=600))
    topics = ["have fun", "seek adventures", "try new things", "follow the rules"]
    return Table(
        [
            *(
                answers(
                    f"q_{k}",
                    np.clip(np.rint(2 + sign * 1.3 * trait + rng.normal(0, 0.4, 600)), 0, 4),
                    label=f"Important to {topic} on as many days of the year as one possibly can",
                )
                for k, (topic, sign) in enumerate(zip(topics, [1, 1, 1, -1], strict=True))
            ),
            numbers("q_age", np.linspace(20, 80, 600), label="Age at the interview", unit="years"),
            numbers("q_fate", rng.integers(1, 3, 600), label="Fate", level_labels={"2": "died"}),
        ]
    )


QUESTIONS = ["q_0", "q_1", "q_2", "q_3"]


def words_of(result):
    figures = [own for figure in result.figures for own in getattr(figure, "figures", [figure])]
    return [
        result.summary,
        *result.notices,
        *(f"{f.headline} {f.details}" for f in [*result.findings, *result.overview]),
        *(figure.title for figure in figures),
    ]


@pytest.mark.parametrize(
    "analyse",
    [
        partial(outcrop.find_regions, columns=[*QUESTIONS, "q_age"]),
        partial(find_even, columns=["q_0", "q_1", "q_age"]),
        partial(outcrop.find_regions, columns=["q_0", "q_age"], by="q_fate"),
        partial(outcrop.find_regions, columns=["q_0"], predict="q_age"),
        partial(outcrop.find_peaks, columns=["q_0", "q_1", "q_age"]),
        partial(outcrop.fit_manifold, columns=QUESTIONS),
        partial(outcrop.decompose, columns=["q_0"], order_by="q_age"),
    ],
)
def test_sentences_have_labels_and_answers_and_headlines_stay_short(analyse):
    result = analyse(survey())
    assert not [text for text in words_of(result) if "q_" in text]
    assert any(answer in result.findings[0].statement for answer in ANSWERS)
    assert max(len(finding.headline) for finding in result.findings) <= 110
    assert all(name.startswith("q_") for name in result.findings[0].columns)


def test_a_group_is_called_by_the_label_of_its_code():
    result = outcrop.find_regions(survey(), columns=["q_0", "q_age"], by="q_fate")
    assert "in died" in result.summary
    assert "Probability of 2" in result.apply(survey())


def test_boxes_take_runs_of_ordered_levels():
    rng = np.random.default_rng(0)
    first = rng.integers(0, 5, 3_000)
    # Unordered, the best box would take the two ends of both columns.
    second = np.where(np.isin(first, [0, 4]), rng.choice([0, 4], 3_000), rng.integers(0, 5, 3_000))
    result = outcrop.find_regions(Table([answers("a", first), answers("b", second)]))
    assert result.findings
    for finding in result.findings:
        for codes in (first, second):
            assert (np.diff(np.unique(codes[finding.rows])) == 1).all()


def test_manifold_takes_ordered_answers_as_their_ranks():
    table = Table(survey()[name] for name in QUESTIONS)
    result = outcrop.fit_manifold(table)
    ranks = Table.from_columns({column.name: column.values + 1.0 for column in table.columns})
    expected = outcrop.fit_manifold(ranks).apply(ranks)
    # A new file may list its levels in another order.
    applied = result.apply(Table.from_columns({c.name: c.to_list() for c in table.columns}))
    assert applied["Component 1"].values == pytest.approx(expected["Component 1"].values)
    nearest = np.clip(np.rint(expected["q_0 (reconstructed)"].values), 1, 5).astype(int)
    assert applied["q_0 (reconstructed)"].to_list() == [ANSWERS[rank - 1] for rank in nearest]


def test_a_direction_is_told_by_the_answers():
    table = survey()
    result = outcrop.fit_manifold(table, columns=["q_0", "q_3"], n_components=1)
    [finding] = [f for f in result.findings if f.kind == "component"]
    assert not re.search("rise|fall", finding.text + finding.headline)
    column = table[finding.columns[0]]
    ends_high = column.values[finding.rows].mean() > column.values.mean()
    assert finding.headline.endswith(f"towards “{ANSWERS[-1 if ends_high else 0]}”")


@pytest.mark.parametrize("scale", SCALES)
def test_peaks_are_found_on_the_scale_and_told_in_own_units(scale):
    table, measures = clumped(scale)
    result = outcrop.find_peaks(table)
    first = result.findings[0]
    assert first.confirmed
    assert first.rows.tolist() == outcrop.find_peaks(measures).findings[0].rows.tolist()
    told = [float(number) for number in re.findall(r"[xy] ([\d.]+) ppm", first.headline)]
    assert told == pytest.approx(scale.inverse(np.array([4.0, 2])), rel=0.1)
    assert result.figures[0].axes[0].scale == scale
    # The scale is that of the fit, whatever the new rows declare.
    bare = Table.from_columns({column.name: column.values for column in table.columns})
    assert np.flatnonzero(first.selector.covers(bare)).tolist() == first.rows.tolist()


@pytest.mark.parametrize("scale", SCALES)
def test_regions_are_even_on_the_scale_with_bounds_in_own_units(scale):
    table, measures = clumped(scale)
    result = find_even(table)
    assert result.labels.tolist() == find_even(measures).labels.tolist()
    assert result.findings
    x, y = (column.values for column in table.columns)
    for finding, least in zip(
        result.findings, result.tables["Dense regions"]["x from"].values, strict=True
    ):
        [(a, b), (c, d)] = np.array(
            re.findall(r"([\d.]+) to ([\d.]+) ppm", finding.statement), float
        )
        inside = (a <= x) & (x <= b) & (c <= y) & (y <= d)
        assert np.flatnonzero(inside).tolist() == finding.rows.tolist()
        assert least == pytest.approx(x[finding.rows].min())
    regions = np.nan_to_num(result.apply(table)["Region"].values) - 1
    assert regions.tolist() == result.labels.tolist()


def test_a_box_is_drawn_on_the_scale():
    result = find_boxes(clumped(LogScale())[0])
    scatter = result.figures[0].figures[0]
    box = scatter.layers[1]
    centre = [{"x": 4, "y": 2}[axis.label] for axis in scatter.axes]
    assert (box.lower + box.upper) / 2 == pytest.approx(centre, abs=0.2)


def test_a_curve_and_a_manifold_give_a_power_law_back_in_own_units():
    rng = np.random.default_rng(0)
    x = np.exp(rng.uniform(0, 5, 1_500))
    y = 3 * x**2 * rng.lognormal(0, 0.02, len(x))
    table = Table([numbers("x", x, scale=LogScale()), numbers("y", y, scale=LogScale())])
    curve = outcrop.find_regions(table, columns=["x"], predict="y")
    predicted = curve.apply(Table.from_columns({"x": [10, 50]}))["Predicted y"]
    assert predicted.values == pytest.approx([300, 7_500], rel=0.05)
    manifold = outcrop.fit_manifold(table, n_components=1)
    applied = manifold.apply(Table.from_columns({"x": [10, -1], "y": [300, 5]}))
    assert applied["y (reconstructed)"].to_list() == [pytest.approx(300, rel=0.05), None]
    assert applied.notices == [
        "No place for 1 row with a value of x that its log scale cannot take."
    ]
    along = manifold.tables["Along the components"]
    assert along["y"].values[1:-1] == pytest.approx(3 * along["x"].values[1:-1] ** 2, rel=0.05)


def test_segments_have_geometric_means_on_a_log_scale():
    values = np.repeat([2, 200], 100) * np.random.default_rng(0).lognormal(0, 0.5, 200)
    table = Table([numbers("x", values, scale=LogScale(), unit="ppm")])
    result = outcrop.decompose(table)
    means = stats.gmean(values.reshape(2, 100), axis=1)
    assert result.tables["Segments"]["Average"].values == pytest.approx(means)
    assert result.tables["Adaptive splits"]["Difference"].values == pytest.approx(-np.diff(means))
    assert result.apply(table)["x level"].values == pytest.approx(means.repeat(100))
    assert [finding.effect.value for finding in result.findings] == pytest.approx(means)
    assert result.findings[0].headline.endswith(f"has a geometric mean of {means[0]:.1f} ppm")


@pytest.mark.parametrize(
    "analyse", [outcrop.find_peaks, find_even, outcrop.fit_manifold, outcrop.decompose]
)
def test_values_that_a_log_scale_cannot_take_are_counted(analyse):
    table, _ = clumped(LogScale())
    table = Table(
        numbers(c.name, np.r_[0, -1, 0, c.values[3:]], scale=LogScale()) for c in table.columns
    )
    assert re.search(r"3 with [xy] of 0 or less", " ".join(analyse(table).notices))
    negative = Table(numbers(c.name, -abs(c.values), scale=LogScale()) for c in table.columns)
    with pytest.raises(OutcropError, match="log scale cannot take"):
        analyse(negative)


def test_a_skewed_column_is_pointed_to_its_scale_until_it_has_one():
    values = np.random.default_rng(0).lognormal(0, 1.5, 500)
    for meta, is_advised in [({}, True), ({"scale": LogScale()}, False)]:
        notices = outcrop.find_peaks(Table([numbers("x", values, **meta)])).notices
        assert ("Prepare > Set the scale" in " ".join(notices)) == is_advised


@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("find", [outcrop.find_peaks, find_even])
def test_rounding_on_a_scale_makes_no_crowd(find, rounding):
    assert sum(raises_alarm(find(rounded_cloud(seed, rounding))) for seed in range(4)) <= 1


@settings(max_examples=50, deadline=None, derandomize=True)
@given(
    st.lists(st.integers(1, 5_000), min_size=2, max_size=60, unique=True),
    st.sampled_from([1, 10, 1_000]),
    st.sampled_from(SCALES),
)
def test_each_value_lies_in_its_interval_and_no_cut_passes_one(counts, divisor, scale):
    column = numbers("x", np.array(counts) / divisor, scale=scale)
    own = RoundingIntervals.of(column, np.ones(len(counts), dtype=bool))
    assert ((own.lower < own.measures) & (own.measures < own.upper)).all()
    cuts = own.between_intervals((own.measures[1:] + own.measures[:-1]) / 2)
    assert np.searchsorted(own.measures, cuts, "right").tolist() == list(range(1, len(counts)))


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize("find", [outcrop.find_peaks, find_even, find_boxes])
def test_a_detection_limit_is_no_pile_and_hides_no_clump(find, limits):
    cloud = "even in logarithms"
    assert sum(raises_alarm(find(censored_cloud(seed, cloud, limits))) for seed in range(3)) <= 1
    table = censored_cloud(0, cloud, limits, has_clump=True)
    result = find(table)
    assert finds_the_clump(result)
    assert "detection limit" in " ".join(result.notices)
    assert result.apply(table).columns[0].missing()[table["x"].censored()].all()


def test_a_batch_with_high_limits_in_two_columns_is_no_box():
    rng = np.random.default_rng(0)
    limits = rng.choice([2, 6], 2_000)
    table = Table(censored(name, rng.uniform(0, 10, 2_000), limits) for name in "xy")
    assert not raises_alarm(find_boxes(table))


def test_the_common_limit_is_the_highest_that_many_cells_have():
    values = np.linspace(0, 10, 1_000)
    limits = np.tile([1.0, 3.0], 500)
    limits[500] = 9
    assert common_limits(censored("x", values, limits)) == (3, np.inf)
    assert common_limits(censored("x", -values, -limits, side=1)) == (-np.inf, -3)


def test_a_mostly_censored_column_goes_before_most_rows_do():
    x, y, z = np.random.default_rng(0).random((3, 500))
    table = Table([numbers("x", x), numbers("y", y), censored("z", z, 0.9)])
    assert outcrop.find_peaks(table).provenance.columns == ["x", "y"]
    assert outcrop.find_peaks(table, columns=table.names).provenance.columns == ["x", "y", "z"]


def test_manifold_and_multiresolution_substitute_half_the_limit():
    x = np.repeat([0.3, 5], 50) + np.random.default_rng(0).uniform(0, 0.2, 100)
    y = x + np.random.default_rng(1).normal(size=100)
    table = Table([censored("x", x, 1), numbers("y", y)])
    halved = Table.from_columns({"x": np.where(x < 1, 0.5, x), "y": y})
    for analyse in (outcrop.fit_manifold, partial(outcrop.decompose, columns=["x"])):
        result = analyse(table)
        assert [f.text for f in result.findings] == [f.text for f in analyse(halved).findings]
        assert "(50 of x) were taken as half the limit" in " ".join(result.notices)


@pytest.mark.parametrize("analysis", ["peaks", "regions", "manifold", "multiresolution"])
def test_a_saved_model_keeps_its_scale(qapp, tmp_path, analysis):
    table, _ = clumped(LogScale())
    project = project_of(table)
    project = replace(project, entries=[run(project.document, analysis, ["x", "y"])])
    assert_it_works_alike(project, saved_and_opened(project, tmp_path / "a.outcrop"))
