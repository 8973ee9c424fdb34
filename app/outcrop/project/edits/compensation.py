"""Edits that undo the spillover between a cytometer's channels."""

from dataclasses import dataclass, field, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.cells import Rescale
from outcrop.project.edits.edit import Edit, Outcome, numbers_in
from outcrop.project.rows import RowSet
from outcrop.readers.cytometry import CytometryPanel
from outcrop.readers.options import StudyFile
from outcrop.table import NumberColumn, Table
from outcrop.table.arrays import Floats

EVERY_FILE = ""
"""The key of a typed matrix that holds for every file which has none typed for itself."""

_MOST_ILL_CONDITIONED = 1e10


@dataclass(frozen=True)
class Compensate(Edit):
    """Solves for the dyes, given that a cytometer measures them times the spillover matrix."""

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
        sides = {len(self.spillover), *map(len, self.spillover)}
        is_square = bool(columns) and sides == {len(columns)}
        if not is_square or not np.linalg.cond(self.spillover) < _MOST_ILL_CONDITIONED:
            raise OutcropError("The spillover matrix cannot be inverted, so it cannot be undone.")
        gains = self.gains or [1] * len(columns)
        if len(gains) != len(columns) or not min(gains) > 0:
            raise OutcropError("Compensation needs a gain above zero for each channel.")
        measured = np.array([column.as_numbers() for column in columns])
        with np.errstate(all="ignore"):
            dyes = (np.linalg.inv(self.spillover).T / gains) @ measured
        return Outcome(table.replacing(*map(_corrected, columns, dyes)))

    def within(self, table: Table) -> Edit | None:
        """Refuse a table with only some of the channels, which would stay uncompensated."""
        absent = [name for name in self.columns if name not in table]
        if 0 < len(absent) < len(self.columns):
            raise OutcropError(f"Compensation also needs {phrases.named(absent)}.")
        return None if absent else self


@dataclass(frozen=True)
class CompensateEach(Edit):
    """Undoes the log amplifiers, gains and spillover of each file, as that file declares them.

    They are looked up each time, so a file that is added or swapped in is treated by its own.
    """

    tag = "compensate-each-file"
    compensates: bool = True
    """If not, log-amplified channels are only made linear."""
    ignores_gains: bool = False
    matrices: dict[str, Compensate] = field(default_factory=dict)
    """Those that were typed in place of a file's own, by its name. They name channels as read."""
    renamed: dict[str, str] = field(default_factory=dict)
    """The column of each channel that an earlier step has renamed."""
    fitted_file: StudyFile | None = field(default=None, compare=False)
    """The file that it was done on, if only one, for rows that come with no panel."""

    def describe(self) -> str:
        if not self.compensates:
            return "Make the log-amplified channels linear"
        return f"Compensate by {'the edited' if self.matrices else 'the stored'} spillover"

    def apply(self, table: Table) -> Outcome:
        return self.apply_to_rows(table, None)

    def apply_to_rows(self, table: Table, rows: RowSet | None) -> Outcome:
        files = rows.by_file() if rows is not None else []
        if not any(file.panel for file, _ in files):
            if self.fitted_file is None:
                raise OutcropError("This table does not come from FCS files, so it has no matrix.")
            files = [(self.fitted_file, slice(None))]
        corrected: dict[str, Floats] = {}
        for file, run in files:
            for column in self._corrected_channels(table.take(run), file):
                if column.name not in corrected:
                    corrected[column.name] = numbers_in(table, column.name).as_numbers().copy()
                corrected[column.name][run] = column.values
        columns = [_corrected(numbers_in(table, name), own) for name, own in corrected.items()]
        remarks = []
        without = [file.name for file, _ in files if not matrix_of(file, self.matrices)]
        if self.compensates and without:
            remarks.append(f"With no spillover matrix, {phrases.named(without)} stayed as stored.")
        fitted = replace(self, fitted_file=files[0][0] if len(files) == 1 else None)
        return Outcome(table.replacing(*columns), remarks, fitted=fitted)

    def _corrected_channels(self, events: Table, file: StudyFile) -> list[NumberColumn]:
        """Return those columns of one file's rows that change."""
        if file.panel is None:
            return []
        edits = self._edits_for(file.panel, matrix_of(file, self.matrices))
        corrected = events
        try:
            for edit in edits:
                if own := edit.within(corrected):
                    corrected = own.apply(corrected).table
        except OutcropError as error:
            raise OutcropError(f"{file.name}: {error}") from error
        changed = (own.name for own in corrected.columns if own is not events[own.name])
        return [numbers_in(corrected, name) for name in changed]

    def _edits_for(self, panel: CytometryPanel, matrix: Compensate | None) -> list[Edit]:
        def column_of(channel: str) -> str:
            return self.renamed.get(channel, channel)

        constants = {column_of(channel): list(own) for channel, own in panel.log_scales.items()}
        edits: list[Edit] = [Rescale("antilog", constants)]
        if self.compensates and matrix:
            gains = [panel.gains.get(channel, 1.0) for channel in matrix.columns]
            columns = list(map(column_of, matrix.columns))
            edits.append(Compensate(columns, matrix.spillover, [] if self.ignores_gains else gains))
        return edits


def matrix_of(file: StudyFile, typed: dict[str, Compensate]) -> Compensate | None:
    """Return the matrix that was typed for a file, else its own, or None if there is neither."""
    if matrix := typed.get(file.name, typed.get(EVERY_FILE)):
        return matrix
    if file.panel and file.panel.spillover:
        return Compensate(file.panel.spillover_channels, file.panel.spillover)
    return None


def _corrected(column: NumberColumn, values: Floats) -> NumberColumn:
    meta = replace(column.meta.for_new_values(), unit=column.unit, scale=column.meta.scale)
    return replace(column, values=values, meta=meta)
