"""The scatter-based standardisation (section 4.2), which gives every column the same scatter.

A number is one feature, and so is a yes or no. Otherwise each category is a feature.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from outcrop import phrases
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table import Column, Kind, QuantityColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.building import as_categories
from outcrop.table.formatting import format_about
from outcrop.table.measurement import numbers_of

MOST_LEVELS = 30
_FARTHEST = 1e100


@dataclass(frozen=True)
class Feature:
    """One standardised coordinate: (value - centre) / divisor, of a number or of an indicator."""

    column: str
    kind: Kind
    centre: float
    divisor: float
    spread: float
    """The standard deviation, in the feature's own units."""
    labels: tuple[str, ...] = ()
    """For a category, the labels that make the feature 1: several if rare ones are pooled."""
    opposite: str = ""
    """For a yes or no, the other label."""

    @property
    def level(self) -> str:
        """Return the words for the category that the feature indicates."""
        return self.labels[0] if len(self.labels) == 1 else "a rare one"

    @property
    def name(self) -> str:
        """Return the column's name, followed by the level if it is a category."""
        return f"{self.column}: {self.level}" if self.labels else self.column

    def in_units(self, standard: float) -> float:
        """Undo the standardisation of a value. For a category, that gives a share."""
        value = self.centre + self.divisor * standard
        return min(max(0, round(value, 12)), 1) if self.labels else value

    def format_value(self, standard: float) -> str:
        """Format a standardised value in the column's own units, or as a percentage."""
        value = self.in_units(standard)
        return (
            phrases.percent(value) if self.labels else format_about(value, self.spread, self.kind)
        )


def features_of(column: Column, weight: float, normalises_categories: bool) -> list[Feature]:
    """Return a column's features, from its known cells, which must vary.

    The weight multiplies the column's scatter.
    """
    if isinstance(column, QuantityColumn):
        known = column.as_numbers()
        known = known[np.isfinite(known)]
        size = float(np.abs(known).max())  # so that no square overflows
        known /= size
        mean, deviation = size * float(known.mean()), size * float(known.std())
        return [
            Feature(
                column.name,
                column.kind,
                centre=mean,
                divisor=deviation / math.sqrt(weight),
                spread=deviation,
            )
        ]

    categories = as_categories(column)
    counts = categories.counts()
    by_size = [int(code) for code in np.argsort(-counts, kind="stable") if counts[code]]
    kept = by_size if len(by_size) <= MOST_LEVELS else by_size[: MOST_LEVELS - 1]
    levels = [[code] for code in sorted(kept)]
    if kept != by_size:
        levels.append(by_size[len(kept) :])
    is_boolean = len(levels) == 2
    features = []
    for codes in levels[1:] if is_boolean else levels:
        share = float(counts[codes].sum() / counts.sum())
        spread = math.sqrt(share * (1 - share))
        divisor = spread if is_boolean else math.sqrt((len(levels) - 1) * share)
        divisor = (divisor if normalises_categories else 1) / math.sqrt(weight)
        labels = tuple(categories.levels[code] for code in codes)
        opposite = categories.levels[levels[0][0]] if is_boolean else ""
        features.append(
            Feature(
                column.name,
                "category",
                centre=share,
                divisor=divisor,
                spread=spread,
                labels=labels,
                opposite=opposite,
            )
        )
    return features


def by_column(features: Sequence[Feature]) -> Mapping[str, list[int]]:
    """Return the indices of each column's features, by the column's name."""
    places = groupby(range(len(features)), key=lambda v: features[v].column)
    return {name: list(own) for name, own in places}


def standardised(
    features: Sequence[Feature], table: Table, missing: float = 0, progress: Progress | None = None
) -> Floats:
    """Return a table's points, (n_features, n_rows).

    A missing cell gets the value `missing`, which is the mean unless given. So does an unseen
    category.
    """
    points = np.empty((len(features), table.n_rows))
    columns = by_column(features)

    def fill(name: str) -> None:
        places = columns[name]
        first = features[places[0]]
        if not first.labels:
            values = numbers_of(table[name], first.kind)
            with np.errstate(over="ignore"):
                own = np.clip((values - first.centre) / first.divisor, -_FARTHEST, _FARTHEST)
            points[places[0]] = np.where(np.isfinite(values), own, missing)
            return
        categories = as_categories(table[name])
        seen = {first.opposite or None}.union(*(features[v].labels for v in places))
        for v in places:
            feature = features[v]
            labels = set(features[v].labels)
            by_level = [
                ((level in labels) - feature.centre) / feature.divisor if level in seen else missing
                for level in categories.levels
            ]
            points[v] = np.array([*by_level, missing])[categories.values]

    map_in_threads(fill, columns, progress or Progress())
    return points
