"""The rows in use as events, checked and divided into strata."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from outcrop import phrases
from outcrop.analyses.bursts.roles import Roles
from outcrop.analyses.bursts.space import Space
from outcrop.analyses.bursts.steady_rate import steady_timeline
from outcrop.analyses.bursts.timeline import Timeline
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.statistics.geodesy import coordinate_fault
from outcrop.table import Column
from outcrop.table.arrays import Codes, Floats, Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import numbers_of

FEWEST_IN_A_BURST = 5
FEWEST_EVENTS = 20
"""With fewer, even five together in the smallest zone could be chance."""
_FEWEST_EVENTS_PER_SITE = 4  # on average


@dataclass(frozen=True, eq=False)
class Events:
    """These events are compared only with one another. Their order is random."""

    rows: Integers
    """Their positions in the table, (n_events,)."""
    timeline: Timeline
    points: Floats | None = None
    """(n_dimensions, n_events)"""
    categories: Codes | None = None
    """(n_events,)"""
    sites: Integers | None = None
    """If the events are at a few fixed places, such as the centres of districts, (n_events,)."""

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, events: Codes) -> Self:
        """Return some of the events."""
        return replace(
            self,
            rows=self.rows[events],
            timeline=self.timeline.take(events),
            points=None if self.points is None else self.points.take(events, axis=1),
            categories=None if self.categories is None else self.categories[events],
            sites=None if self.sites is None else self.sites[events],
        )


@dataclass(frozen=True, eq=False)
class Study:
    """This is all that is scanned."""

    roles: Roles
    space: Space | None
    strata: list[Events]
    rhythms: tuple[str, ...]
    """For time alone, the cycles that the baseline follows."""


def study_of(inputs: Inputs, roles: Roles, rng: np.random.Generator) -> Study:
    """Leave out the incomplete rows, and refuse events among which no burst could show."""
    inputs.keep_complete_rows()
    coordinates = [values_of(column)[inputs.used] for column in roles.place]
    _check(inputs, roles, coordinates)
    space = None
    if roles.place:
        space = Space(is_the_globe=True) if roles.is_on_the_globe else Space.plane_of(coordinates)
    times = values_of(roles.time)
    categories = as_categories(roles.category).values if roles.category else None
    strata = []
    rhythms: list[str] = []
    for rows in _rows_of_strata(inputs, roles, times):
        # Ties of place or time that were left in the file's order would make bursts.
        rng.shuffle(rows)
        if space or roles.category:
            order = rng.permutation(len(rows))
            order = order[np.argsort(times[rows[order]], kind="stable")]
            timeline = Timeline.ranked(times[rows], order)
        else:
            timeline, found = steady_timeline(times[rows], rng, are_dates=roles.time.kind == "date")
            rhythms += found
        points = space.points(*(values_of(own)[rows] for own in roles.place)) if space else None
        strata.append(
            Events(
                rows=rows,
                timeline=timeline,
                points=points,
                categories=None if categories is None else categories[rows],
                sites=None if points is None else _sites_of(points),
            )
        )
    return Study(roles, space, strata, tuple(dict.fromkeys(rhythms)))


def values_of(column: Column) -> Floats:
    """Return a column of numbers or dates as floats, whatever scale it is shown on."""
    return numbers_of(column, column.kind)


def _sites_of(points: Floats) -> Integers | None:
    """Number the distinct points, if they are few."""
    most = points.shape[1] / _FEWEST_EVENTS_PER_SITE
    sites = np.zeros(points.shape[1], dtype=np.int64)
    for values in points:
        distinct, codes = np.unique(values, return_inverse=True)
        if len(distinct) > most:
            return None
        sites = np.unique(sites * len(distinct) + codes, return_inverse=True)[1]
    return sites if sites.max() < most else None


def _check(inputs: Inputs, roles: Roles, coordinates: list[Floats]) -> None:
    if roles.is_on_the_globe:
        longitude, latitude = roles.place
        if fault := coordinate_fault((longitude.name, latitude.name), *coordinates):
            raise OutcropError(fault)
    if inputs.n_used < FEWEST_EVENTS:
        raise OutcropError(
            f"Bursts needs {FEWEST_EVENTS} rows with a value in all of "
            f"{phrases.named(inputs.names)}, but there are only {inputs.n_used}."
        )
    first_row = int(inputs.used.argmax())
    time = phrases.quoted(roles.time.name)
    if _is_constant(values_of(roles.time)[inputs.used]):
        noun = "date" if roles.time.kind == "date" else "time"
        raise OutcropError(
            f"Every row has the same {noun} in {time}, {roles.time.format_cell(first_row)}, so no "
            "time can be busier than another. To find where rows crowd, use Peaks or Regions."
        )
    alone = f"To find when more happened than usual, choose {time} alone."
    if roles.place and all(map(_is_constant, coordinates)):
        place = " and ".join(f"{own.title} {own.format_cell(first_row)}" for own in roles.place)
        raise OutcropError(
            f"Every row is at the same place, {place}, so there is no other to compare it with. "
            f"{alone}"
        )
    if roles.category:
        name = phrases.quoted(roles.category.name)
        largest = np.bincount(as_categories(roles.category).values[inputs.used]).max()
        if largest == inputs.n_used:
            raise OutcropError(
                f"Every row has the same {name}, so there is no other to compare it with. {alone}"
            )
        if largest < FEWEST_IN_A_BURST:
            raise OutcropError(
                f"No value of {name} has the {FEWEST_IN_A_BURST} rows that a burst needs. {alone}"
            )


def _is_constant(values: Floats) -> bool:
    return bool((values == values[0]).all())


def _rows_of_strata(inputs: Inputs, roles: Roles, times: Floats) -> list[Integers]:
    """Divide the rows by the levels of `within`, and leave out any level that cannot be scanned."""
    within = roles.within
    if within is None:
        return [np.flatnonzero(inputs.used)]
    inputs.leave_out_rows(within.missing(), f"no {within.title}")
    rows = np.flatnonzero(inputs.used)
    levels = as_categories(within).values[rows]
    order = np.argsort(levels, kind="stable")
    strata = [
        own
        for own in np.split(rows[order], np.flatnonzero(np.diff(levels[order])) + 1)
        if len(own) >= FEWEST_EVENTS and not _is_constant(times[own])
    ]
    if not strata:
        raise OutcropError(
            f"No value of {phrases.quoted(within.name)} has {FEWEST_EVENTS} rows at different "
            "times, so there is nothing to scan within each. Choose a column with fewer values."
        )
    is_left = inputs.used.copy()
    is_left[np.concatenate(strata)] = False
    inputs.leave_out_rows(is_left, f"a {within.title} that has too few rows or times")
    return strata
