"""How an analysis takes a column, and how it words what it finds there."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table.arrays import Floats
from outcrop.table.building import as_categories
from outcrop.table.columns import Column, Kind, NumberColumn, QuantityColumn
from outcrop.table.formatting import format_about, format_number
from outcrop.table.metadata import title_of
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale, Scale
from outcrop.table.table import Table


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """What a column meant when it was analysed. A model keeps it, to treat new rows alike.

    A *measure* is a number on the column's scale, or the rank of an ordered level counted from 1.
    Analyses compute with measures, and show the column's own values.
    """

    name: str
    kind: Kind = "number"
    label: str = ""
    unit: str = ""
    scale: Scale = field(default_factory=LinearScale)
    ordered_levels: tuple[str, ...] = ()
    level_labels: Mapping[str, str] = field(default_factory=dict, hash=False)

    @classmethod
    def of(cls, column: Column) -> "Measurement":
        """Record what a column means now."""
        meta = column.meta
        return cls(
            name=column.name,
            kind=column.kind,
            label=meta.label,
            unit=meta.unit,
            scale=meta.scale if column.kind == "number" else LinearScale(),
            ordered_levels=column.levels if meta.is_ordered else (),
            level_labels=meta.level_labels,
        )

    @property
    def title(self) -> str:
        """The words for the column in a sentence: its label, or else its name, without its unit."""
        return title_of(self.name, self.label, self.unit)

    @property
    def rises_towards(self) -> str:
        """For a score of ordered answers, the quoted answer that its unit names; else empty."""
        return self.unit.removeprefix("towards ") if self.unit.startswith("towards “") else ""

    @property
    def is_plain(self) -> bool:
        """Whether its measures are the column's own numbers."""
        return isinstance(self.scale, LinearScale) and not self.ordered_levels

    @property
    def name_of_mean(self) -> str:
        """The average that the mean of its measures gives, such as `geometric mean`."""
        if self.ordered_levels:
            return "mean rank"
        if isinstance(self.scale, ArcsinhScale):
            return "arcsinh mean"
        return "geometric mean" if isinstance(self.scale, LogScale) else "mean"

    def measures_in(self, table: Table) -> Floats:
        """Return this column's measures in any table, (n_rows,), with NaN where there is none."""
        column = table[self.name]
        if self.ordered_levels:
            found = as_categories(column)
            rank_of = {level: rank for rank, level in enumerate(self.ordered_levels, start=1)}
            ranks = [*(rank_of.get(level, np.nan) for level in found.levels), np.nan]
            return np.asarray(np.array(ranks, dtype=float)[found.values])
        return self.scale.transform(numbers_of(column, self.kind))

    def column_in(self, table: Table) -> Column:
        """Return the measures as a column of the same name, which has no scale, limits or order."""
        column = table[self.name]
        if self.is_plain and column.meta.limits is None:
            return column
        meta = replace(column.meta.for_new_values(), label=self.label)
        if self.ordered_levels:
            meta = replace(meta, step=1, role="data")
        return NumberColumn(self.name, self.measures_in(table), meta=meta)

    def original(self, measure: float) -> float:
        """Return the number that has a measure. A mean of logarithms gives the geometric mean."""
        return float(self.scale.inverse(np.array(measure)))

    def format_measure(self, measure: float, spread: float) -> str:
        """Write a measure as the column's own value, no more finely than matters beside `spread`.

        A number has its unit, and a rank gives the nearest level.
        """
        if self.ordered_levels:
            rank = min(max(round(measure), 1), len(self.ordered_levels))
            return f"“{self.words_for(self.ordered_levels[rank - 1])}”"
        if not self.is_plain:
            spread = self.original(measure + spread / 2) - self.original(measure - spread / 2)
        return self.with_unit(format_about(self.original(measure), spread, self.kind))

    def with_unit(self, number: str) -> str:
        """Put the column's unit, if it has one, after a number or a range that has been written."""
        return phrases.with_unit(number, self.unit)

    def words_for(self, cell: str | float) -> str:
        """Return the label of a level or of a code, or else its own spelling."""
        spelling = cell if isinstance(cell, str) else format_number(cell)
        return self.level_labels.get(spelling, spelling)


def numbers_of(column: Column, kind: Kind) -> Floats:
    """Return a column as floats, if it is of the `kind` that a model was fitted to."""
    if column.kind == kind and isinstance(column, QuantityColumn):
        return column.as_numbers()
    if column.is_empty:
        return np.full(len(column), np.nan)
    raise OutcropError(
        f"{phrases.quoted(column.name)} held {phrases.KINDS[kind]} in the table that was analysed, "
        f"but here it holds {phrases.KINDS[column.kind]}. Give it the same type."
    )


def with_distinct_labels(table: Table) -> Table:
    """Add its name to the label of each column whose title another column has too."""
    n_titled = Counter(column.title for column in table.columns)
    shared = [own for own in table.columns if own.title != own.name and n_titled[own.title] > 1]
    if not shared:
        return table
    return table.replacing(*(own.with_meta(label=_distinct_label(own)) for own in shared))


def _distinct_label(column: Column) -> str:
    if column.label:
        return f"{column.label} ({column.name})"
    return f"{column.title} in {column.unit}"  # the unit is all that its name adds
