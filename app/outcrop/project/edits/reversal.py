"""The edit that reverses rating scales."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.codes import required_codes
from outcrop.project.edits.edit import EachColumnEdit, Outcome, derived_label, with_new_columns
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.formatting import format_number
from outcrop.table.lineage import as_derived_from
from outcrop.table.metadata import ColumnMeta

_DECIMALS = 12  # on a scale of ordinary size, this makes 1 - 0.9 exactly 0.1
_SAME_WORDS = (
    "Answers keep their words, so the cells look the same. Their order and codes are reversed, "
    "which shows in figures, sums and means."
)


@dataclass(frozen=True)
class Reverse(EachColumnEdit):
    """Adds each column with its scale reversed: lowest + highest - x, or the opposite order."""

    tag = "reverse"
    columns: list[str]
    lowest: float | None = None
    highest: float | None = None
    """The ends of the numbers' scale. None takes the extreme value of all these columns."""

    def describe(self) -> str:
        return f"Add {phrases.listed(self.columns, 3)} in reverse"

    def apply(self, table: Table) -> Outcome:
        sources = [table[name] for name in self.columns]
        numbers = [own for own in sources if isinstance(own, NumberColumn)]
        lowest, highest = self._ends(numbers) if numbers else (0, 0)
        columns = [
            _mirrored(own, lowest + highest) if isinstance(own, NumberColumn) else _reordered(own)
            for own in sources
        ]
        pairs = zip(columns, sources, strict=True)
        extended = with_new_columns(table, (as_derived_from(new, [own]) for new, own in pairs))
        remarks = [_SAME_WORDS] if len(numbers) < len(sources) else []
        if not numbers:
            return Outcome(extended, remarks)
        remark = f"The ends of the scale, {lowest:g} and {highest:g}, have changed places."
        return Outcome(
            extended, [*remarks, remark], fitted=replace(self, lowest=lowest, highest=highest)
        )

    def _ends(self, columns: list[NumberColumn]) -> tuple[float, float]:
        values = np.concatenate([own.as_numbers() for own in columns])
        values = values[np.isfinite(values)]
        lowest = float(values.min(initial=np.inf)) if self.lowest is None else self.lowest
        highest = float(values.max(initial=-np.inf)) if self.highest is None else self.highest
        if not lowest < highest:
            raise OutcropError("Type the two ends of the scale, with the lowest below the highest.")
        for own in columns:
            if n_outside := int(((own.values < lowest) | (own.values > highest)).sum()):
                raise OutcropError(
                    f"{phrases.quoted(own.name)} has {phrases.counted(n_outside, 'value')} outside "
                    f"{lowest:g} to {highest:g}. Widen the scale, or mark them as missing."
                )
        return lowest, highest


def _mirrored(source: NumberColumn, sum_of_ends: float) -> NumberColumn:
    def mirror(values: Floats) -> Floats:
        return sum_of_ends - values

    labels = {}
    for spelling, words in source.meta.level_labels.items():
        try:
            code = round(sum_of_ends - float(spelling), _DECIMALS)
        except ValueError:
            continue  # the label of a level from before the column held numbers
        labels[format_number(code)] = words
    limits = source.meta.limits
    meta = ColumnMeta(
        label=derived_label(source, "reversed"),
        unit=source.unit,
        level_labels=labels,
        limits=limits and limits.transformed(mirror, is_increasing=False),
        step=source.meta.step,
        role="data",
    )
    values = mirror(source.values)
    if 1e-3 < abs(sum_of_ends) < 1e3:
        values = np.round(values, _DECIMALS)
    return NumberColumn(f"{source.name} reversed", values, meta=meta)


def _reordered(source: Column) -> CategoryColumn:
    codes = required_codes(source)
    sum_of_ends = min(codes.values(), default=0) + max(codes.values(), default=0)
    meta = ColumnMeta(
        label=derived_label(source, "reversed"),
        unit=source.unit,
        is_ordered=True,
        level_labels=source.meta.level_labels,
        level_codes={level: sum_of_ends - code for level, code in codes.items()},
    )
    places = np.where(source.values < 0, -1, len(source.levels) - 1 - source.values)
    name = f"{source.name} reversed"
    return CategoryColumn(name, places.astype(np.int32), source.levels[::-1], meta=meta)
