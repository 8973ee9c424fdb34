"""The table as Explore works on it: tidied, with a part for each column."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from outcrop.declaration.analysis import Analysis
from outcrop.declaration.inputs import Inputs, numbers_of, why_useless
from outcrop.errors import OutcropError
from outcrop.exploring.problems import Problem, duplicates_in, without_bad_cells
from outcrop.exploring.roles import MEASURE, Role, leave_out_the_unsuitable, role_of
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.geodesy import find_coordinates
from outcrop.table import CategoryColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import as_categories

_MOST_ROWS_COMPARED = 50_000


@dataclass(frozen=True, eq=False)
class Study:
    table: Table
    """Without duplicates, and with bad cells missing. Leads count their rows in this."""
    kept: Integers
    """Where its rows are in the analyst's table."""
    roles: dict[str, Role]
    problems: list[Problem]
    seed: int
    bar: float = 0.05
    """The p-value that one search must reach."""

    @classmethod
    def of(cls, inputs: Inputs, seed: int, progress: Progress) -> "Study":
        leave_out_the_unsuitable(inputs)
        tidied = map_in_threads(without_bad_cells, inputs.columns, progress)
        problems = [problem for _, own in tidied for problem in own]
        columns = [column for column, _ in tidied if not why_useless(column)]
        names = [column.name for column in columns]
        inputs.keep_columns([inputs.table[name] for name in names], "constant but for codes")
        roles = dict(zip(names, map_in_threads(role_of, columns, progress), strict=True))
        measures = [column for column in columns if roles[column.name] is MEASURE]
        if duplicates := duplicates_in(columns, measures, np.random.default_rng(seed)):
            inputs.leave_out_rows(
                np.bincount(duplicates.rows, minlength=len(inputs.used)) > 0, "an earlier duplicate"
            )
            problems.insert(0, duplicates)
        table = Table(columns, inputs.table.source)
        return cls(
            table.take(inputs.used) if duplicates else table,
            np.flatnonzero(inputs.used),
            roles,
            problems,
            seed,
        )

    @property
    def n_rows(self) -> int:
        return len(self.kept)

    def named(self, *roles: Role) -> list[str]:
        return [name for name, own in self.roles.items() if any(own is role for role in roles)]

    def numbers(self, name: str) -> Floats:
        return numbers_of(self.table[name], self.table[name].kind)

    @cached_property
    def sample(self) -> Integers:
        """The rows on which pairs of columns are compared."""
        rng = np.random.default_rng(self.seed)
        return np.sort(
            rng.choice(self.n_rows, min(self.n_rows, _MOST_ROWS_COMPARED), replace=False)
        )

    @cached_property
    def labels(self) -> dict[str, CategoryColumn]:
        return {
            name: as_categories(self.table[name])
            for name, role in self.roles.items()
            if role.is_discrete
        }

    @cached_property
    def ranks(self) -> dict[str, Floats]:
        """In the sample, from 0 to 1. Ties share theirs."""
        return {
            name: mid_ranks(self.numbers(name)[self.sample])
            for name, role in self.roles.items()
            if role.is_ordered
        }

    @cached_property
    def place(self) -> tuple[str, str] | None:
        """The longitude and the latitude, if it has them."""
        names = self.named(MEASURE)
        found = find_coordinates(names, [own[~np.isnan(own)] for own in map(self.numbers, names)])
        return found and (names[found[0]], names[found[1]])

    def run(
        self,
        analysis: Analysis[Any],
        columns: Iterable[str],
        progress: Progress,
        settings: Mapping[str, Any] | None = None,
        table: Table | None = None,
    ) -> Result | None:
        """None if these columns do not suit it, as when too few rows have them all."""
        try:
            return analysis.run(table or self.table, columns, settings, self.seed, progress)
        except OutcropError:
            return None


def mid_ranks(values: Floats) -> Floats:
    ranks, is_known = np.full(len(values), np.nan), ~np.isnan(values)
    _, places, counts = np.unique(values[is_known], return_inverse=True, return_counts=True)
    ranks[is_known] = ((counts.cumsum() - counts / 2) / max(counts.sum(), 1))[places]
    return ranks
