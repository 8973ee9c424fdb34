"""The score, against independent computations and its invariants."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from scipy.stats import truncnorm

from outcrop import Table
from outcrop.runtime.progress import Progress
from outcrop.statistics.unusual import scoring
from outcrop.statistics.unusual.encoding import fit_encoders
from outcrop.statistics.unusual.reference import Reference
from outcrop.statistics.unusual.scoring import score_rows
from outcrop.table.censoring import censored_column
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale
from tests.analyses.tables import table_of

SEEDS = st.integers(0, 10_000)


def scores_of(rows):
    return score_rows(table_of(rows), 0, Progress()).scores.values


def test_five_points_by_hand():
    """With one neighbour each, the distances are 1, 1, 2, 3 and 9, whose median is 2."""
    assert scores_of({"x": [0, 1, 3, 6, 15]}) == pytest.approx([0.5, 0.5, 1, 1.5, 4.5])


@settings(max_examples=25)
@given(SEEDS, st.integers(1, 5), st.floats(0, 0.6))
def test_distances_are_those_of_the_marginal_covariance(seed, n_features, share_missing):
    rng = np.random.default_rng(seed)
    mixing = rng.normal(size=(n_features, n_features))
    covariance = mixing @ mixing.T + np.eye(n_features)
    others = rng.normal(size=(25, n_features))
    rows = rng.normal(size=(8, n_features))
    rows[:, 1:][rng.random((8, n_features - 1)) < share_missing] = np.nan
    found = Reference(others, np.linalg.inv(covariance), n_neighbours=8).nearest(rows)
    for row, distances in zip(rows, found.distances, strict=True):
        known = ~np.isnan(row)
        precision = np.linalg.inv(covariance[np.ix_(known, known)])
        [expected] = cdist([row[known]], others[:, known], "mahalanobis", VI=precision)
        assert distances == pytest.approx(np.sort(expected)[:8], abs=1e-5)


@settings(max_examples=15)
@given(SEEDS, st.sampled_from([1e-200, 1e-3, 7, 1e200]))
def test_units_and_the_order_of_rows_and_columns_change_no_score(seed, unit):
    rng = np.random.default_rng(seed)
    rows = np.c_[rng.normal(size=(61, 2)), rng.lognormal(size=61)]
    # Chance skew in a normal column gives it an arcsinh scale, whose cofactor is rounded.
    encoders = score_rows(table_of(rows), 0, Progress()).scorer.encoders
    assume(not any(isinstance(own.measurement.scale, ArcsinhScale) for own in encoders))
    order = rng.permutation(61)
    changed = (rows * [unit, 1, 1 / unit])[order, ::-1]
    assert scores_of(changed) == pytest.approx(scores_of(rows)[order], rel=1e-6)


def test_a_wild_value_hides_no_other_in_its_column():
    rows = np.random.default_rng(0).normal(size=(500, 4))
    rows[:2, 0] = 1e9, 9
    assert np.argsort(-scores_of(rows))[:2].tolist() == [0, 1]


def test_values_that_differ_by_rounding_error_count_as_one():
    weights = np.where(np.arange(300) % 2, 0.3, 0.1 + 0.2)
    weights[0] = 0.5
    scores = scores_of({"weight": weights, "x": np.random.default_rng(0).normal(size=300)})
    assert scores.argmax() == 0
    assert scores[0] < 1_000


@pytest.mark.parametrize(
    ("draw", "kind"),
    [
        (lambda rng: rng.lognormal(size=500), LogScale),
        (lambda rng: np.r_[0, rng.lognormal(size=499)], ArcsinhScale),
        (lambda rng: rng.normal(10, 2, 500), LinearScale),
        (lambda rng: np.r_[rng.normal(10, 2, 485), [100] * 15], LinearScale),
        (lambda rng: rng.choice([1, 2, 9], 500), LinearScale),
    ],
)
def test_only_a_column_whose_bulk_is_skewed_gets_a_scale(draw, kind):
    columns = table_of({"x": draw(np.random.default_rng(0))}).columns
    assert isinstance(fit_encoders(columns, finds_scales=True)[0].measurement.scale, kind)
    assert fit_encoders(columns, finds_scales=False)[0].measurement.is_plain


def test_a_mostly_censored_column_keeps_its_true_spread():
    logs = np.random.default_rng(0).normal(2, 0.5, 20_000)
    is_below = logs < 2.5
    column = censored_column("Ag", np.exp(np.maximum(logs, 2.5)), -1 * is_below)
    [encoder] = fit_encoders([column], finds_scales=True)
    assert (encoder.centre, encoder.spread) == pytest.approx((2, 0.5), abs=0.04)
    bound = (2.5 - encoder.centre) / encoder.spread
    assert encoder.encode(Table([column]))[is_below, 0] == pytest.approx(
        truncnorm(-np.inf, bound).mean()
    )


def test_a_high_detection_limit_is_not_a_high_value():
    rng = np.random.default_rng(0)
    values = rng.lognormal(0, 0.5, 400)
    values[:2] = 500
    columns = [
        censored_column("Cd", values, -1 * (np.arange(400) == 0)),
        *table_of(rng.normal(size=(400, 2))).columns,
    ]
    scoring = score_rows(Table(columns), 0, Progress())
    assert scoring.scores.values[0] < scoring.scorer.far_score < scoring.scores.values[1]


def test_missing_cells_do_not_make_a_row_unusual():
    """Filled by their means, these rows would lie alone between two groups."""
    rng = np.random.default_rng(0)
    groups = rng.integers(2, size=600)
    rows = rng.normal(size=(600, 4)) + [10, 10, 0, 0] * groups[:, None]
    rows[:5, :2] = np.nan
    labels = [None] * 5 + ["ab"[group] for group in groups[5:]]
    scores = scores_of({**dict(zip("wxyz", rows.T, strict=True)), "group": labels})
    assert scores[:5].max() < np.quantile(scores, 0.9)


def test_every_digit_is_the_same_on_any_number_of_threads(monkeypatch):
    rng = np.random.default_rng(0)
    rows = np.where(rng.random((3_100, 4)) < 0.1, np.nan, rng.normal(size=(3_100, 4)))

    def scores_on(n_threads):
        monkeypatch.setenv("OUTCROP_THREADS", n_threads)
        return scores_of(rows).tobytes()

    assert scores_on("1") == scores_on("3")


@settings(max_examples=20)
@given(SEEDS, st.integers(100, 700), st.integers(1, 12))
def test_the_neighbours_among_many_rows_are_exact(seed, n_others, count):
    rng = np.random.default_rng(seed)
    others = rng.normal(size=(n_others, 3))
    rows = others[-20:] + rng.normal(0, 0.1, (20, 3))
    found = Reference(others, np.eye(3), count).nearest(rows)
    assert found.places.tolist() == cdist(rows, others).argsort(axis=1)[:, :count].tolist()


def test_screening_a_large_table_keeps_the_leading_rows_and_their_distances(monkeypatch):
    monkeypatch.setattr(scoring, "_MOST_ROWS_UNSCREENED", 1_000)
    monkeypatch.setattr(scoring, "_ROWS_KEPT", 200)
    rng = np.random.default_rng(0)
    rows = rng.normal(rng.normal(0, 5, (8, 4))[rng.integers(8, size=2_000)])
    rows[:5] += rng.choice([-6, 6], (5, 4))
    whole, screened = (
        score_rows(table_of(rows), 0, Progress(), only_leading=own) for own in (False, True)
    )
    leading = whole.scores.ranking()[:10]
    assert screened.scores.ranking()[:10].tolist() == leading.tolist()
    assert np.count_nonzero(~np.isnan(screened.scores.values)) <= 400
    distances = [own.scores.values[leading] * own.scorer.unit for own in (whole, screened)]
    assert distances[1] == pytest.approx(distances[0])
