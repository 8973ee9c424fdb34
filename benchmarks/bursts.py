"""All of Bursts on 100,000 events against one round in plain NumPy, and its growth to a million.

Both make 96 shuffles. Ours goes on to accept the bursts, scan again, and describe them.
"""

import math
import statistics
import sys

import bursts_peer
import numpy as np
from measuring import compare, seconds_from_rest

import outcrop
from outcrop.table.coordinates import to_cartesian

N_SWARMS = 5
N_IN_A_SWARM = 40


def catalogue(n_events: int) -> outcrop.Table:
    """A year of events about 300 centres of unequal activity, the first rows in five swarms."""
    rng = np.random.default_rng(0)
    centres = rng.uniform([-180, -60], [180, 60], size=(300, 2))
    activity = rng.lognormal(size=len(centres))
    places = rng.choice(centres, n_events, p=activity / activity.sum())
    places += rng.normal(0, 1, places.shape)
    days = rng.uniform(0, 365, n_events)
    for swarm in range(N_SWARMS):
        rows = slice(swarm * N_IN_A_SWARM, (swarm + 1) * N_IN_A_SWARM)
        places[rows] = centres[swarm] + rng.normal(0, 0.02, (N_IN_A_SWARM, 2))
        days[rows] = 50 * swarm + rng.random(N_IN_A_SWARM)
    return outcrop.Table.from_columns({"lon": places[:, 0], "lat": places[:, 1], "day": days})


def main(n_events: int) -> None:
    table = catalogue(n_events)
    points = np.column_stack(to_cartesian(table["lon"].values, table["lat"].values))
    our_time = compare(
        f"{n_events:,} events",
        lambda: outcrop.find_bursts(table),
        lambda: bursts_peer.scan(points, table["day"].values),
        n_rounds=3,
    )
    larger = catalogue(10 * n_events)
    result = outcrop.find_bursts(larger)
    times = [seconds_from_rest(lambda: outcrop.find_bursts(larger)) for _ in range(3)]
    print(
        f"{larger.n_rows:,} events: {statistics.median(times):.3g} s, or "
        f"{statistics.median(times) / our_time:.1f} times as long, where n log n gives "
        f"{10 * math.log(10 * n_events) / math.log(n_events):.1f}. {result.summary}"
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000)
