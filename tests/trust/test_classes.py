"""Classes under case weights, subjects, time and place. docs/methods/classes.md has the figures."""

import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import outcrop
from outcrop import Table
from outcrop.analyses.classes import grouping
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.searching.initialisation import Initialiser, plain_structure
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.statistics import gaps
from outcrop.table import CategoryColumn
from outcrop.table.metadata import ColumnMeta
from tests.analyses.classes.fitting import cases_of
from tests.analyses.meaningful_tables import censored
from tests.trust.groups import items_of_one_trait, two_groups
from tests.trust.layouts import MEASURES, discoveries

N_SEEDS = 200


def table_of(rows, **others):
    return Table.from_columns(dict(zip(MEASURES, rows.T, strict=False)) | others)


def weighted(rows, weights, **others):
    return table_of(rows, w=weights, **others).with_design(case_weights="w")


def oversampled(rng):
    """Half of the rows are of a group that is a tenth of the population."""
    is_rare = np.arange(600) < 300
    rows = rng.normal(size=(600, 2)) + 7 * is_rare[:, None]
    return rows, np.where(is_rare, 1, 9) * rng.uniform(0.5, 1.5, 600), is_rare


def visits(rng, share_between, n_groups):
    """Sixty patients with ten visits each, in groups that lie 6 deviations apart."""
    patient = np.repeat(np.arange(60), 10)
    group = rng.permutation(60)[patient] % n_groups
    rows = share_between**0.5 * rng.normal(size=(60, 4))[patient]
    rows += (1 - share_between) ** 0.5 * rng.normal(size=rows.shape)
    rows += 6 / 2**0.5 * np.eye(4)[group]
    return table_of(rows, patient=patient).with_design(subject="patient"), group


@pytest.mark.parametrize("model", ["independent", "full"])
def test_whole_weights_fit_and_score_as_repeated_rows(model):
    rng = np.random.default_rng(0)
    rows = rng.lognormal(size=(200, 3)).round(2) + 0.01
    rows[rng.random(200) < 0.2, 0] = np.nan
    table = table_of(rows[:, :2], kind=rng.choice(list("xyz"), 200))
    cases = cases_of(table.extended([censored("c", rows[:, 2], 0.5)]), log_columns="b")
    counts = rng.integers(1, 5, 200)
    structure = plain_structure(model, 2, cases.n_levels)
    start = Initialiser(cases).from_random_pairs(2, model == "full", rng)

    def fitted(cases):
        mixture = start
        for _ in range(10):
            statistics = steps.e_step(cases, mixture, Progress())
            mixture = steps.m_step(cases, structure, statistics)
        parts = mixture.log_weights, mixture.means, mixture.precision_cholesky
        score = steps.score(cases, structure, statistics)
        return np.r_[score, *map(np.ravel, parts), mixture.log_probabilities.ravel()]

    repeated = fitted(cases.take(np.repeat(np.arange(200), counts)))
    assert fitted(cases.with_weights(counts.astype(float))) == pytest.approx(repeated, rel=1e-8)


@pytest.fixture(scope="module")
def survey():
    rng = np.random.default_rng(0)
    rows, weights, is_rare = oversampled(rng)
    weights *= np.exp(rows[:, 1] % 7 < 1)  # so that weighted means differ from plain ones
    kind = np.where(rows[:, 1] % 7 < 1, "x", "y")
    table = weighted(rows, weights, kind=kind, truth=is_rare.astype(str))
    return table, is_rare, outcrop.find_classes(table, ["a", "b"])


def test_an_oversampled_group_gets_its_share_of_the_population(survey):
    table, is_rare, result = survey
    weights = table["w"].values
    share = np.average(is_rare, weights=weights)
    common, rare = result.findings
    assert rare.rows.tolist() == np.flatnonzero(is_rare).tolist()
    assert discoveries(result) == [common, rare]
    assert rare.statement.startswith(f"300 rows ({share:.0%} by weight)")
    assert rare.effect.value == pytest.approx(share)
    error = np.linalg.norm(weights * (is_rare - share)) / weights.sum()
    assert np.ptp(rare.effect.interval) == pytest.approx(2 * 1.96 * error, rel=0.02)
    assert result.tables["Classes"]["% of rows"].values[1] == pytest.approx(100 * share, abs=0.05)
    fitted_shares = np.exp(result.model.members[0].mixture.log_weights)
    assert fitted_shares[result.model.group_of == 1].sum() == pytest.approx(share, abs=0.003)


