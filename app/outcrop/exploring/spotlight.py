"""The picture of a finding, or of a problem: its rows among the others."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from outcrop import phrases
from outcrop.figures import Axis, Spotlight
from outcrop.statistics.axes import axis_of, axis_of_categories, log_axis_of
from outcrop.table import Column, QuantityColumn
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import as_categories

_GLIMPSE = 10_000
_SKEW = 3  # the upper tail over the lower


def is_best_on_logs(values: Floats) -> bool:
    if not np.nanmin(values) > 0:
        return False
    glimpse = values[~np.isnan(values)]
    low, middle, high = np.quantile(glimpse[:: len(glimpse) // _GLIMPSE + 1], [0.02, 0.5, 0.98])
    return bool(high - middle > _SKEW * (middle - low) and high > 8 * low)


class Spotlights:
    """They share their axes."""

    def __init__(self) -> None:
        self._axis = cache(_axis)

    def on(
        self, columns: Sequence[tuple[Column, bool]], finding: int | None, rows: Integers | None
    ) -> Spotlight:
        """Each column comes with whether it has few values."""
        axes = tuple(self._axis(*own, len(columns) > 1) for own in columns)
        names = phrases.listed([column.name for column, _ in columns])
        return Spotlight(
            "picture",
            names if finding is None else f"Finding {finding + 1}, on {names}",
            axes,
            finding,
            rows,
        )


def _axis(column: Column, is_discrete: bool, is_shaken: bool) -> Axis:
    if is_discrete or not isinstance(column, QuantityColumn):
        return axis_of_categories(as_categories(column), is_shaken)
    is_log = column.kind == "number" and is_best_on_logs(column.values)
    return log_axis_of(column) if is_log else axis_of(column)
