"""Many seeds each. docs/methods/peaks.md quotes what these print."""

import numpy as np
import pytest

import outcrop
from outcrop.analyses.peaks import scan
from tests.analyses.peaks.recipes import AS_PRINTED, art1, art2, finds_the_clump, on_the_globe
from tests.analyses.tables import table_of

pytestmark = pytest.mark.slow

SEEDS = range(200)


def raises_alarm(result):
    return any(finding.confirmed for finding in result.findings)


@pytest.mark.parametrize(
    ("size", "counts", "least_power"),
    [(50, (28.9, 28.2), 0), (100, (16.2, 15.7), 0.85), (200, (8.7, 8.3), 0.85)],
)
def test_tables_1_and_2(size, counts, least_power):
    for test in ("mean", "median"):
        noise, clumped = (
            [
                outcrop.find_peaks(recipe(s), n_neighbours=size, test=test, **AS_PRINTED)
                for s in SEEDS
            ]
            for recipe in (art1, art2)
        )
        means = [
            np.mean([r.tables["Sizes"]["Peaks tested"].values for r in rs])
            for rs in (noise, clumped)
        ]
        alarms, power = (
            np.mean(list(map(raises_alarm, noise))),
            np.mean(list(map(finds_the_clump, clumped))),
        )
        print(f"\nL = {size}, {test}: {np.round(means, 1)} peaks, {alarms=:.1%}, {power=:.1%}")
        assert means == pytest.approx(counts, abs=0.7)
        assert alarms <= 0.05
        assert test == "median" or power >= least_power


def test_the_defaults_on_art1_and_art2():
    noise, clumped = ([outcrop.find_peaks(art(s), seed=s) for s in SEEDS] for art in (art1, art2))
    alarms = np.mean(list(map(raises_alarm, noise)))
    power = np.mean(list(map(finds_the_clump, clumped)))
    counts = [
        np.mean([result.tables["Sizes"]["Peaks tested"].values[1:4] for result in results], axis=0)
        for results in (noise, clumped)
    ]
    print(f"\nDefaults: alarms {alarms:.1%}, power {power:.1%}, peaks {np.round(counts, 1)}")
    # The paper's counts at L = 50, 100 and 200 come from one sample, with a deviation of up to 2.6.
    assert np.array(counts) == pytest.approx(np.array([[29, 15, 11], [28, 14, 9]]), abs=2.6)
    assert alarms <= 0.03
    assert power >= 0.93


NOISE = {
    **{
        f"{n} x {d}": lambda rng, n=n, d=d: rng.random((n, d))
        for n, d in [
            (100, 2),
            (100, 10),
            (2000, 1),
            (2000, 5),
            (2000, 10),
            (100_000, 2),
            (30_000, 5),
        ]
    },
    "rounded to 0.05": lambda rng: (20 * rng.random((2000, 2))).round() / 20,
    "rounded to 0.1": lambda rng: rng.random((2000, 2)).round(1),
    "the globe": lambda rng: on_the_globe(rng, 2000, (-180, 180), (-90, 90)),
    "over the date line": lambda rng: on_the_globe(rng, 2000, (150, 220), (20, 70)),
    "the Arctic": lambda rng: on_the_globe(rng, 2000, (-180, 180), (55, 90)),
}


@pytest.mark.parametrize("kind", NOISE)
def test_even_noise(kind):
    tables = (table_of(NOISE[kind](np.random.default_rng(seed))) for seed in SEEDS)
    rate = np.mean([raises_alarm(outcrop.find_peaks(t, seed=s)) for s, t in enumerate(tables)])
    print(f"\nFalse alarms, {kind}: {rate:.1%}")
    assert rate <= 0.06


def test_rough_scores_give_nearly_the_peaks_of_exact_ones(monkeypatch):
    rng = np.random.default_rng(0)
    table = table_of(np.r_[rng.random((100_000, 8)), rng.normal(0.3, 0.04, (60, 8))])
    rough = outcrop.find_peaks(table)
    monkeypatch.setattr(scan, "_SCORE_TOLERANCE", 0)
    exact = outcrop.find_peaks(table)
    counts = [result.tables["Sizes"]["Peaks tested"].values for result in (rough, exact)]
    print(f"\nPeaks with rough and exact scores: {counts}")
    assert counts[0] == pytest.approx(counts[1], rel=0.02, abs=1)
    assert rough.findings[0].confirmed
    assert rough.findings[0].rows.tolist() == exact.findings[0].rows.tolist()


def test_a_clump_in_a_small_table():
    def table(rng):
        return table_of(np.r_[rng.random((80, 2)), rng.normal(0.3, 0.025, (20, 2))])

    power = np.mean(
        [finds_the_clump(outcrop.find_peaks(table(np.random.default_rng(s)))) for s in SEEDS]
    )
    print(f"\n20 of 100 rows in a clump: found in {power:.1%}")
    assert power >= 0.9


def test_simulated_p_values_hold_their_level():
    tables = (table_of(np.random.default_rng(seed).random((300, 2))) for seed in SEEDS)
    results = [outcrop.find_peaks(t, seed=s, n_simulations=39) for s, t in enumerate(tables)]
    rate = np.mean(list(map(raises_alarm, results)))
    print(f"\nFalse alarms with simulations: {rate:.1%}")
    assert 0.015 <= rate <= 0.09  # a binomial around 5%
