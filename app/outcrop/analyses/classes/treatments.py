"""Turning columns into attributes, with a guard against each thing that would fake a class."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from core_cy.em import MAX_STANDARD_VALUE
from outcrop import phrases
from outcrop.analyses.classes.attributes import (
    CategoricalAttribute,
    DiscreteAttribute,
    IndicatorAttribute,
    RealAttribute,
)
from outcrop.errors import OutcropError
from outcrop.statistics.rounding import RobustSummary, winsorised_moments
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table import Column, QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import as_categories
from outcrop.table.formatting import format_for_reading, format_number
from outcrop.table.measurement import Measurement
from outcrop.table.recording_step import FINEST_SHARE_OF_RANGE
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale

MISSING = "missing"
RARE = "(rare levels)"

_FEW_VALUES = 3
_FEWEST_IN_A_LEVEL = 10  # of the rows that are searched; a level with fewer may be pooled
_MOST_SHARE_OF_A_RARE_LEVEL = 0.05
_LEAST_SHARE_OF_A_PILE = 0.05
_PILE_HEIGHT = 3  # times the next most common value
_FEWEST_VALUES_BESIDE_A_PILE = 5
_FEWEST_VALUES_FOR_LOGS = 10
_LEAST_RATIO_FOR_LOGS = 2  # in a narrower range, the logarithm is all but a straight line
_FLOOR_OF_RANKS = 0.5
"""In deviations of the column. Answers on a long scale heap at its ends and middle, and a narrower
class would fit each heap."""
_REACH_PAST_A_LIMIT = 2  # how far a class's mean may lie beyond the values, in ranges of them


@dataclass(frozen=True)
class TreatedColumn:
    """The attributes that a column became, and the treatments that were applied to it."""

    column: str
    real: RealAttribute | None = None
    logged: RealAttribute | None = None
    """The real on a log scale, if that is worth a trial."""
    discretes: tuple[DiscreteAttribute, ...] = ()
    n_pooled: int = 0
    is_few_valued: bool = False


@dataclass(frozen=True)
class ColumnTreatments:
    """The settings by which columns become attributes. docs/methods/classes.md lists them."""

    switched_off: Collection[str]
    log_columns: Collection[str]
    informative_missing: Collection[str]
    n_searched: int
    """The rows that the search will see."""

    def of(self, column: Column) -> TreatedColumn:
        """Return the attributes of a column, after each treatment that applies and is on."""
        if not isinstance(column, QuantityColumn):
            return self._as_ordered(column) if column.is_ordered else self._as_categorical(column)
        return self._as_quantity(column)

    def _as_quantity(self, column: QuantityColumn) -> TreatedColumn:
        """Treat numbers or dates as a real and any indicator, or as categories if they are few."""
        numbers = column.as_numbers()
        is_censored = column.meta.limits is not None and column.meta.limits.sides.any()
        ascending = np.sort(numbers[np.isfinite(numbers)])
        measured = np.sort(column.values[np.isfinite(column.values)]) if is_censored else ascending
        firsts = np.flatnonzero(np.r_[True, measured[1:] != measured[:-1]])
        counts = np.diff(firsts, append=len(measured))
        # A class is at least a step wide, which would blur two or three values into one.
        is_few = len(counts) <= _FEW_VALUES and 2 * len(counts) <= len(ascending)
        must_be_real = is_censored or column.name in self.log_columns
        if is_few and self._is_on("few-values") and not must_be_real:
            return replace(self._as_categorical(column), is_few_valued=True)

        indicators = []
        pile = None
        has_missing = len(ascending) < len(numbers)
        if self._is_on("piles") and column.kind == "number" and _has_pile(counts):
            pile = float(measured[firsts[counts.argmax()]])
            ascending = np.sort(numbers[np.isfinite(numbers) & (column.values != pile)])
            measured = measured[measured != pile]
            indicators.append(_indicator_of_pile(column, pile, has_missing))
        elif has_missing and column.name in self.informative_missing:
            indicators.append(
                IndicatorAttribute(column.name, column.kind, "missing", None, ("known", MISSING))
            )

        # Half a limit need not lie on the grid of the measured values.
        step = self._step(column, measured if len(counts) > 1 else ascending)
        real = self._real(column, self._measurement(column, ascending[0]), ascending, pile, step)
        may_log = column.kind == "number" and real.measurement.is_plain and self._is_on("logs")
        is_wide = ascending[-1] / _LEAST_RATIO_FOR_LOGS > ascending[0] > 0
        logged = None
        if may_log and is_wide and (is_censored or len(counts) >= _FEWEST_VALUES_FOR_LOGS):
            on_logs = replace(real.measurement, scale=LogScale())
            logged = self._real(column, on_logs, ascending, pile, step)
        return TreatedColumn(column.name, real=real, logged=logged, discretes=tuple(indicators))

    def _measurement(self, column: Column, least: float) -> Measurement:
        """Return the column's measurement, on the scale that it or the settings call for."""
        declared = Measurement.of(column)
        scale = declared.scale
        if column.name in self.log_columns and not isinstance(scale, LogScale):
            if least <= 0:
                raise OutcropError(
                    f"{phrases.quoted(column.title)} has values of 0 or less, so it has no log "
                    "scale. Use Take logarithms with an offset, or leave it as it is."
                )
            return replace(declared, scale=LogScale())
        is_autoclass_scalar = isinstance(scale, LogScale) and bool(scale.step)
        if is_autoclass_scalar and not (self._is_on("logs") or column.name in self.log_columns):
            return replace(declared, scale=LinearScale())
        return declared

    def _is_on(self, treatment: str) -> bool:
        return treatment not in self.switched_off

    def _step(self, column: Column, ascending: Floats) -> float:
        spread = RobustSummary.of(column, ascending)
        finest = FINEST_SHARE_OF_RANGE * (spread.bulk[1] - spread.bulk[0])
        return spread.step if self._is_on("rounding") else finest

    def _real(
        self,
        column: Column,
        measurement: Measurement,
        ascending: Floats,
        pile: float | None,
        step: float,
    ) -> RealAttribute:
        """Return the attribute of a column's `ascending` numbers, on a measurement's scale."""
        scale = measurement.scale
        measures = scale.transform(ascending)
        if isinstance(scale, LogScale):
            measures = measures[~np.isnan(measures)]
        real = _attribute_of(measurement, measures, pile, step)
        if isinstance(scale, ArcsinhScale):
            # Here the step far up the scale, 2 dx / (cofactor exp(measure)), meets that at zero.
            real = replace(real, floor_start=math.log(2))
        elif isinstance(scale, LogScale):
            if scale.step and not column.meta.step and self._is_on("rounding"):
                real = replace(real, step=scale.step, floor=scale.step, is_step_relative=True)
            else:
                # Values far smaller than the step show that they were recorded more finely.
                real = replace(real, floor=min(step, math.exp(measures[len(measures) // 100])))
        return real if column.meta.limits is None else _reaching_past_limits(real, column)

    def _as_ordered(self, column: Column) -> TreatedColumn:
        """Treat ordered levels as their ranks, unless a class one step wide would blur them.

        It would if they are few, or if one of them holds most of the rows.
        """
        counts = as_categories(column).counts()
        is_few = np.count_nonzero(counts) <= _FEW_VALUES or 2 * counts.max() > counts.sum()
        if is_few and self._is_on("few-values"):
            return replace(self._as_categorical(column), is_few_valued=True)
        measurement = Measurement.of(column)
        ranks = measurement.measures_in(Table([column]))
        real = _attribute_of(measurement, np.sort(ranks[np.isfinite(ranks)]), None, step=1)
        floor = max(1, _FLOOR_OF_RANKS * real.scale)
        return TreatedColumn(column.name, real=replace(real, floor=floor))

    def _as_categorical(self, column: Column) -> TreatedColumn:
        """Treat a column as categories, pooling the rare levels.

        Many rare levels make a class cost so much in the score that none is found.
        """
        found = as_categories(column)
        counts: dict[str | None, int] = dict(zip(found.levels, found.counts(), strict=True))
        counts = {label: n for label, n in (counts | {None: found.n_missing}).items() if n}
        fewest = len(column) * min(
            _FEWEST_IN_A_LEVEL / self.n_searched, _MOST_SHARE_OF_A_RARE_LEVEL
        )
        rare = {label for label, count in counts.items() if count < fewest}
        if len(rare) < 2 or not self._is_on("rare-levels"):
            rare = set()
        common = [label for label in counts if label not in rare]
        words_for = Measurement.of(column).words_for
        levels = [MISSING if label is None else words_for(label) for label in common]
        if rare:
            levels.append(RARE)
        code_of = dict.fromkeys(rare, len(common)) | {label: i for i, label in enumerate(common)}
        n_known = len(common) - (None in common)
        n_ordered = n_known if column.is_ordered and n_known > 2 else 0
        attribute = CategoricalAttribute(column.name, tuple(levels), code_of, n_ordered)
        attributes = (attribute,) if len(levels) > 1 else ()
        return TreatedColumn(column.name, discretes=attributes, n_pooled=len(rare))


def _has_pile(counts: Integers) -> bool:
    """Return whether one of many values is far commoner than the rest, as zero often is."""
    if len(counts) <= _FEWEST_VALUES_BESIDE_A_PILE:
        return False
    second, first = np.partition(counts, -2)[-2:]
    least = max(_PILE_HEIGHT * second, _LEAST_SHARE_OF_A_PILE * counts.sum(), _FEWEST_IN_A_LEVEL)
    return bool(first >= least)


def _indicator_of_pile(column: Column, pile: float, has_missing: bool) -> IndicatorAttribute:
    spelled = format_pile(pile, Measurement.of(column))
    levels = (f"not {spelled}", spelled, *([MISSING] if has_missing else []))
    return IndicatorAttribute(column.name, column.kind, "pile", pile, levels)


def format_pile(pile: float, measurement: Measurement) -> str:
    """Write the value of a pile by its label, or else with its unit."""
    label = measurement.level_labels.get(format_number(pile))
    return label or measurement.with_unit(format_for_reading(pile))


def _reaching_past_limits(real: RealAttribute, column: Column) -> RealAttribute:
    """Let a class's mean lie beyond the limits, where the recording step no longer applies."""
    limits = real.limits_in(column, real.encode(column))
    assert limits is not None
    reach = _REACH_PAST_A_LIMIT * (real.high - real.low)
    if (limits.sides > 0).any():
        real = replace(real, high=real.high + reach)
    if (limits.sides < 0).any():
        real = replace(real, low=real.low - reach)
        if isinstance(real.measurement.scale, LogScale):
            start = float(limits.bounds[limits.sides < 0].min())
            # Substitutes that are smaller than the step say nothing of how finely it was recorded.
            floor = max(real.floor, min(real.step, math.exp(start)))
            real = replace(real, floor=floor, floor_start=start)
    return real


def _attribute_of(
    measurement: Measurement, ascending: Floats, pile: float | None, step: float
) -> RealAttribute:
    low, high = bulk_of(ascending)
    centre, scale = winsorised_moments(ascending, low, high)
    least, most = ((float(end) - centre) / scale for end in ascending[[0, -1]])
    return RealAttribute(
        measurement=measurement,
        pile=pile,
        centre=centre,
        scale=scale,
        low=max(least, -MAX_STANDARD_VALUE),
        high=min(max(most, least + 1e-6), MAX_STANDARD_VALUE),
        bulk=(low, high),
        step=step,
        floor=step,
    )
