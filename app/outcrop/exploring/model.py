"""Which of Explore's findings a new row belongs to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from outcrop.results.labels import numbered_column, yes_or_no_column
from outcrop.results.result import Model
from outcrop.statistics.rules.terms import Rule
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers, Mask
from outcrop.table.building import as_categories


@dataclass(frozen=True, eq=False)
class AnyRule:
    rules: list[Rule]


@dataclass(frozen=True, eq=False)
class Numbered:
    """The rows to which another analysis's model gives this number."""

    model: Model
    column: str
    number: int


Picker = AnyRule | Numbered


@dataclass(frozen=True, eq=False)
class ExploreModel:
    pickers: Mapping[int, Picker]
    """For the findings that are groups of rows."""
    set_aside: list[tuple[str | None, float]]
    """Columns, with values that count as missing in them."""

    def apply(self, table: Table) -> Table:
        table = Table(map(self._tidied, table.columns))
        models = {id(p.model): p.model for p in self.pickers.values() if isinstance(p, Numbered)}
        applied = {key: model.apply(table) for key, model in models.items()}

        def rows_of(picker: Picker) -> Mask:
            if isinstance(picker, AnyRule):
                return np.asarray(np.any([rule.covers(table) for rule in picker.rules], axis=0))
            found = as_categories(applied[id(picker.model)][picker.column])
            codes = [code for code, name in enumerate(found.levels) if name == str(picker.number)]
            return np.isin(found.values, codes)

        members = {k: np.flatnonzero(rows_of(picker)) for k, picker in self.pickers.items()}
        return Table(columns_for(members, table.n_rows)[1])

    def _tidied(self, column: Column) -> Column:
        bad = [value for name, value in self.set_aside if name == column.name]
        if not bad or column.kind != "number":
            return column
        return replace(column, values=np.where(np.isin(column.values, bad), np.nan, column.values))


def columns_for(members: Mapping[int, Integers], n_rows: int) -> tuple[Integers, list[Column]]:
    """The first finding of each row; and as columns, that and a yes or no for each finding."""
    labels, columns = np.full(n_rows, -1), list[Column]()
    for finding, rows in reversed(list(members.items())):
        labels[rows] = finding
        columns.insert(0, yes_or_no_column(f"In finding {finding + 1}", rows, n_rows))
    return labels, [numbered_column("Finding", labels), *columns]