def test_profiles_and_ellipses_have_weighted_means(survey):
    table, is_rare, result = survey
    values, weights = table["b"].values[is_rare], table["w"].values[is_rare]
    mean = np.average(values, weights=weights)
    assert abs(mean - values.mean()) > 0.1
    profiles = result.tables["Profiles"]
    keys = zip(*(profiles[name].to_list() for name in ["Class", "Column", "Measure"]), strict=True)
    row = list(keys).index((2, "b", "mean"))
    assert profiles["In the class"].values[row] == pytest.approx(mean, abs=1e-3)
    scatter = result.figures[0]
    axis = [axis.label for axis in scatter.axes].index("b")
    assert scatter.layers[1].means[1, axis] == pytest.approx(mean, abs=1e-3)


def test_multiplying_the_weights_changes_nothing(survey):
    table, _, result = survey
    scaled = table.replacing(*Table.from_columns({"w": 1234.5 * table["w"].values}).columns)
    again = outcrop.find_classes(scaled, ["a", "b"])
    assert [finding.text for finding in again.findings] == [f.text for f in result.findings]


def test_shares_of_answers_are_weighted():
    rng = np.random.default_rng(0)
    rows, weights, is_rare = oversampled(rng)
    answers = np.where(is_rare, rng.integers(1, 3, 600), rng.integers(0, 2, 600)).astype(np.int32)
    weights *= 1 + 2 * (answers == 2)
    column = CategoryColumn("q", answers, ("no", "maybe", "yes"), meta=ColumnMeta(is_ordered=True))
    rare = outcrop.find_classes(weighted(rows, weights).extended([column])).findings[1]
    share = np.average(answers[is_rare] == 2, weights=weights[is_rare])
    assert f"“yes” for q ({share:.0%} against 0%)" in rare.statement


def test_heavy_rows_get_no_classes_of_their_own():
    rng = np.random.default_rng(0)
    result = outcrop.find_classes(weighted(rng.normal(size=(600, 4)), rng.lognormal(0, 1, 600)))
    assert result.tables["Fitted classes"].n_rows == 1
    assert any("because the weights are uneven" in notice for notice in result.notices)


def test_light_rows_get_no_classes_of_their_own():
    weights = np.r_[1e9, np.ones(599)]
    result = outcrop.find_classes(weighted(np.random.default_rng(0).normal(size=(600, 3)), weights))
    assert result.tables["Fitted classes"].n_rows == 1


def test_a_light_outlier_is_set_apart():
    rows = np.random.default_rng(0).normal(size=(300, 2))
    rows[0] = -1000
    labels = outcrop.find_classes(weighted(rows, np.r_[0.1, np.ones(299)])).labels
    assert labels.tolist() == [-1] + [0] * 299


def test_many_light_rows_are_a_class_and_no_outliers():
    rows = np.random.default_rng(0).normal(size=(600, 2))
    rows[:200] += 30
    labels = outcrop.find_classes(weighted(rows, np.r_[np.full(200, 0.01), np.ones(400)])).labels
    assert labels.tolist() == [1] * 200 + [0] * 400


def test_rows_without_a_weight_play_no_part():
    rows, weights, _ = oversampled(np.random.default_rng(0))
    rows[:20] *= 1e6
    weights[:20] = [0, np.nan] * 10
    table = weighted(rows, weights, note=np.arange(600.0).clip(max=20))
    result = outcrop.find_classes(table)
    without = outcrop.find_classes(table.take(np.arange(20, 600)))
    assert result.labels.tolist() == [-1] * 20 + without.labels.tolist()
    assert [f.text for f in result.findings] == [f.text for f in without.findings]
    assert result.provenance.rows_left_out == {"no case weight": 20}
    with pytest.raises(OutcropError, match="Nothing varies among the 580 rows with a case weight"):
        outcrop.find_classes(table, ["note"])


