"""Edits that say what a column means: its labels, unit, order and scale."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.codes import is_rising
from outcrop.project.edits.edit import ColumnEdit, EachColumnEdit, Outcome, numbers_in
from outcrop.table import CategoryColumn, Column, Table
from outcrop.table.building import as_categories
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale, Scale


@dataclass(frozen=True)
class SetMeaning(ColumnEdit):
    """Gives a column a label, a unit, labels of values or an order. None leaves a part as it is."""

    tag = "set-meaning"
    column: str
    label: str | None = None
    unit: str | None = None
    level_labels: dict[str, str] | None = None
    """New words for some levels or codes. An empty text removes a label."""
    is_ordered: bool | None = None
    levels: list[str] | None = None
    """Every level, in its new place. One that no row has is added."""

    def describe_for(self, columns: str) -> str:
        given = {
            "label": self.label,
            "unit": self.unit,
            "labels of values": self.level_labels,
            "order": self.levels or self.is_ordered,
        }
        parts = [part for part, value in given.items() if value is not None]
        return f"Set the {phrases.listed(parts) or 'meaning'} of {columns}"

    def apply(self, table: Table) -> Outcome:
        before = table[self.column]
        column = before if self.levels is None else _with_levels(before, self.levels)
        if self.is_ordered and column.kind != "category":
            raise OutcropError(
                f"{phrases.quoted(self.column)} does not hold categories, so it cannot be given "
                "an order."
            )
        labels = {**column.meta.level_labels, **(self.level_labels or {})}
        column = column.with_meta(
            label=column.label if self.label is None else self.label,
            unit=column.unit if self.unit is None else self.unit,
            level_labels={value: words for value, words in labels.items() if words},
            is_ordered=column.is_ordered if self.is_ordered is None else self.is_ordered,
        )
        codes = column.meta.level_codes
        in_order = {level: codes[level] for level in column.levels if level in codes}
        is_reordered = column.levels != before.levels or not before.is_ordered
        if column.is_ordered and is_reordered and not is_rising(in_order):
            remark = "The file's codes do not follow this order, so ranks take their place."
            return Outcome(table.replacing(column.with_meta(level_codes={})), [remark])
        return Outcome(table.replacing(column))


def _with_levels(column: Column, levels: list[str]) -> CategoryColumn:
    """Return the same cells as a category with these levels."""
    place_of = {level: place for place, level in enumerate(levels)}
    if len(place_of) < len(levels):
        raise OutcropError("The order names a category twice.")
    old = replace(as_categories(column), meta=column.meta)
    if unplaced := [own for own in compress(old.levels, old.counts()) if own not in place_of]:
        raise OutcropError(
            f"{phrases.quoted(column.name)} has {phrases.named(unplaced)}, for which the order has "
            "no place."
        )
    if old.levels == tuple(levels):
        return old
    places = np.array([*(place_of.get(level, -1) for level in old.levels), -1], dtype=np.int32)
    return CategoryColumn(column.name, places[old.values], tuple(levels), meta=column.meta)


@dataclass(frozen=True)
class SetScale(EachColumnEdit):
    """Says on what scale columns are analysed and drawn. Their cells stay as they are."""

    tag = "set-scale"
    columns: list[str]
    scale: Literal["linear", "log", "arcsinh"]
    cofactor: float | None = None
    """That of the arcsinh scale. The others have none."""

    def describe(self) -> str:
        words = {
            "linear": "linear",
            "log": "log",
            "arcsinh": f"arcsinh (cofactor {self.cofactor or 0:g})",
        }
        return f"Set the scale of {phrases.listed(self.columns, 3)} to {words[self.scale]}"

    def apply(self, table: Table) -> Outcome:
        scale = self._as_scale()
        columns = [numbers_in(table, name).with_meta(scale=scale) for name in self.columns]
        remarks = []
        if self.scale == "log":
            counts = {own.name: int((own.as_numbers() <= 0).sum()) for own in columns}
            if names := [name for name, count in counts.items() if count]:
                remarks.append(
                    f"A log scale has no place for {phrases.counted(sum(counts.values()), 'value')}"
                    f" of zero or less, in {phrases.named(names)}. An arcsinh scale keeps them."
                )
        return Outcome(table.replacing(*columns), remarks)

    def _as_scale(self) -> Scale:
        if self.scale == "arcsinh":
            return ArcsinhScale(self.cofactor or 0)
        return LogScale() if self.scale == "log" else LinearScale()
