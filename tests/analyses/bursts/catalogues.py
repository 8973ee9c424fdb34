"""Events with and without a burst."""

import numpy as np

import outcrop

START = np.datetime64("2024-03-04", "us")  # a Monday
DAY = np.timedelta64(86_400_000_000, "us")
RENO = -119.78, 39.43


def dates(days):
    return START + np.asarray(days) * DAY


def table_of(**columns):
    return outcrop.Table.from_columns(columns)


def background(rng, n=1_000):
    """Three places of unequal activity, with a rate that rises everywhere alike."""
    centres = np.array([[-122.8, 38.8], [-117.6, 35.7], [-119.5, 39.0]])
    which = rng.choice(3, n, p=[0.5, 0.3, 0.2])
    places = centres[which] + rng.normal(size=(n, 2)) * np.array([0.02, 0.3, 1])[which, None]
    return places, 30 * rng.random(n) ** 0.7


def with_a_swarm(seed=0, n_in_it=25, centre=RENO, n=1_000):
    """The first rows are a swarm, 2 km across, on 14 March 2024. The table is not sorted."""
    rng = np.random.default_rng(seed)
    places, days = background(rng, n + n_in_it)
    places[:n_in_it] = centre + rng.normal(0, 0.01, (n_in_it, 2))
    days[:n_in_it] = 10 + rng.random(n_in_it)
    return {"lon": places[:, 0], "lat": places[:, 1], "time": dates(days)}


def by_day(times):
    return times.astype("datetime64[D]").astype("datetime64[us]")


def in_order_of_time(columns):
    """Sort as a catalogue is, with ties in the order of place."""
    order = np.lexsort([*columns.values()])
    return {name: values[order] for name, values in columns.items()}


def is_found(result, planted):
    """Whether one confirmed burst holds half of the planted rows, and they are half of it."""
    return any(
        own.confirmed and 2 * np.isin(own.rows, planted).sum() >= max(len(planted), len(own.rows))
        for own in result.findings
    )


def usgs(outside_data):
    return outcrop.read(outside_data / "formats" / "usgs_earthquakes_2015.csv")
