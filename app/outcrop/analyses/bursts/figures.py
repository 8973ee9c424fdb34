"""The map of the bursts, their time line, and each one's count through the record."""

from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop.analyses.bursts.descriptions import Description
from outcrop.analyses.bursts.events import values_of
from outcrop.analyses.bursts.periods import TimeFormatter
from outcrop.analyses.bursts.roles import Roles
from outcrop.statistics.axes import axis_of, axis_of_categories
from outcrop.statistics.geodesy import KM_PER_DEGREE
from outcrop.table import Column, QuantityColumn
from outcrop.table.arrays import Mask
from outcrop.table.building import as_categories
from outcrop.table.wording import brief_title

_MOST_KNOWN_BY_COLOUR = 8
_MOST_NUMBERED = 12
_LEAST_VISIBLE_SHARE = 0.02  # of a map's height, for a burst's radius
_MOST_CATEGORIES = 30


class BurstFigures:
    """Draws the figures of one run, on axes that they all share."""

    def __init__(
        self, descriptions: list[Description], roles: Roles, formatter: TimeFormatter, used: Mask
    ) -> None:
        self._descriptions = descriptions
        self._roles = roles
        self._formatter = formatter
        self._used = used
        self._time = self._axis(roles.time)
        self._place = tuple(map(self._axis, roles.place))
        self._magnitude = (self._axis(roles.magnitude),) if roles.magnitude else ()
        self._map_axes = *self._place, self._time, *self._magnitude

    def of_all(self, has_confirmed: bool) -> list[kinds.Figure]:
        """Return the figures of the result, with the one that suits its columns first."""
        members = [own.burst.rows for own in self._descriptions]
        is_other = self._used.copy()
        for rows in members:
            is_other[rows] = False
        groups = kinds.GroupedRows(members, np.flatnonzero(is_other), are_others_outliers=False)
        keyed = replace(groups, noun="burst" if members else "")
        when = "When more happened than usual" if has_confirmed else "No clear burst in time"
        drawn: list[kinds.Figure] = []
        if self._place:
            title = "Where and when more happened than usual"
            title = title if has_confirmed else "No clear burst in place and time"
            drawn.append(self._map("map", title, (groups, *self._numbers(self._map_axes))))
        if (category := self._roles.category) and (axis := self._category_axis(category)):
            title = f"{when}, by {brief_title(category)}"
            axes = self._time, axis, *self._magnitude
            layers = groups, *self._numbers(axes)
            drawn.append(kinds.ScatterPlot("categories", title, axes, layers))
        drawn.append(kinds.Histogram("time-line", when, (self._time,), (keyed,)))
        if self._roles.magnitude:
            title = f"{when}, by {brief_title(self._roles.magnitude)}"
            axes = self._time, *self._magnitude
            numbers = self._numbers(axes) if len(members) > _MOST_KNOWN_BY_COLOUR else []
            drawn.append(kinds.ScatterPlot("sizes", title, axes, (keyed, *numbers)))
        if histories := [self._history(index) for index in range(len(members))]:
            drawn.append(kinds.ForEachFinding("counts", "Observed and expected", histories))
        return drawn

    def of_one(self, index: int, headline: str) -> kinds.Figure:
        """Return one burst among the other rows or, if it would be a speck, its running count."""
        own = self._descriptions[index]
        rows = kinds.HighlightedRows(index, own.burst.rows)
        if own.location:
            radius = own.location.radius / (KM_PER_DEGREE if self._roles.is_on_the_globe else 1)
            if radius > _LEAST_VISIBLE_SHARE * np.ptp(self._place[1].bulk):
                return self._map("burst", headline, (rows,))
        elif not self._roles.category:
            return kinds.Histogram("burst", headline, (self._time,), (rows,))
        return replace(self._history(index), key="burst", title=headline)

    def _map(self, key: str, title: str, layers: tuple[kinds.Layer, ...]) -> kinds.ScatterPlot:
        aspect = None if self._roles.is_on_the_globe else 1
        return kinds.ScatterPlot(key, title, self._map_axes, layers, aspect=aspect, time_axis=2)

    def _numbers(self, axes: tuple[kinds.Axis, ...]) -> list[kinds.Layer]:
        """Number the strongest bursts at their most central rows, by ellipses with no outline."""
        means = []
        for own in self._descriptions[:_MOST_NUMBERED]:
            values = np.array([axis.values[own.burst.rows] for axis in axes])
            first, second = (np.abs(line - np.median(line)) for line in values[:2])
            distances = first / (first.max() or 1) + second / (second.max() or 1)
            means.append(values[:, distances.argmin()])
        if not means:
            return []
        n_bursts, n_axes = np.shape(means)
        numbers = kinds.Ellipses(
            means=np.array(means),
            deviations=np.zeros((n_bursts, n_axes)),
            correlations=np.zeros((n_bursts, n_axes, n_axes)),
            noun="burst",
            bent=tuple(range(n_bursts)),
        )
        return [numbers]

    def _axis(self, column: Column) -> kinds.Axis:
        assert isinstance(column, QuantityColumn)
        if self._used.all():
            return axis_of(column)
        return axis_of(column.take(self._used), np.flatnonzero(self._used), len(self._used))

    def _category_axis(self, column: Column) -> kinds.Axis | None:
        categories = as_categories(column)
        if len(categories.levels) > _MOST_CATEGORIES:
            return None
        return axis_of_categories(categories, is_jittered=True)

    def _history(self, index: int) -> kinds.Lines:
        """Draw the running count in a burst's zone, against that expected."""
        own = self._descriptions[index]
        history = own.burst.history
        name, length = self._formatter.unit()
        times = values_of(self._roles.time.take(history.rows))
        if self._formatter.has_dates:
            times = (times - own.start) / length
            name = f"{name} from its start, {self._formatter.moment(own.start)}"
        where = "around"
        if own.location:
            where = "in the area of"
        elif self._roles.category:
            where = "in the category of"
        return kinds.Lines(
            "counts",
            f"Rows {where} burst {index + 1}",
            [
                kinds.Series("Observed", times, history.observed.astype(float)),
                kinds.Series("Expected with no burst", times, history.expected),
            ],
            across=name,
            up="Rows so far",
            span_up=(0, 1.04 * history.observed[-1]),
            caption="In a burst, the observed count climbs faster than the expected one.",
            are_curves=True,
        )
