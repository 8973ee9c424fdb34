"""The table as Explore works on it: cleaned, with a role for each column."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from outcrop.declaration.analysis import Analysis
from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.errors import OutcropError
from outcrop.exploring.parameters import ExploreParameters
from outcrop.exploring.problems import Problem, duplicates_in, without_bad_cells
from outcrop.exploring.ranks import mid_ranks
from outcrop.exploring.roles import MEASURE, TIME, Role, leave_out_unsuitable_columns, role_of
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.sampling import Sampling
from outcrop.statistics.circularity import are_circular
from outcrop.statistics.inference import bonferroni, evidence_of, is_significant
from outcrop.statistics.rules.terms import Quantity, Source, source_of
from outcrop.table import CategoryColumn, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.coordinates import find_coordinates
from outcrop.table.wording import as_labelled_categories

_MOST_ROWS_COMPARED = 50_000


@dataclass(frozen=True, eq=False)
class CleanedData:
    """The cleaned table, with the samples and ranks that the searches share."""

    table: Table
    """The table without duplicates, and with bad cells missing. Candidates number rows in this."""
    table_rows: Integers
    """(n_rows,): where each of its rows is in the analyst's table."""
    sampling: Sampling
    """That of its rows."""
    roles: dict[str, Role]
    problems: list[Problem]
    seed: int
    significance: float
    n_searches: int = 1
    """The number of searches that test something, for which every p-value is corrected."""

    @classmethod
    def of(
        cls, inputs: Inputs, seed: int, significance: float, progress: Progress
    ) -> "CleanedData":
        """Clean the inputs, and record in them the columns and rows that are left out."""
        leave_out_unsuitable_columns(inputs)
        time = inputs.sampling.design.time
        cleaned = map_in_threads(
            lambda column: without_bad_cells(column, may_pile_up=column.name == time),
            inputs.columns,
            progress,
        )
        problems = [problem for _, column_problems in cleaned for problem in column_problems]
        in_use = inputs.used if inputs.rows_left_out else slice(None)
        columns = [column for column, _ in cleaned if not why_useless(column.take(in_use))]
        names = [column.name for column in columns]
        inputs.keep_columns([inputs.table[name] for name in names], "constant but for codes")
        roles = dict(zip(names, map_in_threads(role_of, columns, progress), strict=True))
        if time and roles.get(time) is MEASURE:
            roles[time] = TIME
        measures = [column for column in columns if roles[column.name] is MEASURE]
        if duplicates := duplicates_in(
            columns, measures, inputs.sampling, np.random.default_rng(seed)
        ):
            inputs.leave_out_rows(
                np.bincount(duplicates.rows, minlength=len(inputs.used)) > 0, "an earlier duplicate"
            )
            problems.insert(0, duplicates)
        table = Table(columns, inputs.table.source)
        return cls(
            table=table.take(inputs.used) if inputs.rows_left_out else table,
            table_rows=np.flatnonzero(inputs.used),
            sampling=inputs.sampling_in_use(),
            roles=roles,
            problems=problems,
            seed=seed,
            significance=significance,
        )

    @property
    def n_rows(self) -> int:
        return len(self.table_rows)

    @property
    def obstacle(self) -> str:
        """Why no test holds for these rows, in words that follow `because`. Empty if tests do."""
        return "" if self.sampling.subjects is None else self.sampling.obstacle

    def share_of(self, rows: Integers) -> float:
        """Return the weighted share of all the rows that these are."""
        return float(self.sampling.case_weights[rows].sum()) / self.n_rows

    def evidence(self, p_value: float, **wording: str) -> Evidence:
        """Judge one search's corrected p-value, after Bonferroni's correction for all searches."""
        return evidence_of(bonferroni(p_value, self.n_searches), self.significance, **wording)

    def evidence_from(self, finding: Finding, p_value: float, **wording: str) -> Evidence:
        """Judge a p-value that rests on another analysis's finding, and keep its reservations.

        What that analysis called expected stays so, and what it withheld stays withheld.
        """
        evidence = self.evidence(p_value, **wording)
        is_withheld = not finding.confirmed and is_significant(
            finding.p_value, ExploreParameters().significance
        )
        if evidence.has_passed and (finding.expected or is_withheld):
            return replace(finding.evidence, p_value=evidence.p_value)
        return evidence

    def are_circular(self, one: str, other: str) -> bool:
        """Say whether two columns may not be tested together, as one was made from the other."""
        return are_circular(self.table[one], self.table[other])

    def is_made(self, name: str) -> bool:
        """Say whether a column was kept from a result, or computed from other columns."""
        meta = self.table[name].meta
        return bool(meta.made_from or meta.derived_from)

    def has_cut_the_rows(self, name: str) -> bool:
        """Say whether a column, or one that it re-expresses, shaped the subset that is explored.

        A subset marks each such column as made from all of them, itself included.
        """
        sources = [name, *self.table[name].meta.derived_from]
        return any(own in self.table and own in self.table[own].meta.made_from for own in sources)

    def searchable_together(self, names: list[str]) -> list[str]:
        """Drop each column that was made from the others, for a search of all of them at once."""
        kept: list[str] = []
        for name in sorted(names, key=self.is_made):
            if not any(self.are_circular(name, other) for other in kept):
                kept.append(name)
        return [name for name in names if name in kept]

    def names_with_role(self, *roles: Role) -> list[str]:
        """Return the names of the columns that have any of these roles."""
        return [
            name
            for name, column_role in self.roles.items()
            if any(column_role is role for role in roles)
        ]

    @cached_property
    def sources(self) -> dict[str, Source]:
        """What each column means, as a rule takes it."""
        return {name: source_of(self.table[name]) for name in self.roles}

    def quantity(self, name: str) -> Quantity:
        """Return the source of a column of numbers or dates."""
        source = self.sources[name]
        assert isinstance(source, Quantity)
        return source

    def title(self, name: str, is_brief: bool = False) -> str:
        """Return the words for a column in a sentence, or in a headline."""
        return self.sources[name].title(is_brief)

    def numbers(self, name: str) -> Floats:
        """Return a column as (n_rows,) floats in its own units, with NaN for missing cells.

        Censored cells tie as lowest or highest, and an ordered level has its position.
        """
        source = self.sources[name]
        if isinstance(source, Quantity):
            return source.values_in(self.table)
        codes = source.values_in(self.table)
        return np.where(codes < 0, np.nan, codes)

    def is_censored(self, name: str) -> Mask:
        """Mark the cells of a column that are beyond a detection limit."""
        column = self.table[name]
        if isinstance(column, NumberColumn):
            return column.censored()
        return np.zeros(self.n_rows, dtype=bool)

    @cached_property
    def sample(self) -> Integers:
        """The rows on which pairs of columns are compared."""
        rng = np.random.default_rng(self.seed)
        return np.sort(
            rng.choice(self.n_rows, min(self.n_rows, _MOST_ROWS_COMPARED), replace=False)
        )

    @cached_property
    def sampling_of_sample(self) -> Sampling:
        """The sampling of the rows of `sample`."""
        is_whole = len(self.sample) == self.n_rows
        return self.sampling if is_whole else self.sampling.take(self.sample)

    @cached_property
    def categorical(self) -> dict[str, CategoryColumn]:
        """The labels and ratings, as columns of categories."""
        return {
            name: as_labelled_categories(self.table[name])
            for name, role in self.roles.items()
            if role.is_discrete
        }

    @cached_property
    def ranks(self) -> dict[str, Floats]:
        """The weighted mid-ranks of each ordered column, among the rows of `sample`."""
        return {
            name: mid_ranks(self.numbers(name)[self.sample], self.sampling_of_sample.weights)
            for name, role in self.roles.items()
            if role.is_ordered
        }

    @cached_property
    def coordinates(self) -> tuple[str, str] | None:
        """The names of the longitude and the latitude, if the table has them."""
        names = self.names_with_role(MEASURE)
        found = find_coordinates(
            names, [values[~np.isnan(values)] for values in map(self.numbers, names)]
        )
        return found and (names[found[0]], names[found[1]])

    def findings_of(
        self,
        analysis: Analysis[Any],
        columns: Iterable[str],
        progress: Progress,
        settings: Mapping[str, Any] | None = None,
        table: Table | None = None,
        sampling: Sampling | None = None,
    ) -> list[Finding]:
        """Return the findings of another analysis, on the cleaned table unless one is given.

        A table of other rows comes with their sampling. There are no findings if the columns do
        not suit the analysis, as when too few rows have them all.
        """
        sampling = sampling or self.sampling
        if sampling.obstacle:  # the ranking withholds for it, once it has merged what it can
            sampling = replace(sampling, obstacle="")
        try:
            return analysis.run(
                table or self.table, columns, settings, self.seed, progress, sampling=sampling
            ).findings
        except OutcropError:
            return []
