"""The table as Explore works on it: cleaned, with a role for each column."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outcrop.exploring.construction.links import Link
from outcrop.exploring.parameters import ExploreParameters
from outcrop.exploring.problems import Problem
from outcrop.exploring.ranks import mid_ranks
from outcrop.exploring.roles import MEASURE, RATING, TIME, Role
from outcrop.figures import Renumbering
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.sampling import Sampling
from outcrop.statistics.circularity import are_circular
from outcrop.statistics.inference import bonferroni, evidence_of, is_significant
from outcrop.statistics.rules.terms import Quantity, Source, source_of
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.coordinates import find_coordinates
from outcrop.table.wording import as_labelled_categories

_MOST_ROWS_COMPARED = 50_000
_FEWEST_ITEMS = 8


@dataclass(frozen=True, eq=False, kw_only=True)
class CleanedData:
    """The cleaned table, with the samples and ranks that the searches share."""

    table: Table
    """The table without duplicates, and with bad cells missing. Candidates number rows in this."""
    original: Table
    """The analyst's table."""
    table_rows: Integers
    """(n_rows,): where each of its rows is in the analyst's table."""
    sampling: Sampling
    """That of its rows."""
    roles: dict[str, Role]
    problems: list[Problem]
    seed: int
    significance: float
    outcome: str | None
    """The column of most interest."""
    links: Sequence[Link] = ()
    """How the table is built. The columns that those set aside are not in `table`."""
    shortlist: Sequence[str] = ()
    """The columns that the slower searches get, out of the `n_screened`."""
    n_screened: int = 0
    n_searches: float = 1
    """The number of searches that test something, for which every p-value is corrected."""

    def keeping(self, names: Sequence[str]) -> "CleanedData":
        """Return the same rows with only these columns."""
        table = Table([self.table[name] for name in names], self.table.source)
        return replace(self, table=table, roles={name: self.roles[name] for name in names})

    def shortlisted(self) -> "CleanedData":
        """Keep to the shortlist, and correct for all the pairs that it was chosen from."""
        if len(self.shortlist) == self.n_screened:
            return self
        n_pairs_kept = max(math.comb(len(self.shortlist), 2), 1)  # copies can leave one column
        selection = math.comb(self.n_screened, 2) / n_pairs_kept
        return replace(self.keeping(self.shortlist), n_searches=self.n_searches * selection)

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

    def in_all_rows(self, name: str) -> Column:
        """Return a column of the analyst's table, without the numbers that were set aside."""
        column = self.original[name]
        if column.kind != "number" or name not in self.table:
            return column
        renumbering = Renumbering(self.table_rows, self.original.n_rows)
        return replace(column, values=renumbering.values(self.table[name].values, np.nan))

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

    @cached_property
    def place(self) -> tuple[str, str] | None:
        """The names of the design's place, or else of the coordinates."""
        place = self.sampling.design.place
        return place if place and {*place} <= {*self.roles} else self.coordinates

    @cached_property
    def place_and_time(self) -> list[str]:
        """The columns that say where and when each row happened, if the rows are such events."""
        times = sorted(self.names_with_role(TIME), key=lambda own: own != self.sampling.design.time)
        are_events = self.place and times and not self.sampling.design.subject
        return [*(self.place or ()), times[0]] if are_events else []

    @cached_property
    def measures_without_the_place(self) -> list[str]:
        """The measurements. Longitude and latitude are among them only if there is no other."""
        names = self.names_with_role(MEASURE)
        return [name for name in names if name not in (self.coordinates or ())] or names

    @cached_property
    def battery(self) -> list[str]:
        """The largest set of ratings that offer the same answers, if it is a scale of many."""
        sharing = defaultdict(list)
        for name in self.names_with_role(RATING):
            sharing[self.categorical[name].levels].append(name)
        largest = max(sharing.values(), key=len, default=[])
        return largest if len(largest) >= _FEWEST_ITEMS else []
