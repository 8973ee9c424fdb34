"""The rows in a box, against the number that independent columns would put there."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from core_cy.binomial import log_binomial_tails
from outcrop import phrases
from outcrop.results.effect import Effect
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.sampling import Sampling
from outcrop.statistics.association import overlap_p_value
from outcrop.statistics.effects import n_for_interval, observed_over_expected
from outcrop.statistics.inference import bonferroni, fisher_exact
from outcrop.statistics.linearisation import weighted_mean
from outcrop.statistics.rules.terms import Rule, Source, Term, Values, is_known
from outcrop.table.arrays import Integers, Mask

_MOST_WORDS_OF_A_RULE = 10


@dataclass(frozen=True, eq=False)
class _RowsUnderDesign:
    """The rows behind a box's counts, which a test or an interval under a design needs."""

    meets: Mask
    """(n_terms, n_rows): whether each row meets each term."""
    sampling: Sampling


@dataclass(frozen=True)
class BoxCounts:
    """The observed and the marginal counts of a box, among rows with a value in all its columns.

    With case weights, each count is a sum of weights whose mean is 1.
    """

    n_rows: int
    n_meeting: list[float]
    """For each term, the number of rows that meet it."""
    observed: float
    """The number of rows that meet every term."""
    rows: _RowsUnderDesign | None = field(default=None, compare=False)
    """None for a simple sample, for which the counts are enough."""

    @classmethod
    def of(
        cls,
        terms: Sequence[Term],
        values: Mapping[Source, Values],
        among: Mask,
        sampling: Sampling | None = None,
    ) -> "BoxCounts":
        """Count the rows that meet each term and all of them, within the (n_rows,) mask `among`."""
        among = known_rows(terms, values, among)
        n_rows = int(np.count_nonzero(among))
        meets = np.array([among & term.covers(values[term.source]) for term in terms])
        if sampling is None or sampling.is_simple or not n_rows:
            counts = [int(np.count_nonzero(rows)) for rows in (meets.all(axis=0), *meets)]
            return cls(n_rows, n_meeting=list(counts[1:]), observed=counts[0])
        meets = meets[:, among]
        sampling = sampling.take(among)
        sums = [float(sampling.case_weights[rows].sum()) for rows in (meets.all(axis=0), *meets)]
        return cls(n_rows, sums[1:], observed=sums[0], rows=_RowsUnderDesign(meets, sampling))

    @property
    def expected(self) -> float:
        """The count that the box would have if its columns were independent."""
        return self.n_rows * math.prod(count / max(self.n_rows, 1) for count in self.n_meeting)

    @property
    def ratio(self) -> float:
        """The lift: the observed count over the expected one."""
        return self.observed / self.expected if self.observed else 0

    @property
    def p_value(self) -> float:
        """The upper tail of the observed count, uncorrected.

        Two terms get Fisher's exact test. More get the binomial test, which is conservative, as it
        lets the terms' own counts vary. Under a design, some term must also overlap the rest of the
        box by the design's test, and the larger p-value counts.
        """
        if self.observed <= self.expected:
            return 1
        if self.rows is None:
            return self._usual_p_value()
        meets = self.rows.meets
        sampling = self.rows.sampling
        overlaps = [
            overlap_p_value(meets[term], np.logical_and.reduce(np.delete(meets, term, 0)), sampling)
            for term in splits_of(len(meets))
        ]
        return max(self._usual_p_value(), bonferroni(min(overlaps), len(overlaps)))

    def _usual_p_value(self) -> float:
        observed = round(self.observed)
        if len(self.n_meeting) == 2:
            one, other = map(round, self.n_meeting)
            return fisher_exact(self.n_rows, one, other, observed)
        if observed <= self.expected:
            return 1
        share = np.array([self.expected / self.n_rows])
        return math.exp(log_binomial_tails(np.array([observed]), self.n_rows, share)[0])

    def effect(self, lift: float = 1) -> Effect:
        """Estimate the count as a multiple of the expected one, which `lift` multiplies."""
        scale = 1.0
        if self.rows is not None:
            is_inside = np.logical_and.reduce(self.rows.meets).astype(float)
            scale = n_for_interval(weighted_mean(is_inside, self.rows.sampling)) / self.n_rows
        return observed_over_expected(
            scale * self.observed, scale * lift * self.expected, scale * self.n_rows
        )


def known_rows(terms: Sequence[Term], values: Mapping[Source, Values], among: Mask) -> Mask:
    """Mark those of some rows that have a value for every term."""
    return np.asarray(among & np.all([is_known(values[term.source]) for term in terms], axis=0))


def splits_of(n_terms: int) -> range:
    """List the terms to test against the rest of a box. Of two, either gives the same test."""
    return range(n_terms if n_terms > 2 else 1)


def finding_of_box(
    rule: Rule,
    rows: Integers,
    counts: BoxCounts,
    n_rows: int,
    evidence: Evidence,
    *,
    lift: float | None = None,
) -> Finding:
    """Describe a dense box, which holds `rows` of the `n_rows` in a table.

    With `lift`, it is compared with the columns' correlations, which give so many times as many
    rows as unrelated columns do.
    """
    effect = counts.effect(lift or 1)
    baseline = (
        "these columns' correlations would give" if lift else "if these columns were unrelated"
    )
    size = phrases.rows_of(len(rows), n_rows)
    if counts.rows and counts.rows.sampling.weights is not None:
        size = phrases.weighted_rows(len(rows), counts.observed / n_rows)
    ratio = phrases.multiple(effect.value)
    return Finding(
        kind="region",
        headline=f"Often together: {rule.briefly(_MOST_WORDS_OF_A_RULE)}",
        statement=f"{size} have {rule}: {ratio} times as many as {baseline}.",
        rows=rows,
        columns=rule.columns,
        effect=effect,
        evidence=evidence,
        selector=rule,
    )
