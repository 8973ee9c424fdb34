"""Whether a box in a crosstab is more than chance."""

import math

import numpy as np

from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.crossing import Crossing
from outcrop.analyses.crosstab.design import Sample
from outcrop.analyses.crosstab.subject_shares import SubjectShares
from outcrop.results.effect import Effect
from outcrop.results.evidence import UNTESTED, Evidence
from outcrop.sampling.wording import counted_subjects
from outcrop.statistics.association import association_p_values
from outcrop.statistics.contingency_table import ContingencyTable
from outcrop.statistics.inference import bonferroni, evidence_of, log_hypergeometric_tail

# A cell that expects fewer subjects than this is often so empty that it seems to have no variance.
_FEWEST_EXPECTED = 10
_LEVEL_OF_INTERVALS = 0.05


def evidence_for(box: Box, crossing: Crossing, significance: float) -> Evidence:
    """Test a box, unless the cells are amounts or one side was made from the other."""
    if not crossing.are_counts:
        return UNTESTED
    if crossing.circularity:
        verdict = f"It is not tested, because {crossing.circularity}"
        return Evidence(standing="described", verdict=verdict)
    table = crossing.contingency_table
    if (sample := crossing.sample) is None:
        p_value = box_p_value(box, table)
    else:
        n_cases = table.total if sample.is_counted else sample.effective_size(box, by_subject=False)
        p_value = _p_value_under_design(box, table, sample, n_cases)
    subject = "It"
    if sample and SubjectShares.of(box, sample):
        subjects = counted_subjects(sample.sampling.n_subjects, sample.sampling)
        subject = f"By a t test on the shares in {subjects}, it"
    return evidence_of(bonferroni(p_value, crossing.n_tried), significance, subject=subject)


def agreeing_with(effect: Effect | None, evidence: Evidence, significance: float) -> Evidence:
    """Take back a confirmation that the interval shown beside it would contradict."""
    if effect is None or significance > _LEVEL_OF_INTERVALS:
        return evidence
    low, high = effect.interval
    return (
        evidence.withheld("the interval for its size includes 1") if low <= 1 <= high else evidence
    )


def box_p_value(box: Box, table: ContingencyTable) -> float:
    """Test the box against the rest by Fisher's exact test, corrected for every possible box."""
    return _corrected(_log_fisher(box, table, table.total), box, table)


def _p_value_under_design(
    box: Box, table: ContingencyTable, sample: Sample, n_cases: float
) -> float:
    """Take the larger p-value of Fisher's test on `n_cases`, and of the test for the design."""
    if sample.has_many_subjects:
        n_by_subject = sample.effective_size(box, by_subject=True)
        if n_by_subject * _least_expected_share(box, table) < _FEWEST_EXPECTED:
            n_cases = min(n_cases, n_by_subject)
    exact = _corrected(_log_fisher(box, table, n_cases), box, table)
    if exact == 1:
        return 1
    indicators = sample.indicators(box)
    [[p_value]] = association_p_values(indicators[:1], indicators[1:], sample.sampling)
    return max(exact, _corrected(math.log(p_value), box, table)) if p_value else exact


def _margins(box: Box, table: ContingencyTable) -> tuple[float, float]:
    return table.row_masses[box.rows].sum(), table.column_masses[box.columns].sum()


def _least_expected_share(box: Box, table: ContingencyTable) -> float:
    """Return the least of the four shares expected in the table of the box against the rest."""
    return math.prod(min(mass, 1 - mass) for mass in _margins(box, table))


def _log_fisher(box: Box, table: ContingencyTable, n_cases: float) -> float:
    """Return the log of Fisher's doubled tail, for so many cases with the table's shares."""
    inside = box.observed(table) / table.total
    down, across = _margins(box, table)
    shares = np.array([inside, down - inside, across - inside, 1 - down - across + inside])
    both, rows_only, columns_only, neither = map(round, (n_cases * shares).tolist())
    if box.intensity < 0:
        both, rows_only, columns_only, neither = rows_only, both, neither, columns_only
    total = both + rows_only + columns_only + neither
    tail = log_hypergeometric_tail(total, both + rows_only, both + columns_only, both)
    return math.log(2) + tail


def _corrected(log_p: float, box: Box, table: ContingencyTable) -> float:
    """Correct the log of a p-value for every possible box, and return the p-value.

    The correction is a weighted Bonferroni's: the level is shared equally among the sizes of box,
    and then among the boxes of a size.
    """
    for members, masses in [(box.rows, table.row_masses), (box.columns, table.column_masses)]:
        log_p += _log_bonferroni_factor(int((masses[members] > 0).sum()), int((masses > 0).sum()))
    return math.exp(min(log_p, 0))


def _log_bonferroni_factor(size: int, n_all: int) -> float:
    """Count the sets of this size, times the sizes. A set and its complement make the same test."""
    n_sets = math.comb(n_all, size) // (2 if 2 * size == n_all else 1)
    return math.log(n_sets * (n_all // 2))
