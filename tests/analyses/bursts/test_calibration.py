"""False alarms and power, each over 200 consecutive seeds."""

import numpy as np
import pytest

import outcrop
from outcrop.statistics.geodesy import KM_PER_DEGREE
from tests.analyses.bursts.catalogues import (
    DAY,
    background,
    by_day,
    dates,
    in_order_of_time,
    is_found,
    table_of,
    usgs,
    with_a_swarm,
)

pytestmark = pytest.mark.slow
SEEDS = range(200)


def check_false_alarms(name, make_columns, **settings):
    n_false = 0
    for seed in SEEDS:
        columns = make_columns(np.random.default_rng(seed))
        scanned = [name for name in columns if name not in settings.values()]
        result = outcrop.find_bursts(table_of(**columns), scanned, seed=seed, **settings)
        n_false += any(own.confirmed for own in result.findings)
    print(f"{name}: {n_false} of {len(SEEDS)}")
    assert n_false <= 0.06 * len(SEEDS)


def shuffled(table, rng):
    times = rng.permutation(table["time"].values)
    return {"lon": table["longitude"].values, "lat": table["latitude"].values, "time": times}


@pytest.mark.parametrize("rounding", ["as recorded", "by day"])
def test_shuffled_earthquakes_have_no_burst(rounding, outside_data):
    table = usgs(outside_data)

    def columns(rng):
        own = shuffled(table, rng)
        return (
            own
            if rounding == "as recorded"
            else in_order_of_time(own | {"time": by_day(own["time"])})
        )

    check_false_alarms(f"Earthquakes, {rounding}", columns)


def places_and_days(rng, n):
    places, days = background(rng, n)
    return {"x": places[:, 0], "y": places[:, 1], "day": days}


def sites_by_day(rng):
    sites = rng.random((40, 2))[np.minimum(rng.geometric(0.1, 2_000), 39)]
    return in_order_of_time(
        {"x": sites[:, 0], "y": sites[:, 1], "day": rng.integers(30, size=2_000)}
    )


def categories_by_day(rng):
    kinds = np.array(list("abcdefghijkl"))[np.minimum(rng.geometric(0.3, 2_000), 11)]
    return in_order_of_time({"kind": kinds, "time": by_day(dates(60 * rng.random(2_000) ** 0.7))})


def office_hours(rng):
    days = 7 * rng.integers(10, size=3_000) + rng.choice(5, 3_000, p=[0.3, 0.2, 0.2, 0.2, 0.1])
    return {"time": dates(days + rng.uniform(8, 17, 3_000) / 24)}


def months(rng):
    first = np.datetime64("2015-01") + rng.integers(60, size=20_000)
    return {"time": first.astype("datetime64[us]")}


NULLS = {
    "A plane, 1,000 events": lambda rng: places_and_days(rng, 1_000),
    "A plane, 40 events": lambda rng: places_and_days(rng, 40),
    "40 sites, by day": sites_by_day,
    "Categories, by day": categories_by_day,
    "Time alone": lambda rng: {"time": dates(100 * rng.random(1_000))},
    "Time alone, 30 events": lambda rng: {"time": dates(100 * rng.random(30))},
    "Time alone, by day": lambda rng: {"time": dates(rng.integers(100, size=1_000))},
    "Time alone, by month": months,
    "Time alone, in office hours": office_hours,
    "Time alone, on weekdays": lambda rng: {"time": by_day(office_hours(rng)["time"])},
}


@pytest.mark.parametrize("name", NULLS)
def test_few_false_alarms(name):
    check_false_alarms(name, NULLS[name])


def test_few_false_alarms_within_sources_that_report_at_different_times():
    def columns(rng):
        own = places_and_days(rng, 1_000)
        is_west = own["x"] < -121
        return own | {"day": own["day"] + 10 * is_west, "source": np.where(is_west, "w", "e")}

    check_false_alarms("Within sources", columns, within="source")


def test_a_large_swarm_makes_few_others():
    n_others = 0
    for seed in SEEDS:
        result = outcrop.find_bursts(table_of(**with_a_swarm(seed, 1_000, n=3_000)), seed=seed)
        assert is_found(result, np.arange(1_000))
        n_others += len(result.findings) > 1
    print(f"Beside a swarm of 1,000: {n_others} of {len(SEEDS)}")
    assert n_others <= 0.06 * len(SEEDS)


@pytest.mark.parametrize(("n_added", "least_share"), [(15, 0.83), (30, 0.91)])
def test_a_swarm_among_real_places_is_found(n_added, least_share, outside_data):
    table = usgs(outside_data)
    n_found = 0
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        columns = shuffled(table, rng)
        row = rng.integers(table.n_rows)
        east, north = rng.normal(0, 2 / KM_PER_DEGREE, (2, n_added))
        first, last = columns["time"].min(), columns["time"].max()
        added = {
            "lon": columns["lon"][row] + east / np.cos(np.radians(columns["lat"][row])),
            "lat": columns["lat"][row] + north,
            "time": first + rng.random() * (last - first - DAY) + rng.random(n_added) * DAY,
        }
        both = {name: np.concatenate([added[name], columns[name]]) for name in columns}
        n_found += is_found(outcrop.find_bursts(table_of(**both), seed=seed), np.arange(n_added))
    print(f"{n_added} events: found in {n_found} of {len(SEEDS)}")
    assert n_found >= least_share * len(SEEDS)


@pytest.mark.parametrize("columns", [["x", "y", "day"], ["kind", "day"], ["day"]])
def test_a_day_with_twelve_more_is_mostly_found(columns):
    """A site or a category has 2 events on a usual day, and the time alone has 4."""
    n_found = 0
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        n_rows, n_days = (2_400, 30) if len(columns) > 1 else (400, 100)
        sites = np.r_[[7] * 12, rng.integers(40, size=n_rows)]
        days = np.r_[[9] * 12, rng.integers(n_days, size=n_rows)]
        x, y = rng.random((2, 40))[:, sites]
        table = table_of(x=x, y=y, kind=[f"k{own}" for own in sites], day=days)
        n_found += is_found(outcrop.find_bursts(table, columns, seed=seed), np.arange(12))
    print(f"12 more by {columns[0]}: found in {n_found} of {len(SEEDS)}")
    assert n_found > len(SEEDS) / 2
