"""Finding the rows of a finding in any table with the same columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from outcrop.table import Table
from outcrop.table.arrays import Mask
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement


class Model(Protocol):
    """What an analysis has fitted, by which other rows can be placed."""

    def apply(self, table: Table) -> Table:
        """Return a table of what the model says of each row."""


class RowSelector(Protocol):
    """Anything that picks rows out, such as a rule."""

    def covers(self, table: Table) -> Mask:
        """Return an (n_rows,) mask of the rows that it picks."""


@dataclass(frozen=True, eq=False)
class AnyRule:
    """Selects the rows that satisfy at least one of some rules."""

    rules: Sequence[RowSelector]

    def covers(self, table: Table) -> Mask:
        """Return an (n_rows,) mask of the rows that any rule covers."""
        return np.asarray(np.any([rule.covers(table) for rule in self.rules], axis=0))


@dataclass(frozen=True, eq=False)
class OnMeasures:
    """A model or a selector that was fitted to measures, which takes the columns' own values."""

    fitted: Any
    measurements: Sequence[Measurement]

    def apply(self, table: Table) -> Table:
        """Return what the model says of each row."""
        applied: Table = self.fitted.apply(self._measured(table))
        return applied

    def covers(self, table: Table) -> Mask:
        """Return an (n_rows,) mask of the rows that the selector picks."""
        covered: Mask = self.fitted.covers(self._measured(table))
        return covered

    def _measured(self, table: Table) -> Table:
        return table.replacing(*(own.column_in(table) for own in self.measurements))


@dataclass(frozen=True, eq=False)
class ModelLabel:
    """Selects the rows to which a model gives this number, in this column."""

    model: Model
    column: str
    number: int

    def covers(self, table: Table) -> Mask:
        """Apply the model, and return an (n_rows,) mask of the rows with this number."""
        return self.among(self.model.apply(table))

    def among(self, applied: Table) -> Mask:
        """Return the same mask from the model's answers, which several selectors may share."""
        labels = as_categories(applied[self.column])
        codes = [code for code, level in enumerate(labels.levels) if level == str(self.number)]
        return np.isin(labels.values, codes)
