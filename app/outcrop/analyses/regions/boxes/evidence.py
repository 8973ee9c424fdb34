"""Counting the rows in a box, and testing that count against independence."""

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
class BoxCounts:
    """The observed and the marginal counts of a box, among rows with a value in all its columns."""

    n_rows: int
    n_meeting: list[int]
    """For each term, the number of rows that meet it."""
    observed: int
    """The number of rows that meet every term."""

    @classmethod
    def of(cls, terms: Sequence[Term], values: Mapping[Source, Values], among: Mask) -> "BoxCounts":
        """Count the rows that meet each term and all of them, within the (n_rows,) mask `among`."""
        among = among & np.all([is_known(values[term.source]) for term in terms], axis=0)
        meets = [among & term.covers(values[term.source]) for term in terms]
        counts = [int(np.count_nonzero(rows)) for rows in (among, np.all(meets, axis=0), *meets)]
        return cls(n_rows=counts[0], n_meeting=counts[2:], observed=counts[1])

    @property
    def expected(self) -> float:
        """Return the count that the box would have if its columns were independent."""
        return self.n_rows * math.prod(count / max(self.n_rows, 1) for count in self.n_meeting)

    @property
    def ratio(self) -> float:
        """Return the lift: the observed count over the expected one."""
        return self.observed / self.expected if self.observed else 0

    @property
    def p_value(self) -> float:
        """Return the upper tail of the observed count, uncorrected.

        Two terms get Fisher's exact test. More get the binomial test, which is conservative, as it
        lets the terms' own counts vary.
        """
        if self.observed <= self.expected:
            return 1
        if len(self.n_meeting) == 2:
            return fisher_exact(self.n_rows, self.n_meeting[0], self.n_meeting[1], self.observed)
        share = np.array([self.expected / self.n_rows])
        return math.exp(log_binomial_tails(np.array([self.observed]), self.n_rows, share)[0])


def repeated_records(columns: Sequence[Column]) -> Integers:
    """Return the rows that repeat an earlier one, where chance would not explain that.

    A record that is both searched and held out would confirm itself.
    """
    n_rows = len(columns[0])
    repeats = repeating_rows(columns)
    expected_matches = np.full(len(repeats), float(n_rows))
    if len(repeats):
        for column in columns:
            expected_matches *= (n_sharing(column.values, repeats) - 1) / n_rows
    return repeats[expected_matches < _RAREST_COINCIDENCE]


@dataclass(frozen=True, eq=False)
class ConfirmedBox:
    """A box that passed its test on the held-out rows."""

    rule: Rule
    rows: Integers
    tally: BoxCounts
    """Its counts among all the rows in use."""
    held_out: BoxCounts
    p_value: float
    """It comes from the held-out rows, and is Bonferroni-corrected for the number of boxes."""
