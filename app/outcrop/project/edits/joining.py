"""The edit that adds the columns of a second table, by a key."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from outcrop.project.edits.edit import Edit, Outcome
from outcrop.table import Table
from outcrop.table.checksum import checksum
from outcrop.table.identifiers import is_identifier
from outcrop.table.joining import match_keys

_ROWS_SAMPLED = 1_000
_MOST_CANDIDATES = 4


@dataclass(frozen=True, eq=False)
class Join(Edit):
    """Adds the columns of another table. The step holds that table, so it needs no file."""

    tag = "join"
    key: str
    other_key: str
    other: Table

    def __eq__(self, step: object) -> bool:
        """Compare the tables by their cells, so that a step equals itself read from a file."""
        if not isinstance(step, Join) or (self.key, self.other_key) != (step.key, step.other_key):
            return False
        return self.other is step.other or checksum(self.other) == checksum(step.other)

    def describe(self) -> str:
        keys = self.key if self.key == self.other_key else f"{self.key} = {self.other_key}"
        return f"Join {self.other.source or 'a table'} by {keys}"

    def apply(self, table: Table) -> Outcome:
        joined, remarks = table.joined_by(self.key, self.other, self.other_key)
        return Outcome(joined, remarks)


def likely_keys(table: Table, other: Table) -> tuple[str, str]:
    """Guess the key of each table: the pair that matches most of a sample, and most variously."""
    sample = table.take(slice(None, None, table.n_rows // _ROWS_SAMPLED + 1))
    naming = [own for own in table.columns if own.meta.role == "file" or is_identifier(own)]
    candidates = dict.fromkeys(own.name for own in [*naming, *table.columns[:_MOST_CANDIDATES]])
    pairs = [(name, name) for name in other.names if name in table][:_MOST_CANDIDATES]
    pairs += product(list(candidates)[:_MOST_CANDIDATES], other.names[:_MOST_CANDIDATES])

    def merit(pair: tuple[str, str]) -> float:
        places = match_keys(sample[pair[0]], other[pair[1]], "").places
        matched = places[places >= 0]
        # Two columns that merely count the rows match too, so a shared name counts for more.
        return len(matched) * len(np.unique(matched)) * (4 if pair[0] == pair[1] else 1)

    return max(pairs, key=merit)
