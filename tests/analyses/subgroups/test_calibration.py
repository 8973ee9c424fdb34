"""False alarms, power and coverage, each over 200 consecutive seeds."""

import numpy as np
import pytest

import outcrop
from outcrop.analyses.subgroups import estimates
from tests.analyses.subgroups.studies import PLANTED, jaccard, study
from tests.trust import layouts

pytestmark = pytest.mark.slow
SEEDS = range(200)
NULLS = [
    ("yes/no", "independent"),
    ("number", "independent"),
    ("time", "independent"),
    ("yes/no", "missing cells"),
    ("yes/no", "weights"),
    ("yes/no", "informative weights"),
    ("yes/no", "subjects"),
    ("number", "uneven subjects"),
    ("yes/no", "subjects with one outcome"),
    ("yes/no", "4 against 4"),
    ("number", "8 samples"),
]


@pytest.fixture
def without_bootstrap(monkeypatch):
    """It takes half the time, and has no bearing on what is confirmed."""
    monkeypatch.setattr(estimates, "_optimism", lambda *_: 0)


def has_an_alarm(table, seed, **settings):
    return bool(layouts.discoveries(outcrop.find_subgroups(table, seed=seed, **settings)))


@pytest.mark.parametrize(("kind", "layout"), NULLS)
def test_few_false_alarms(kind, layout, without_bootstrap):
    studies = (study(seed, 500, kind, layout) for seed in SEEDS)
    n_false = sum(has_an_alarm(own[0], seed, **own[1]) for seed, own in enumerate(studies))
    print(f"{kind}, {layout}: {n_false} of {len(SEEDS)}")
    assert n_false <= 0.06 * len(SEEDS)


@pytest.mark.parametrize("layout", ["series", "random walks", "field", "uneven visits"])
def test_few_false_alarms_in_time_and_place(layout, without_bootstrap):
    n_false = sum(has_an_alarm(layouts.study(layout, seed), seed, outcome="a") for seed in SEEDS)
    print(f"{layout}: {n_false} of {len(SEEDS)}")
    assert n_false <= 0.06 * len(SEEDS)


@pytest.mark.parametrize(
    ("n_rows", "kind", "layout", "power"),
    [
        (500, "yes/no", "independent", 0.29),
        (1_000, "yes/no", "independent", 0.81),
        (3_000, "yes/no", "independent", 1),
        (1_000, "number", "independent", 0.81),
        (1_000, "time", "independent", 0.81),
        (1_000, "number", "weights", 0),
        (1_000, "number", "subjects", 0),
    ],
)
def test_a_planted_subgroup_is_found_and_its_interval_covers(n_rows, kind, layout, power):
    runs = []
    for seed in SEEDS:
        table, settings, planted, truth = study(seed, n_rows, kind, layout, is_planted=True)
        findings = outcrop.find_subgroups(table, seed=seed, **settings).findings
        first = findings[0]
        weights = table["w"].values[first.rows] if "w" in table else None
        low, high = first.effect.interval
        runs.append(
            {
                "confirmed": first.confirmed,
                "found": first.confirmed and jaccard(first.rows, planted) >= 0.5,
                "covers": low <= np.average(truth[first.rows], weights=weights) <= high,
                "alone": len(findings) == 1,
                "columns": set(first.columns) == PLANTED,
            }
        )
    shares = {name: float(np.mean([run[name] for run in runs])) for name in runs[0]}
    if_confirmed = np.mean([run["covers"] for run in runs if run["confirmed"]])
    print(n_rows, kind, layout, shares, f"covers if confirmed: {if_confirmed:.3f}")
    # The powers aimed at are themselves from simulations, so allow for the error of one.
    assert shares["found"] >= power - 2 * np.sqrt(power * (1 - power) / len(SEEDS))
    assert shares["covers"] >= 0.93
    if n_rows == 3_000:
        assert min(shares["alone"], shares["columns"]) >= 0.94