def test_patients_do_not_become_classes_and_lie_in_one_half(monkeypatch):
    halves = []

    def find_gaps(features, labels, n_first, significance, progress, sampling, group_of):
        halves.extend(map(set, np.split(sampling.subjects, [n_first])))
        return gaps.find_gaps(features, labels, n_first, significance, progress, sampling, group_of)

    monkeypatch.setattr(grouping, "find_gaps", find_gaps)
    table, group = visits(np.random.default_rng(0), share_between=0.95, n_groups=2)
    result = outcrop.find_classes(table)
    assert adjusted_rand_score(group, result.labels) > 0.9
    assert len(halves[0]) == len(halves[1]) == 30
    assert halves[0].isdisjoint(halves[1])
    # The interval is as wide as that of 60 rows, not of 600.
    assert np.ptp(result.findings[0].effect.interval) == pytest.approx(0.25, abs=0.02)


def test_the_drift_of_a_series_adds_no_class_to_its_two_regimes():
    result = outcrop.find_classes(two_groups("series", np.random.default_rng(0)))
    assert len(result.findings) == 2
    assert any("because neighbouring rows are alike" in notice for notice in result.notices)


def test_no_patient_of_a_real_trial_is_a_class(outside_data):
    table = outcrop.read(outside_data / "real" / "pbc_visits.csv")
    result = outcrop.find_classes(table, ["age", "bili", "albumin", "protime", "platelet"])
    assert all(len(set(table["id"].values[finding.rows])) > 1 for finding in result.findings)


def test_heaped_minutes_are_no_gap(outside_data):
    table = outcrop.read(outside_data / "real" / "ess9_germany.sav")
    assert not discoveries(outcrop.find_classes(table, ["nwspol"]))


def test_kept_groups_do_not_confirm_themselves():
    rows = np.random.default_rng(0).normal(size=(600, 2))
    table = table_of(rows, side=np.where(rows[:, 0] > 0, "right", "left"))
    table = table.replacing(table["side"].with_meta(made_from=("a", "b")))
    result = outcrop.find_classes(table, ["a", "b", "side"], n_classes=2)
    assert not discoveries(result)
    assert any("The test for gaps leaves out side" in notice for notice in result.notices)
    compared = outcrop.find_classes(table, ["a", "b"], n_classes=2, compare_with="side")
    assert "no evidence" in compared.summary


def uneven_weights(rng):
    return weighted(rng.normal(size=(600, 4)), rng.lognormal(0, 1, 600))


def oversampled_tails(rng):
    """One bell, in whose middle only a tenth of the rows were taken. So the sample has a gap."""
    rows = rng.normal(size=(1500, 2))
    chances = np.where(abs(rows[:, 0]) > 1, 1, 0.1)
    is_taken = rng.random(1500) < chances
    return weighted(rows[is_taken], 1 / chances[is_taken])


@pytest.mark.slow
@pytest.mark.parametrize("draw", [items_of_one_trait, uneven_weights, oversampled_tails])
def test_one_cloud_gives_few_discoveries(draw):
    """Two classes are demanded in every other run, or there would often be nothing to test."""
    n_false = 0
    for seed in range(N_SEEDS):
        table = draw(np.random.default_rng(seed))
        result = outcrop.find_classes(table, seed=seed, n_classes=2 if seed % 2 else None)
        n_false += bool(discoveries(result))
    print(f"\n{draw.__name__}: {n_false} of {N_SEEDS}")
    assert n_false <= 0.07 * N_SEEDS


def planted(layout, rng):
    if layout != "weights":
        return two_groups(layout, rng)
    rows = rng.normal(size=(600, 4))
    rows[:200] += 3
    return weighted(rows, rng.lognormal(0, 0.5, 600))


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["60 subjects", "series", "field", "6 samples", "weights"])
def test_plain_groups_are_confirmed(layout):
    n_found = 0
    for seed in range(N_SEEDS):
        table = planted(layout, np.random.default_rng(seed))
        n_found += bool(discoveries(outcrop.find_classes(table, MEASURES, seed)))
    print(f"\n{layout}: confirmed in {n_found} of {N_SEEDS}")
    assert n_found >= 0.8 * N_SEEDS
