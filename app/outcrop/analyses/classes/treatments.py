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
    rescaled,
)
from outcrop.errors import OutcropError
from outcrop.statistics.rounding import RobustSummary, winsorised_moments
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table import Column, NumberColumn, QuantityColumn
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import as_categories
from outcrop.table.formatting import format_for_reading
from outcrop.table.recording_step import FINEST_SHARE_OF_RANGE
from outcrop.table.scales import LogScale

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
    """The settings by which columns become attributes. docs/classes.md lists the treatments."""

    switched_off: Collection[str]
    log_columns: Collection[str]
    informative_missing: Collection[str]
    n_searched: int
    """The rows that the search will see."""

    def of(self, column: Column) -> TreatedColumn:
        """Return the attributes of a column, after each treatment that applies and is on."""
        if not isinstance(column, QuantityColumn):
            return self._as_categorical(column)
        numbers = column.as_numbers()
        ascending = np.sort(numbers[np.isfinite(numbers)])
        firsts = np.flatnonzero(np.r_[True, ascending[1:] != ascending[:-1]])
        counts = np.diff(firsts, append=len(ascending))
        must_log = column.name in self.log_columns
        # A class is at least a step wide, which would blur two or three values into one.
        is_few = len(counts) <= _FEW_VALUES and 2 * len(counts) <= len(ascending)
        if is_few and self._is_on("few-values") and not must_log:
            return replace(self._as_categorical(column), is_few_valued=True)

        indicators = []
        pile = None
        has_missing = len(ascending) < len(numbers)
        if self._is_on("piles") and column.kind == "number" and _has_pile(counts):
            pile = float(ascending[firsts[counts.argmax()]])
            ascending = ascending[ascending != pile]
            spelled = format_for_reading(pile)
            levels: tuple[str, ...] = (f"not {spelled}", spelled)
            if has_missing:
                levels += (MISSING,)
            indicators.append(IndicatorAttribute(column.name, column.kind, "pile", pile, levels))
        elif has_missing and column.name in self.informative_missing:
            indicators.append(
                IndicatorAttribute(column.name, column.kind, "missing", None, ("known", MISSING))
            )

        raw = _real(column, ascending, pile, self._step(column, ascending))
        logged = None
        if isinstance(column, NumberColumn):
            declared = _declared_log_scale(column)
            origin = declared.origin if declared else 0
            if must_log and ascending[0] <= origin:
                raise OutcropError(
                    f"{phrases.quoted(column.name)} has values of {origin:g} or less, so it has no "
                    "log scale. Use Take logarithms with an offset, or leave it as it is."
                )
            is_declared = declared is not None and self._is_on("logs")
            if must_log or (is_declared and ascending[0] > origin):
                return TreatedColumn(
                    column.name,
                    real=self._logged(column, ascending, raw),
                    discretes=tuple(indicators),
                )
            is_wide = ascending[-1] / _LEAST_RATIO_FOR_LOGS > ascending[0] > max(origin, 0)
            if is_wide and len(counts) >= _FEWEST_VALUES_FOR_LOGS and self._is_on("logs"):
                logged = self._logged(column, ascending, raw)
        return TreatedColumn(column.name, real=raw, logged=logged, discretes=tuple(indicators))

    def _is_on(self, treatment: str) -> bool:
        return treatment not in self.switched_off

    def _step(self, column: Column, ascending: Floats) -> float:
        spread = RobustSummary.of(column, ascending)
        finest = FINEST_SHARE_OF_RANGE * (spread.bulk[1] - spread.bulk[0])
        return spread.step if self._is_on("rounding") else finest

    def _logged(self, column: NumberColumn, ascending: Floats, raw: RealAttribute) -> RealAttribute:
        declared = _declared_log_scale(column)
        origin = declared.origin if declared else 0
        logs = rescaled(ascending, None, origin)
        if declared and declared.step and not column.meta.step and self._is_on("rounding"):
            return _real(
                column, logs, raw.pile, declared.step, origin=origin, is_step_relative=True
            )
        # Values far smaller than the step show that they were recorded more finely.
        floor = min(raw.step, math.exp(logs[len(logs) // 100]))
        return _real(column, logs, raw.pile, raw.step, origin=origin, floor=floor)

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
        levels = [MISSING if label is None else label for label in common]
        if rare:
            levels.append(RARE)
        code_of = dict.fromkeys(rare, len(common)) | {label: i for i, label in enumerate(common)}
        attributes = (
            (CategoricalAttribute(column.name, tuple(levels), code_of),) if len(levels) > 1 else ()
        )
        return TreatedColumn(column.name, discretes=attributes, n_pooled=len(rare))


def _has_pile(counts: Integers) -> bool:
    """Return whether one of many values is far commoner than the rest, as zero often is."""
    if len(counts) <= _FEWEST_VALUES_BESIDE_A_PILE:
        return False
    second, first = np.partition(counts, -2)[-2:]
    least = max(_PILE_HEIGHT * second, _LEAST_SHARE_OF_A_PILE * counts.sum(), _FEWEST_IN_A_LEVEL)
    return bool(first >= least)


def _declared_log_scale(column: Column) -> LogScale | None:
    return column.meta.scale if isinstance(column.meta.scale, LogScale) else None


def _real(
    column: Column,
    ascending: Floats,
    pile: float | None,
    step: float,
    origin: float | None = None,
    floor: float | None = None,
    is_step_relative: bool = False,
) -> RealAttribute:
    low, high = bulk_of(ascending)
    centre, scale = winsorised_moments(ascending, low, high)
    least, most = ((float(end) - centre) / scale for end in ascending[[0, -1]])
    return RealAttribute(
        column=column.name,
        kind=column.kind,
        pile=pile,
        origin=origin,
        centre=centre,
        scale=scale,
        low=max(least, -MAX_STANDARD_VALUE),
        high=min(max(most, least + 1e-6), MAX_STANDARD_VALUE),
        bulk=(low, high),
        step=step,
        floor=floor or step,
        is_step_relative=is_step_relative,
    )
