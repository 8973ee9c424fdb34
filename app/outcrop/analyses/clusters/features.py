"""The scatter-based standardisation (section 4.2), which gives every column the same scatter.

A number is one feature, and so is a yes or no. Otherwise each category is a feature.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from outcrop import phrases
from outcrop.declaration.inputs import numbers_of
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table import Column, Kind, QuantityColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.building import as_categories
from outcrop.table.spelling import spell_about

MOST_LEVELS = 30
_FARTHEST = 1e100


@dataclass(frozen=True)
class Feature:
    column: str
    kind: Kind
    centre: float
    divisor: float
    spread: float
    """The deviation, in the feature's own units."""
    labels: tuple[str, ...] = ()
    """Of a category: those that make the feature 1. There are several if rare ones are pooled."""
    opposite: str = ""
    """Of a yes or no: the other label."""

    @property
    def level(self) -> str:
        return self.labels[0] if len(self.labels) == 1 else "a rare one"

    @property
    def name(self) -> str:
        return f"{self.column}: {self.level}" if self.labels else self.column

    def in_units(self, standard: float) -> float:
        value = self.centre + self.divisor * standard
        return min(max(0, round(value, 12)), 1) if self.labels else value

    def spell(self, standard: float) -> str:
        value = self.in_units(standard)
        return phrases.percent(value) if self.labels else spell_about(value, self.spread, self.kind)


def features_of(column: Column, weight: float, normalises_categories: bool) -> list[Feature]:
    """Over the known cells, which must vary."""
    if isinstance(column, QuantityColumn):
        known = column.as_numbers()
        known = known[np.isfinite(known)]
        size = float(np.abs(known).max())  # so that no square overflows
        known /= size
        mean, deviation = size * float(known.mean()), size * float(known.std())
        return [Feature(column.name, column.kind, mean, deviation / math.sqrt(weight), deviation)]

    found = as_categories(column)
    counts = found.counts()
    by_size = [int(code) for code in np.argsort(-counts, kind="stable") if counts[code]]
    kept = by_size if len(by_size) <= MOST_LEVELS else by_size[: MOST_LEVELS - 1]
    levels = [[code] for code in sorted(kept)] + [by_size[len(kept) :]] * (kept != by_size)
    is_boolean = len(levels) == 2
    features = []
    for codes in levels[is_boolean:]:
        share = float(counts[codes].sum() / counts.sum())
        spread = math.sqrt(share * (1 - share))
        divisor = spread if is_boolean else math.sqrt((len(levels) - 1) * share)
        divisor = (divisor if normalises_categories else 1) / math.sqrt(weight)
        labels = tuple(found.levels[code] for code in codes)
        opposite = found.levels[levels[0][0]] if is_boolean else ""
        features.append(Feature(column.name, "category", share, divisor, spread, labels, opposite))
    return features


def by_column(features: Sequence[Feature]) -> Mapping[str, list[int]]:
    places = groupby(range(len(features)), key=lambda v: features[v].column)
    return {name: list(own) for name, own in places}


def standardised(
    features: Sequence[Feature], table: Table, missing: float = 0, progress: Progress | None = None
) -> Floats:
    """(n_features, n_rows). A missing cell lies at the origin, and so does an unseen category."""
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
        found = as_categories(table[name])
        seen = {first.opposite or None}.union(*(features[v].labels for v in places))
        for v in places:
            feature, labels = features[v], set(features[v].labels)
            by_level = [
                ((level in labels) - feature.centre) / feature.divisor if level in seen else missing
                for level in found.levels
            ]
            points[v] = np.array([*by_level, missing])[found.values]

    map_in_threads(fill, columns, progress or Progress())
    return points
