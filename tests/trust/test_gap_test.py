"""The gap test under a design, and on clouds that only look like groups."""

from functools import partial

import numpy as np
import pytest

import outcrop
from outcrop import Table
from outcrop.statistics.heaping import heaping_step
from tests.trust import groups
from tests.trust.layouts import LAYOUTS, discoveries

N_SEEDS = 200


def n_discovering(analysis, make, n_seeds):
    return sum(
        bool(discoveries(analysis(make(np.random.default_rng(seed)), seed=seed)))
        for seed in range(n_seeds)
    )


@pytest.mark.parametrize(
    ("make", "step", "period"),
    [(groups.minutes, 5, 60), (groups.ages, 1, 10), (groups.prices, 0.01, 10)],
)
def test_the_coarsest_heaping_is_found(make, step, period):
    [values] = make(np.random.default_rng(0)).values()
    assert heaping_step(values, step) == period


@pytest.mark.parametrize("deviation", [0.5, 1, 2])
def test_narrow_groups_at_round_numbers_are_no_heaps(deviation):
    rng = np.random.default_rng(0)
    assert heaping_step(rng.normal(rng.choice([10, 20, 30], 900), deviation).round(), 1) == 1


@pytest.mark.parametrize("analysis", [outcrop.find_clusters, outcrop.find_classes])
def test_minutes_of_news_are_one_cloud(analysis, outside_data):
    survey = outcrop.read(outside_data / "real" / "ess9_germany.sav")
    assert not discoveries(analysis(survey, ["nwspol"]))


def test_a_valley_that_one_trait_leaves_is_told_as_such():
    table = groups.items_of_one_trait(np.random.default_rng(0), 20, (0,), 0.85, n_rows=3000)
    for finding in outcrop.find_clusters(table, n_clusters=2).findings:
        assert not finding.confirmed
        assert "no deeper than answers to one trait" in finding.evidence.verdict


def test_latent_classes_of_items_are_confirmed():
    assert n_discovering(outcrop.find_clusters, groups.latent_classes, 3) == 3


def test_six_patients_are_too_few_for_a_gap_between_them():
    rng = np.random.default_rng(0)
    patient = np.repeat(np.arange(6), 100)
    table = Table.from_columns({"patient": patient, "x": rng.normal(10 * (patient % 2))})
    assert discoveries(outcrop.find_clusters(table.with_design(independent=True), ["x"]))
    for seed in range(5):
        result = outcrop.find_clusters(table.with_design(subject="patient"), ["x"], seed=seed)
        assert not discoveries(result)
        assert all("too few patients" in own.evidence.verdict for own in result.findings)


def test_populations_in_each_of_six_samples_are_confirmed_however_their_shares_vary():
    rng = np.random.default_rng(0)
    sample = np.repeat(np.arange(6), 1000)
    is_second = rng.random(6000) < np.array([0.02, 0.05, 0.1, 0.3, 0.6, 0.9])[sample]
    table = Table.from_columns({"sample": sample, "x": rng.normal(8 * is_second)})
    result = outcrop.find_clusters(table.with_design(subject="sample"), ["x"], n_clusters=2)
    assert len(discoveries(result)) == 2


def test_a_gap_that_only_the_sampling_made_is_not_confirmed():
    table = groups.oversampled_tails(np.random.default_rng(0))
    assert discoveries(outcrop.find_clusters(table.with_design(independent=True), ["x"]))
    assert not discoveries(outcrop.find_clusters(table))


def test_kept_clusters_do_not_confirm_themselves():
    x, y = np.random.default_rng(0).normal(size=(2, 600))
    table = Table.from_columns({"x": x, "y": y, "half": np.where(x + y > 0, "a", "b")})
    assert discoveries(outcrop.find_clusters(table, n_clusters=2))
    table = table.replacing(table["half"].with_meta(made_from=("x", "y")))
    result = outcrop.find_clusters(table, ["x", "y", "half"], n_clusters=2)
    assert not discoveries(result)
    assert any("The test for gaps leaves out half" in notice for notice in result.notices)


@pytest.mark.slow
@pytest.mark.parametrize("analysis", [outcrop.find_clusters, outcrop.find_classes, outcrop.explore])
@pytest.mark.parametrize("cloud", groups.ONE_CLOUD)
def test_one_cloud_is_seldom_confirmed(cloud, analysis):
    def has_groups(seed):
        result = analysis(groups.ONE_CLOUD[cloud](np.random.default_rng(seed)), seed=seed)
        return any(finding.kind in ("class", "cluster") for finding in discoveries(result))

    n_false = sum(map(has_groups, range(N_SEEDS)))
    print(f"{analysis.__name__}, {cloud}: {n_false} of {N_SEEDS}")
    assert n_false <= 0.07 * N_SEEDS


@pytest.mark.slow
@pytest.mark.parametrize("layout", [name for name in LAYOUTS if name != "random walks"])
def test_real_groups_are_confirmed_under_a_design(layout):
    n_found = n_discovering(outcrop.find_clusters, partial(groups.two_groups, layout), N_SEEDS)
    print(f"Two groups, {layout}: {n_found} of {N_SEEDS}")
    assert n_found >= 0.85 * N_SEEDS


@pytest.mark.slow
@pytest.mark.parametrize(("n_items", "loyalty"), [(8, 0.8), (5, 0.9)])
def test_latent_classes_keep_their_power(n_items, loyalty):
    make = partial(groups.latent_classes, n_items=n_items, loyalty=loyalty)
    n_found = n_discovering(outcrop.find_clusters, make, N_SEEDS)
    print(f"Two classes of {n_items} items: {n_found} of {N_SEEDS}")
    assert n_found >= 0.9 * N_SEEDS
