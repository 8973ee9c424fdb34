"""What is reported of a burst: its place, its times and its largest value."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.bursts.cylinders import SHARE_WITHIN_THE_RADIUS
from outcrop.analyses.bursts.events import Study, values_of
from outcrop.analyses.bursts.naming import name_from
from outcrop.analyses.bursts.rounds import Burst
from outcrop.analyses.bursts.space import Space, squared_distances
from outcrop.statistics.gazetteer import nearest_place
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, kw_only=True)
class Location:
    """This is where a burst's rows lie. Its disc may be far wider, where little else happens."""

    centre: tuple[float, float]
    """Their median, in the table's own coordinates."""
    radius: float
    """The distance that holds nine in ten of them, in km on the globe."""
    name: str


@dataclass(frozen=True, kw_only=True)
class Largest:
    """This is the row of a burst with the largest magnitude."""

    row: int
    value: float
    time: float
    n_before: int
    """The burst's rows that came earlier. Aftershocks have few, and a swarm has many."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Description:
    """This is a burst with all that is said of it. Times are as `Column.as_numbers` gives them."""

    burst: Burst
    start: float
    end: float
    location: Location | None
    largest: Largest | None
    n_repeats: int
    """How many of its rows have the time and the place of another."""


def descriptions_of(bursts: list[Burst], study: Study) -> list[Description]:
    """Describe each burst."""
    roles = study.roles
    times = values_of(roles.time)
    magnitudes = values_of(roles.magnitude) if roles.magnitude else None
    coordinates = [values_of(column) for column in roles.place]
    descriptions = []
    for burst in bursts:
        rows = burst.rows
        own_times = times[rows]
        places = [values[rows] for values in coordinates]
        n_distinct = len(np.unique(np.column_stack([own_times, *places]), axis=0))
        descriptions.append(
            Description(
                burst=burst,
                start=float(own_times.min()),
                end=float(own_times.max()),
                location=_location(rows, places, study.space, study) if study.space else None,
                largest=None if magnitudes is None else _largest(rows, magnitudes[rows], own_times),
                n_repeats=len(rows) - n_distinct,
            )
        )
    return descriptions


def _location(rows: Integers, places: list[Floats], space: Space, study: Study) -> Location:
    points = space.points(*places)
    centre = space.centre_of(points)
    squares = squared_distances(points, centre)
    east, north = space.coordinates(centre)
    names = study.roles.place_names
    name = name_from(names, rows[np.argsort(squares, kind="stable")]) if names else ""
    if space.is_the_globe:
        name = name or nearest_place(east, north).text
        east += 360 * round((places[0][squares.argmin()] - east) / 360)  # as the table writes it
    radius = space.length(np.quantile(squares, SHARE_WITHIN_THE_RADIUS, method="inverted_cdf"))
    return Location(centre=(east, north), radius=radius, name=name)


def _largest(rows: Integers, magnitudes: Floats, times: Floats) -> Largest | None:
    known = np.flatnonzero(np.isfinite(magnitudes))
    if not len(known):
        return None
    index = known[np.lexsort((times[known], -magnitudes[known]))[0]]
    return Largest(
        row=int(rows[index]),
        value=float(magnitudes[index]),
        time=float(times[index]),
        n_before=int(np.count_nonzero(times < times[index])),
    )
