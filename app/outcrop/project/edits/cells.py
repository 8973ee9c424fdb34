"""Edits that change the cells of columns in place."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.codes import as_codes, codes_of
from outcrop.project.edits.design import remarks_on_design
from outcrop.project.edits.edit import ColumnEdit, EachColumnEdit, Edit, Outcome, numbers_in
from outcrop.project.edits.labels import label_uses
from outcrop.readers.cells.conversion import as_kind, convention_for, relabelled, without_codes
from outcrop.table import Column, Kind, Table
from outcrop.table.arrays import Floats
from outcrop.table.metadata import ColumnMeta


@dataclass(frozen=True)
class ChangeKind(ColumnEdit):
    """Converts a column to numbers, categories, dates or text."""

    tag = "change-kind"
    column: str
    kind: Kind
    convention: str | None = field(default=None, compare=False)
    """How the cells are written, once that has been inferred: see `convention_for`."""
    codes: dict[str, float] | None = field(default=None, compare=False)
    """The number for each level, once those of an ordered or coded category have been used."""

    def describe_for(self, columns: str) -> str:
        return f"Treat {columns} as {phrases.KINDS[self.kind]}"

    def apply(self, table: Table) -> Outcome:
        before = table[self.column]
        may_have_codes = self.kind == "number" and before.kind in ("category", "text")
        if may_have_codes and (codes := self.codes or codes_of(before)):
            return self._to_codes(table, codes)
        column, remarks = as_kind(before, self.kind, self.convention)
        if column.kind != "number" and column.meta.limits is not None:
            column = column.with_meta(limits=None)
        fitted = replace(self, convention=self.convention or convention_for(before, self.kind))
        changed = table.replacing(column)
        return Outcome(changed, [*remarks, *remarks_on_design(table, changed)], fitted=fitted)

    def _to_codes(self, table: Table, codes: dict[str, float]) -> Outcome:
        before = table[self.column]
        column = as_codes(before, codes)
        pairs = [f"{code:g} = {level}" for level, code in codes.items()]
        remarks = [f"The codes are {phrases.listed(pairs, 7)}."]
        if n_lost := column.n_missing - before.n_missing:
            remarks.append(f"{phrases.counted(n_lost, 'cell')} with no code became missing.")
        return Outcome(table.replacing(column), remarks, fitted=replace(self, codes=codes))


@dataclass(frozen=True)
class MarkMissing(EachColumnEdit):
    """Makes the cells that equal one of the codes missing."""

    tag = "mark-missing"
    columns: list[str]
    codes: list[str]

    def describe(self) -> str:
        return (
            f"Mark {phrases.listed(self.codes, 4)} as missing in {phrases.listed(self.columns, 3)}"
        )

    def apply(self, table: Table) -> Outcome:
        if not self.codes:
            raise OutcropError("Type the codes that stand for a missing value.")
        columns = [without_codes(table[name], self.codes) for name in self.columns]
        count = sum(column.n_missing - table[column.name].n_missing for column in columns)
        return Outcome(
            table.replacing(*columns),
            [f"{phrases.counted(count, 'cell')} became missing."],
            labels=label_uses(table, dict.fromkeys(self.columns, self.codes)),
        )


@dataclass(frozen=True)
class Merge(ColumnEdit):
    """Gives some labels of a column new ones, which may merge them."""

    tag = "merge"
    column: str
    labels: dict[str, str]
    """The new label for each old one."""

    def describe_for(self, columns: str) -> str:
        old = list(self.labels)
        new = list(dict.fromkeys(self.labels.values()))
        return f"In {columns}, merge {phrases.listed(old, 3)} into {phrases.listed(new, 3)}"

    def apply(self, table: Table) -> Outcome:
        if not self.labels or not all(map(str.strip, self.labels.values())):
            raise OutcropError("Pick the categories to merge, and give them a name.")
        before = table[self.column]
        if before.kind not in ("category", "text"):
            raise OutcropError(f"{phrases.quoted(self.column)} does not hold categories.")
        uses = label_uses(table, {self.column: [*self.labels, *self.labels.values()]})
        absent = [label for label in self.labels if label not in uses[0].found]
        remarks = [f"No row has {phrases.named(absent)}."] if absent else []
        merged = replace(relabelled(before, self.labels), meta=self._merged_meta(before))
        return Outcome(table.replacing(merged), remarks, labels=uses)

    def _merged_meta(self, before: Column) -> ColumnMeta:
        """Keep the order if only neighbours merge, and the label of each level that stays apart.

        A merged level has the lowest code of those that went into it.
        """
        codes = sorted(before.meta.level_codes.items(), key=lambda pair: -pair[1])
        old_labels = before.meta.level_labels
        targets = {old: self.labels.get(old, old) for old in [*before.levels, *old_labels]}
        n_sources = Counter(targets.values())
        runs = [target for target, _ in groupby(targets[level] for level in before.levels)]
        return replace(
            before.meta,
            is_ordered=before.is_ordered and len(runs) == len(set(runs)),
            level_codes={self.labels.get(level, level): code for level, code in codes},
            level_labels={
                targets[old]: label
                for old, label in old_labels.items()
                if n_sources[targets[old]] == 1
            },
        )


@dataclass(frozen=True)
class Rescale(Edit):
    """Transforms columns: `arcsinh` gives asinh(x / a), and `antilog` gives a * 10^(b x).

    The second undoes a cytometer's log amplifier.
    """

    tag = "rescale"
    scale: Literal["arcsinh", "antilog"]
    constants: dict[str, list[float]]
    """For each column, a and then any b."""

    def describe(self) -> str:
        names = phrases.listed(list(self.constants), 3)
        return f"Put {names} on {'an arcsinh' if self.scale == 'arcsinh' else 'a linear'} scale"

    def apply(self, table: Table) -> Outcome:
        columns = []
        n_constants = 2 if self.scale == "antilog" else 1
        for name, constants in self.constants.items():
            column = numbers_in(table, name)
            if len(constants) != n_constants or not constants[0] > 0:
                raise OutcropError(f"The {self.scale} scale needs a constant above zero.")
            transform = partial(self._transform, constants)
            is_increasing = self.scale == "arcsinh" or constants[1] > 0
            meta = column.meta.transformed(transform, is_increasing=is_increasing)
            columns.append(replace(column, values=transform(column.values), meta=meta))
        return Outcome(table.replacing(*columns))

    def _transform(self, constants: list[float], values: Floats) -> Floats:
        with np.errstate(all="ignore"):
            if self.scale == "arcsinh":
                return np.arcsinh(values / constants[0])
            return constants[0] * 10 ** (constants[1] * values)

    def within(self, table: Table) -> Edit | None:
        constants = {name: own for name, own in self.constants.items() if name in table}
        return replace(self, constants=constants) if constants else None
