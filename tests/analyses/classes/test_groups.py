"""What is made of the fitted classes: groups of any shape, segments, and their gaps."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

import outcrop
from outcrop.analyses.classes.solution import numbered
from outcrop.figures.layers.marks import Ellipses
from tests.analyses.classes import recipes
from tests.analyses.meaningful_tables import two_kinds_of_respondent
from tests.analyses.tables import over_seeds, table_of


def classes_of(rows, **settings):
    return outcrop.find_classes(table_of(rows), **settings)


def ellipses_of(result):
    layers = (layer for figure in result.figures for layer in getattr(figure, "layers", ()))
    return next(layer for layer in layers if isinstance(layer, Ellipses))


@pytest.mark.parametrize("recipe", [recipes.spirals, recipes.dense_beside_sparse])
def test_groups_follow_thin_shapes(recipe):
    rows, truth = recipe(np.random.default_rng(0))

    result = classes_of(rows)

    assert adjusted_rand_score(truth, result.labels) > 0.95
    assert len(result.findings) == 2
    np.testing.assert_array_equal(
        result.apply(table_of(rows))["Class"].to_list(), result.new_columns[0].to_list()
    )


def test_a_count_gives_that_many_shapes_and_a_ring_gets_no_ellipse():
    rng = np.random.default_rng(0)
    rows, truth = recipes.rings(rng)
    rows = np.r_[rows, rng.normal([5, 0], 0.3, (150, 2))]
    truth = np.r_[truth, np.full(150, 2)]

    result = classes_of(rows, n_classes=3)

    assert adjusted_rand_score(truth, result.labels) > 0.95
    assert all(finding.confirmed for finding in result.findings)
    assert {truth[result.findings[k].rows[0]] for k in ellipses_of(result).bent} == {0, 1}


def test_a_curve_is_followed_across_the_gaps_that_chance_leaves():
    rows, truth = recipes.hairline_spirals(np.random.default_rng(0))

    assert adjusted_rand_score(truth, classes_of(rows).labels) > 0.95


def test_a_curve_is_not_followed_across_a_wide_gap():
    rng = np.random.default_rng(0)
    truth = rng.integers(2, size=500)
    angles = np.pi * (truth + rng.uniform(0, 0.85, 500))

    result = classes_of(rng.normal(np.c_[np.cos(angles), np.sin(angles)], 0.005))

    assert adjusted_rand_score(truth, result.labels) > 0.95


def test_three_gaussians_on_one_ring_have_no_gaps_between_them():
    angles = np.linspace(0, 2 * np.pi, 600, endpoint=False)
    radii = np.random.default_rng(0).normal(1, 0.03, 600)

    result = classes_of(radii[:, None] * np.c_[np.cos(angles), np.sin(angles)], n_classes=3)

    assert [finding.confirmed for finding in result.findings] == [False] * 3


def test_a_thin_bridge_does_not_chain_two_clouds():
    rng = np.random.default_rng(0)
    truth = np.repeat([0, 1], 500)
    clouds = rng.normal(np.c_[9 * truth, np.zeros(1000)])
    bridge = np.c_[rng.uniform(1, 8, 60), rng.normal(size=60)]

    result = classes_of(np.r_[clouds, bridge])

    assert adjusted_rand_score(truth, result.labels[:1000]) > 0.85


def test_overlapping_gaussians_are_segments():
    rng = np.random.default_rng(0)
    truth = rng.integers(3, size=6000)

    result = classes_of({"x": rng.normal(2.5 * truth)})

    assert len(result.findings) == 3
    # The best possible rule errs on 10.6% of the rows at each of the two borders.
    assert adjusted_rand_score(truth, result.labels) > 0.6
    assert all(finding.is_segment or finding.confirmed for finding in result.findings)


def test_one_cloud_of_related_answers_is_divided_into_segments():
    rng = np.random.default_rng(0)
    traits = np.repeat(rng.normal(size=(800, 2)), 5, axis=1)
    answers = np.clip(rng.normal(3.5 + traits, 0.8).round(), 1, 6)

    result = classes_of(answers)

    assert len(result.findings) >= 3
    assert "segments of one cloud" in result.summary
    assert "What each segment is like" in [figure.title for figure in result.figures]
    assert all(finding.is_segment and not finding.confirmed for finding in result.findings)
    assert min(finding.effect.value for finding in result.findings) >= 0.03


def test_centred_answers_are_segmented_by_their_profiles_and_not_by_their_spread():
    rng = np.random.default_rng(0)
    traits = np.repeat(rng.normal(size=(800, 4)), 3, axis=1)
    spreads = np.where(rng.random((800, 1)) < 0.25, 2, 0.7)
    answers = np.clip((3.5 + rng.normal(0.7 * traits, spreads)).round(), 1, 6)

    result = classes_of((answers - answers.mean(axis=1, keepdims=True)).round(2))

    assert len(result.findings) >= 3
    assert all(finding.is_segment and not finding.confirmed for finding in result.findings)


def test_nearly_blank_rows_are_counted_and_make_no_class():
    rng = np.random.default_rng(0)
    answers = recipes.categorical(rng, 400)[0].astype(object)
    answers[:40, 1:] = None
    columns = {f"q{j}": list(column) for j, column in enumerate(answers.T)}

    result = classes_of(columns)
    kept = classes_of(columns, switch_off=["blank-rows"])

    assert (result.labels[:40] == -1).all()
    assert result.notices[0].startswith("Left out 40 of 400 rows")
    assert list(range(40)) in [finding.rows.tolist() for finding in kept.findings]


def test_seven_small_separate_groups_are_all_confirmed():
    rng = np.random.default_rng(0)
    centres = 9 * np.r_[np.zeros((1, 3)), np.eye(3), -np.eye(3)]

    result = classes_of(rng.normal(np.repeat(centres, 30, axis=0)))

    assert [finding.confirmed for finding in result.findings] == [True] * 7


def test_a_group_of_a_few_rows_is_too_few_to_test():
    rng = np.random.default_rng(0)
    centres = np.repeat([[0, 0], [10, 0], [0, 30]], [150, 150, 7], axis=0)

    *large, small = classes_of(rng.normal(centres)).findings

    assert [finding.standing_name for finding in large] == ["Confirmed"] * 2
    assert (len(small.rows), small.standing_name, small.p_value) == (7, "Too few to test", None)


def test_a_few_values_that_are_hundreds_of_times_higher_are_confirmed():
    """As stained cells are: the unstained scatter around zero, and the stained are lognormal."""
    rng = np.random.default_rng(0)
    stain = np.r_[rng.lognormal(11, 0.7, 200), rng.normal(100, 200, 1800)]

    result = classes_of({"stain": stain, "size": rng.normal(size=2000)})

    assert adjusted_rand_score(np.arange(2000) < 200, result.labels) > 0.95
    assert all(finding.confirmed for finding in result.findings)


@given(st.lists(st.integers(-1, 9), min_size=1))
def test_numbering_keeps_the_partition_and_the_outliers(roots):
    roots = np.array(roots)

    groups = numbered(roots)

    np.testing.assert_array_equal(groups[:, None] == groups, roots[:, None] == roots)
    np.testing.assert_array_equal(groups < 0, roots < 0)
    assert set(groups.tolist()) - {-1} == set(range(groups.max() + 1))


@pytest.mark.slow
@pytest.mark.parametrize("recipe", recipes.THIN_SHAPES)
def test_thin_shapes_on_many_seeds(recipe):
    def outcome(rng, seed):
        rows, truth = recipe(rng)
        result = classes_of(rows, seed=seed)
        is_confirmed = all(finding.confirmed for finding in result.findings)
        return adjusted_rand_score(truth, result.labels), is_confirmed

    index, confirmed = over_seeds(outcome, 20).mean(axis=0)
    print(f"\n{recipe.__name__}: mean index {index:.2f}, all confirmed in {confirmed:.0%}")
    assert index >= 0.85


@pytest.mark.slow
def test_the_arcs_of_one_ring_are_seldom_confirmed():
    def is_confirmed(rng, seed):
        rows, truth = recipes.rings(rng, 1000)
        result = classes_of(rows[truth == 1], seed=seed, n_classes=3 if seed % 2 else None)
        return any(finding.confirmed for finding in result.findings)

    rate = over_seeds(is_confirmed).mean()
    print(f"\nOne ring: an arc confirmed in {rate:.1%}")
    assert rate <= 0.05


def test_ratings_open_on_their_profiles():
    table, _ = two_kinds_of_respondent(np.random.default_rng(0))

    keys = [figure.key for figure in outcrop.find_classes(table).figures]

    assert keys[:2] == ["profiles", "scatter"]
