"""Holding rows out, and counting a box among them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core_cy.binomial import log_binomial_tails
from outcrop.analyses.regions.boxes.binning import is_known
from outcrop.statistics.inference import fisher_exact
from outcrop.statistics.repeats import n_sharing, repeating_rows
from outcrop.statistics.rules.terms import Rule, Source, Term, Values
from outcrop.table import Column
from outcrop.table.arrays import Integers, Mask

_RAREST_COINCIDENCE = 0.01


@dataclass(frozen=True)
class Tally:
    """Among the rows that have a value in all of a box's columns."""

    n_rows: int
    n_meeting: list[int]
    """Each term."""
    observed: int

    @classmethod
    def of(cls, terms: Sequence[Term], values: Mapping[Source, Values], among: Mask) -> "Tally":
        among = among & np.all([is_known(values[term.source]) for term in terms], axis=0)
        meets = [among & term.covers(values[term.source]) for term in terms]
        counts = [int(np.count_nonzero(rows)) for rows in (among, np.all(meets, axis=0), *meets)]
        return cls(counts[0], counts[2:], counts[1])

    @property
    def expected(self) -> float:
        return self.n_rows * math.prod(count / max(self.n_rows, 1) for count in self.n_meeting)

    @property
    def ratio(self) -> float:
        return self.observed / self.expected if self.observed else 0

    @property
    def p_value(self) -> float:
        """Exact for two terms. For more it is cautious, as it lets the terms' own counts vary."""
        if self.observed <= self.expected:
            return 1
        if len(self.n_meeting) == 2:
            return fisher_exact(self.n_rows, self.n_meeting[0], self.n_meeting[1], self.observed)
        share = np.array([self.expected / self.n_rows])
        return math.exp(log_binomial_tails(np.array([self.observed]), self.n_rows, share)[0])


def repeated_records(columns: Sequence[Column]) -> Integers:
    """The rows that repeat an earlier one, where chance would not. A record that is both searched
    and held out would confirm itself."""
    n_rows, repeats = len(columns[0]), repeating_rows(columns)
    matches = np.full(len(repeats), float(n_rows))
    for column in columns if len(repeats) else []:
        matches *= (n_sharing(column.values, repeats) - 1) / n_rows
    return repeats[matches < _RAREST_COINCIDENCE]


@dataclass(frozen=True, eq=False)
class Found:
    rule: Rule
    rows: Integers
    tally: Tally
    held_out: Tally
    p_value: float
