"""The rows in a box, against the number that independent columns would put there."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from core_cy.binomial import log_binomial_tails
from outcrop import phrases
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.statistics.effects import observed_over_expected
from outcrop.statistics.inference import fisher_exact
from outcrop.statistics.rules.terms import Rule, Source, Term, Values, is_known
from outcrop.table.arrays import Integers, Mask

_MOST_WORDS_OF_A_RULE = 10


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


def finding_of_box(
    rule: Rule, rows: Integers, counts: BoxCounts, n_rows: int, evidence: Evidence
) -> Finding:
    """Describe a dense box, which holds `rows` of the `n_rows` in a table."""
    return Finding(
        kind="region",
        headline=f"Often together: {rule.briefly(_MOST_WORDS_OF_A_RULE)}",
        statement=f"{phrases.rows_of(len(rows), n_rows)} have {rule}: "
        f"{phrases.multiple(counts.ratio)} times as many as if these columns were unrelated.",
        rows=rows,
        columns=rule.columns,
        effect=observed_over_expected(counts.observed, counts.expected, counts.n_rows),
        evidence=evidence,
        selector=rule,
    )
