"""Edits of rows that were picked by hand. They hold for one table only, and check that it is so."""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.edit import Edit, Outcome
from outcrop.project.edits.rows import keeping
from outcrop.project.rows import SELECTED_ELSEWHERE, RowSet
from outcrop.results.labels import yes_or_no_column
from outcrop.table import Table
from outcrop.table.arrays import Integers, Mask
from outcrop.table.checksum import has_checksum, portable_checksum
from outcrop.table.lineage import lineage_in

Use = Literal["exclude", "keep", "mark"]


@dataclass(frozen=True)
class UsePicked(Edit):
    """Leaves out, keeps or marks the rows of a selection."""

    tag = "use-picked-rows"
    use: Use
    n_picked: int
    picked: str
    """A bit for each row, compressed and in base 64."""
    table_checksum: str
    first_picked: RowSet | None = field(default=None, compare=False)
    """All the picked rows, kept while a change to an earlier step leaves some of them out."""
    picked_by: list[str] = field(default_factory=list)
    """The columns of the plot in which they were picked, or those that made their finding."""

    @classmethod
    def of(
        cls, use: Use, table: Table, rows: Integers, picked_by: Sequence[str] = ()
    ) -> "UsePicked":
        """Make the edit for these rows of this table."""
        bits = np.packbits(np.bincount(rows, minlength=table.n_rows) > 0).tobytes()
        picked = base64.b64encode(zlib.compress(bits)).decode()
        return cls(use, len(rows), picked, portable_checksum(table), picked_by=list(picked_by))

    def describe(self) -> str:
        verb = {"exclude": "Leave out", "keep": "Keep only", "mark": "Mark"}[self.use]
        return f"{verb} {phrases.counted(self.n_picked, 'selected row')}"

    def apply(self, table: Table) -> Outcome:
        if not self.fits(table):
            raise OutcropError(SELECTED_ELSEWHERE)
        return self.apply_unchecked(table)

    def fits(self, table: Table) -> bool:
        """Say whether this is the table in which the rows were picked."""
        return has_checksum(table, self.table_checksum)

    def apply_unchecked(self, table: Table) -> Outcome:
        """Apply the edit to a table that is known to have the rows in which they were picked."""
        is_picked = self.mask(table.n_rows)
        if self.use == "mark":
            column = yes_or_no_column("Selected", is_picked, table.n_rows)
            marked = table.extended([column.with_meta(made_from=lineage_in(table, self.picked_by))])
            return Outcome(marked, [f"Added {marked.names[-1]}."])
        kept = is_picked if self.use == "keep" else ~is_picked
        if not kept.any():
            raise OutcropError("That would leave no rows.")
        return keeping(table, kept)

    def mask(self, n_rows: int) -> Mask:
        """Say of each row whether it was picked."""
        try:
            bits = zlib.decompressobj().decompress(base64.b64decode(self.picked), n_rows // 8 + 1)
        except (ValueError, zlib.error) as error:
            raise OutcropError("Its list of rows is damaged.") from error
        return np.unpackbits(np.frombuffer(bits, np.uint8), count=n_rows).astype(bool)
