"""The scatter-based standardisation (section 4.2), which gives every column the same scatter.

A number is one feature, and so is a yes or no, and the rank of ordered levels. Otherwise each
category is a feature.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from outcrop import phrases
from outcrop.analyses.clusters.weighting import CaseWeights, weights_at
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.unmeasured import (
    SUBSTITUTION_RULE,
    censored_cells,
    off_scale,
    off_scale_notice,
)
from outcrop.table import CategoryColumn, Column, Kind, QuantityColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement

MOST_LEVELS = 30
_FARTHEST = 1e100


@dataclass(frozen=True)
class Feature:
    """One standardised coordinate: (value - centre) / divisor, of a measure or of an indicator."""

    measurement: Measurement
    centre: float
    divisor: float
    spread: float
    """The standard deviation, before standardising."""
    labels: tuple[str, ...] = ()
    """For a category, the labels that make the feature 1: several if rare ones are pooled."""
    opposite: str = ""
    """For a yes or no, the other label."""

    @property
    def column(self) -> str:
        return self.measurement.name

    @property
    def kind(self) -> Kind:
        return self.measurement.kind

    @property
    def level(self) -> str:
        """Return the words for the category that the feature indicates."""
        return self.measurement.words_for(self.labels[0]) if len(self.labels) == 1 else "a rare one"

    @property
    def name(self) -> str:
        """Return the column's name, or its title followed by the level if it is a category."""
        return f"{self.measurement.title}: {self.level}" if self.labels else self.column

    def in_units(self, standard: float) -> float:
        """Undo the standardisation and the scale. A category gives a share, and an order a rank."""
        value = self.centre + self.divisor * standard
        return min(max(0, round(value, 12)), 1) if self.labels else self.measurement.original(value)

    def format_value(self, standard: float) -> str:
        """Format a standardised value in the column's own units, as a level, or as a percentage."""
        if self.labels:
            return phrases.percent(self.in_units(standard))
        return self.measurement.format_measure(self.centre + self.divisor * standard, self.spread)


def is_measured(column: Column) -> bool:
    """Say whether a column is one feature of measures. Two ordered levels are a yes or no."""
    if isinstance(column, CategoryColumn):
        return column.is_ordered and int(np.count_nonzero(column.counts())) > 2
    return isinstance(column, QuantityColumn)


def features_of(
    column: Column, weight: float, normalises_categories: bool, case_weights: CaseWeights
) -> list[Feature]:
    """Return a column's features, from its known cells, which must vary.

    `weight` multiplies the column's scatter. Means and shares follow the rows' `case_weights`.
    """
    if is_measured(column):
        return [_feature_of_measures(column, weight, case_weights)]
    return _features_of_levels(column, weight, normalises_categories, case_weights)


def _feature_of_measures(column: Column, weight: float, case_weights: CaseWeights) -> Feature:
    measurement = Measurement.of(column)
    known = measurement.measures_in(Table([column]))
    case_weights = weights_at(case_weights, np.isfinite(known))
    known = known[np.isfinite(known)]
    size = float(np.abs(known).max())  # so that no square overflows
    known /= size
    mean = np.average(known, weights=case_weights)
    deviation = size * math.sqrt(np.average((known - mean) ** 2, weights=case_weights))
    return Feature(
        measurement,
        centre=size * float(mean),
        divisor=deviation / math.sqrt(weight),
        spread=deviation,
    )


def _features_of_levels(
    column: Column, weight: float, normalises: bool, case_weights: CaseWeights
) -> list[Feature]:
    measurement = Measurement.of(column)
    categories = as_categories(column)
    counts = np.bincount(categories.values + 1, case_weights, len(categories.levels) + 1)[1:]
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
        divisor = (divisor if normalises else 1) / math.sqrt(weight)
        labels = tuple(categories.levels[code] for code in codes)
        opposite = categories.levels[levels[0][0]] if is_boolean else ""
        features.append(
            Feature(
                measurement,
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
            values = first.measurement.measures_in(table)
            with np.errstate(over="ignore"):
                own = np.clip((values - first.centre) / first.divisor, -_FARTHEST, _FARTHEST)
            points[places[0]] = np.where(np.isfinite(values), own, missing)
            return
        categories = as_categories(table[name])
        seen = {first.opposite or None}.union(*(features[v].labels for v in places))
        for v in places:
            feature = features[v]
            labels = set(feature.labels)
            by_level = [
                ((level in labels) - feature.centre) / feature.divisor if level in seen else missing
                for level in categories.levels
            ]
            points[v] = np.array([*by_level, missing])[categories.values]

    map_in_threads(fill, columns, progress or Progress())
    return points


def notices_of_unmeasured(features: Sequence[Feature], table: Table) -> list[str]:
    """Count a table's cells that a log scale cannot take, and those that get a substitute."""
    notices = []
    measurements = [feature.measurement for feature in features if not feature.labels]
    for measurement in measurements:
        if count := int(np.count_nonzero(off_scale(table[measurement.name], measurement))):
            notices.append(f"{off_scale_notice(measurement, count)} It is missing there.")
    if cells := censored_cells(table[measurement.name] for measurement in measurements):
        notices.append(f"Took {cells}, beyond their detection limits, as {SUBSTITUTION_RULE}.")
    return notices
