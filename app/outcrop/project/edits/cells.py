"""Edits that change the cells of columns in place."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.design import remarks_on_design
from outcrop.project.edits.edit import ColumnEdit, Edit, Outcome, numbers_in
from outcrop.project.edits.labels import label_uses
from outcrop.readers.cells.conversion import as_kind, convention_for, relabelled, without_codes
from outcrop.table import Column, Kind, Table
from outcrop.table.arrays import Floats
from outcrop.table.metadata import ColumnMeta

_MOST_ILL_CONDITIONED = 1e10


@dataclass(frozen=True)
class ChangeKind(ColumnEdit):
    """Converts a column to numbers, categories, dates or text."""

    tag = "change-kind"
    column: str
    kind: Kind
    convention: str | None = field(default=None, compare=False)
    """How the cells are written, once that has been inferred: see `convention_for`."""

    def describe(self) -> str:
        return f"Treat {self.column} as {phrases.KINDS[self.kind]}"

    def apply(self, table: Table) -> Outcome:
        before = table[self.column]
        column, remarks = as_kind(before, self.kind, self.convention)
        fitted = replace(self, convention=self.convention or convention_for(before, self.kind))
        changed = table.replacing(column)
        return Outcome(changed, [*remarks, *remarks_on_design(table, changed)], fitted=fitted)


@dataclass(frozen=True)
class MarkMissing(Edit):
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

    def within(self, table: Table) -> Edit | None:
        columns = [name for name in self.columns if name in table]
        return replace(self, columns=columns) if columns else None


@dataclass(frozen=True)
class Merge(ColumnEdit):
    """Gives some labels of a column new ones, which may merge them."""

    tag = "merge"
    column: str
    labels: dict[str, str]
    """The new label for each old one."""

    def describe(self) -> str:
        old = list(self.labels)
        new = list(dict.fromkeys(self.labels.values()))
        return f"In {self.column}, merge {phrases.listed(old, 3)} into {phrases.listed(new, 3)}"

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
        """Keep the order if only neighbours merge, and the label of each level that stays apart."""
        old_labels = before.meta.level_labels
        targets = {old: self.labels.get(old, old) for old in [*before.levels, *old_labels]}
        n_sources = Counter(targets.values())
        runs = [target for target, _ in groupby(targets[level] for level in before.levels)]
        return replace(
            before.meta,
            is_ordered=before.is_ordered and len(runs) == len(set(runs)),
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
        for name, constants in self.constants.items():
            column = numbers_in(table, name)
            if len(constants) != 1 + (self.scale == "antilog") or not constants[0] > 0:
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


@dataclass(frozen=True)
class Compensate(Edit):
    """A cytometer measures the dyes times the spillover matrix; this solves for the dyes."""

    tag = "compensate"
    columns: list[str]
    spillover: list[list[float]]
    gains: list[float] = field(default_factory=list)
    """The amplifier's gain for each column, which is divided out first. Empty if there are none."""

    def describe(self) -> str:
        action = "Divide out the gains and compensate" if self.gains else "Compensate"
        return f"{action} {phrases.listed(self.columns, 3)}"

    def apply(self, table: Table) -> Outcome:
        columns = [numbers_in(table, name) for name in self.columns]
        is_square = {len(self.spillover), *map(len, self.spillover)} == {len(columns)} != {0}
        if not is_square or not np.linalg.cond(self.spillover) < _MOST_ILL_CONDITIONED:
            raise OutcropError("The spillover matrix cannot be inverted, so it cannot be undone.")
        gains = self.gains or [1] * len(columns)
        if len(gains) != len(columns) or not min(gains) > 0:
            raise OutcropError("Compensation needs a gain above zero for each channel.")
        measured = np.array([column.values for column in columns])
        with np.errstate(all="ignore"):
            dyes = (np.linalg.inv(self.spillover).T / gains) @ measured
        changed = []
        for column, values in zip(columns, dyes, strict=True):
            meta = replace(column.meta.for_new_values(), unit=column.unit)
            changed.append(replace(column, values=values, meta=meta))
        return Outcome(table.replacing(*changed))

    def within(self, table: Table) -> Edit | None:
        """Refuse a table with only some of the channels, which would stay uncompensated."""
        absent = [name for name in self.columns if name not in table]
        if 0 < len(absent) < len(self.columns):
            raise OutcropError(f"Compensation also needs {phrases.named(absent)}.")
        return None if absent else self
