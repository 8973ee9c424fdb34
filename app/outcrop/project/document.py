"""A source, how it was read, and every edit since. A change makes a new document, so to undo is
to go back to the one before; they share whatever columns the change left alone."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from outcrop.errors import OutcropError
from outcrop.progress import Progress
from outcrop.project.edits import Edit, KeepColumns, Outcome
from outcrop.project.rows import RowSet
from outcrop.readers.opening import read_source
from outcrop.readers.options import Options, Reading
from outcrop.readers.source import Source
from outcrop.results.result import Result
from outcrop.table import Column, Table
from outcrop.table.checksum import checksum


@dataclass(frozen=True, eq=False)
class Step:
    edit: Edit
    remarks: list[str]


@dataclass(frozen=True, eq=False)
class Document:
    source: Source
    options: Options
    reading: Reading
    table: Table
    rows: RowSet
    steps: tuple[Step, ...] = ()
    checksum: str = ""
    """In words, such as `SHA-256 9f86…`."""

    @classmethod
    def read(cls, source: Source, options: Options, progress: Progress) -> "Document":
        reading = read_source(source, options, progress)
        return cls(
            source,
            options,
            reading,
            reading.table,
            RowSet(reading),
            (),
            _checksum(source, reading.table),
        )

    @property
    def edits(self) -> list[Edit]:
        return [step.edit for step in self.steps]

    @property
    def options_for_another_file(self) -> Options:
        """The same choices in reading, but for where this file happened to end."""
        return replace(self.options, last_row=None)

    def table_of(self, rows: RowSet) -> Table:
        """`rows` are the document's own, or a part of them."""
        if rows is self.rows:
            return self.table
        return self.table.take(rows.found_in(self.rows, np.arange(len(rows))))

    def edited(self, edits: Sequence[Edit], progress: Progress) -> "Document":
        """All of them or, if one fails, none."""
        document = self
        for index, edit in enumerate(edits):
            progress.report(index / len(edits), "Editing")
            try:
                outcome = edit.apply(document.table)
            except OutcropError as error:
                if len(edits) == 1:
                    raise
                raise OutcropError(
                    f"Step {index + 1} ({edit.describe()}) fails. {error}"
                ) from error
            document = document._after(edit, outcome)
        return document

    def keeping(self, result: Result, columns: list[Column]) -> "Document":
        """With the new columns of a result that was found in these rows."""
        edit = KeepColumns.of(result, self.table)
        return self._after(edit, edit.adding(self.table, columns))

    def with_edits_that_fit(
        self, edits: Sequence[Edit], progress: Progress
    ) -> tuple["Document", list[str]]:
        """For a file that has been read another way. Also says which edits no longer apply."""
        document, failures = self, []
        for edit in edits:
            try:
                document = document.edited([edit], progress)
            except OutcropError as error:
                failures.append(f"The step “{edit.describe()}” no longer applies. {error}")
        return document, failures

    def _after(self, edit: Edit, outcome: Outcome) -> "Document":
        return replace(
            self,
            table=outcome.table,
            rows=self.rows if outcome.kept is None else self.rows.narrowed(outcome.kept),
            steps=(*self.steps, Step(edit, outcome.remarks)),
        )


def _checksum(source: Source, table: Table) -> str:
    """A file's is one that anyone can work out again."""
    with suppress(OSError):
        if source.path and source.path.is_file():
            with source.path.open("rb") as stream:
                return f"SHA-256 {hashlib.file_digest(stream, 'sha256').hexdigest()}"
    return f"checksum of the cells {checksum(table)}"
