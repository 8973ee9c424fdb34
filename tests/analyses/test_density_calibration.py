"""False alarms from detection limits, and from rounding on a scale, over many seeds.

docs/methods/regions.md and docs/methods/peaks.md quote what these print.
"""

from functools import partial

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop import Table
from tests.analyses.meaningful_columns import (
    CLOUDS,
    LIMITS,
    N_ROWS,
    ROUNDINGS,
    censored,
    censored_cloud,
    finds_the_clump,
    raises_alarm,
    rounded_cloud,
)

pytestmark = pytest.mark.slow

SEEDS = range(100)
SEARCHES = {
    "peaks": outcrop.find_peaks,
    "even": partial(outcrop.find_regions, baseline="even"),
    "boxes": partial(outcrop.find_regions, baseline="independent"),
}


def assert_usual_rate(title, alarms):
    print(f"\n{title}: false alarms {np.mean(alarms):.0%}")
    assert stats.binomtest(sum(alarms), len(alarms), 0.05, "greater").pvalue > 0.01


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize("cloud", ["even", "even in logarithms"])
@pytest.mark.parametrize("search", SEARCHES)
def test_an_even_cloud_with_limits(search, cloud, limits):
    find = SEARCHES[search]
    alarms = [raises_alarm(find(censored_cloud(s, cloud, limits), seed=s)) for s in SEEDS]
    power = np.mean(
        [finds_the_clump(find(censored_cloud(s, cloud, limits, True), seed=s)) for s in SEEDS]
    )
    assert_usual_rate(f"{search}, {cloud}, {limits}, power {power:.0%}", alarms)
    assert power >= 0.9


@pytest.mark.parametrize("limits", LIMITS)
@pytest.mark.parametrize("cloud", ["normal", "lognormal", "normal in logarithms"])
def test_no_peak_where_a_limit_cuts_a_bell(cloud, limits):
    """A bell's own top may be confirmed, so an alarm is a peak in the tenth nearest the limit."""
    side, shares = LIMITS[limits]
    edge = max(shares) + 0.1 * (1 - max(shares))
    bound = CLOUDS[cloud][0](edge if side < 0 else 1 - edge)

    def is_at_the_limit(seed):
        result = outcrop.find_peaks(censored_cloud(seed, cloud, limits), seed=seed)
        centres = result.tables["Peaks"]["x"].as_numbers()[[f.confirmed for f in result.findings]]
        return bool((side * centres > side * bound).any())

    assert_usual_rate(f"peaks, {cloud}, {limits}", list(map(is_at_the_limit, SEEDS)))


def test_a_batch_with_high_limits_in_two_columns_is_no_box():
    def table(seed):
        rng = np.random.default_rng(seed)
        limits = rng.choice([2, 6], N_ROWS)
        return Table(censored(name, rng.uniform(0, 10, N_ROWS), limits) for name in "xy")

    assert_usual_rate("batches", [raises_alarm(SEARCHES["boxes"](table(s), seed=s)) for s in SEEDS])


@pytest.mark.parametrize("n_rows", [2_000, 20_000])
@pytest.mark.parametrize("rounding", ROUNDINGS)
@pytest.mark.parametrize("search", ["peaks", "even"])
def test_rounding_on_a_scale(search, rounding, n_rows):
    alarms = [
        raises_alarm(SEARCHES[search](rounded_cloud(s, rounding, n_rows), seed=s)) for s in SEEDS
    ]
    assert_usual_rate(f"{search}, {rounding}, {n_rows:,} rows", alarms)
