"""False alarms, coverage and power of Compare.

Holm's correction uses all of its 5%, so 200 seeds would exceed 6% by chance in one layout of five.
"""

import pytest

import outcrop
from tests.analyses.compare.studies import FOLLOWED, LAYOUTS, study

pytestmark = pytest.mark.slow
SEEDS = range(1_000)
# On the first thousand, SciPy's own tests with the same correction have 71 alarms too.
SEEDS_FOR_INDEPENDENT_ROWS = range(4_000)
SEEDS_FOR_POWER = range(200)


def findings_of(layout, seed, shift=0):
    table = study(layout, seed, shift)
    columns = [name for name in table.names if name not in table.design.columns]
    return outcrop.compare_groups(table, columns, by="arm", seed=seed, **FOLLOWED).findings


@pytest.mark.parametrize("layout", LAYOUTS)
def test_arms_that_are_alike_are_seldom_said_to_differ(layout):
    seeds = SEEDS_FOR_INDEPENDENT_ROWS if layout == "independent" else SEEDS
    n_alarms = 0
    covered = []
    for seed in seeds:
        findings = findings_of(layout, seed)
        n_alarms += any(own.confirmed for own in findings)
        covered += [
            own.effect.interval[0] <= 0 <= own.effect.interval[1] for own in findings if own.effect
        ]
    print(f"{layout}: {n_alarms} false alarms; intervals cover {sum(covered) / len(covered):.1%}")
    assert n_alarms <= 0.06 * len(seeds)
    assert sum(covered) >= 0.93 * len(covered)


@pytest.mark.parametrize(
    ("layout", "shift"), [("independent", 0.6), ("weights", 0.6), ("4 samples against 4", 3.5)]
)
def test_a_difference_for_which_the_study_is_large_enough_is_found(layout, shift):
    """Each shift gives the t test a power of about 90% at a tenth of the usual significance."""
    n_found = sum(
        own.confirmed
        for seed in SEEDS_FOR_POWER
        for own in findings_of(layout, seed, shift)
        if own.columns == ["level"]
    )
    print(f"{layout}: {n_found} found")
    assert n_found >= 0.8 * len(SEEDS_FOR_POWER)
