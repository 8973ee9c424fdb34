"""False alarms and power over many seeds. docs/methods/regions.md quotes what these print."""

from itertools import product

import numpy as np
import pytest

from tests.analyses.regions import recipes
from tests.analyses.regions.recipes import N_CURVE, regions_in

pytestmark = pytest.mark.slow


def alarm_rate(make_points, n_seeds=200, **settings):
    runs = (make_points(np.random.default_rng(seed)) for seed in range(n_seeds))
    return np.mean([bool(regions_in(points, **settings).findings) for points in runs])


def noise_table(**settings):
    shapes = product([200, 1000, 10**4, 10**5], [2, 3, 5])
    rates = {s: alarm_rate(lambda rng, s=s: rng.uniform(size=s), **settings) for s in shapes}
    print(settings, {shape: f"{rate:.1%}" for shape, rate in rates.items()})
    return np.array(list(rates.values()))


def test_false_alarms_in_noise():
    rates = noise_table()
    assert rates.max() <= 0.07
    assert rates.mean() <= 0.04


def test_the_printed_algorithm_deserves_its_warning():
    assert noise_table(method="printed").min() >= 0.56


@pytest.mark.parametrize("n_levels", [2, 5, 20, 100])
def test_false_alarms_with_ties(n_levels):
    rate = alarm_rate(lambda rng: rng.integers(n_levels, size=(1000, 2)), n_seeds=100)
    print(f"{n_levels} levels: {rate:.0%}")
    assert rate <= 0.06


@pytest.mark.parametrize(("n_planted", "least_power"), [(40, 0.55), (60, 0.8)])
def test_power(n_planted, least_power):
    hits = []
    for seed in range(100):
        points, in_square = recipes.planted_square(seed, n_planted)
        hits.append(any(in_square[f.rows].mean() >= 0.5 for f in regions_in(points).findings))
    print(f"{n_planted} planted: {np.mean(hits):.0%}")
    assert np.mean(hits) >= least_power


def test_curve_in_noise():
    figures = []
    for seed in range(20):
        points = recipes.curve_in_noise(seed)
        result = regions_in(points)
        kept = result.labels >= 0
        figures.append([len(result.findings), kept[:N_CURVE].mean(), 1 - kept[N_CURVE:].mean()])
    n_events, curve_inside, noise_outside = means = np.mean(figures, axis=0)
    print("curve:", means.round(4))
    assert n_events == pytest.approx(63, abs=6)
    assert curve_inside == pytest.approx(0.73, abs=0.04)
    assert noise_outside == pytest.approx(0.91, abs=0.03)


def test_the_printed_algorithm_on_the_curve():
    runs = (regions_in(recipes.curve_in_noise(seed), method="printed") for seed in range(20))
    n_events = np.mean([len(result.findings) for result in runs])
    print(f"printed, curve: {n_events:.1f} events")
    assert 10 <= n_events <= 22


def test_a_plateau_is_kept():
    kept = [np.mean(regions_in(recipes.plateau(seed)).labels[1000:] >= 0) for seed in range(20)]
    print(f"plateau: mean {np.mean(kept):.1%}, least {min(kept):.1%}")
    assert min(kept) >= 0.85
