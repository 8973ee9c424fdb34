"""A box's count over that which the totals predict, with a 95% interval."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.design import Sample
from outcrop.analyses.crosstab.subject_shares import SubjectShares
from outcrop.results.effect import Effect
from outcrop.statistics.contingency_table import NEGLIGIBLE, ContingencyTable
from outcrop.statistics.effects import n_for_interval
from outcrop.statistics.linearisation import Estimate

_Z = float(special.ndtri(0.975))
_BISECTIONS = 60


def lift_of(box: Box, table: ContingencyTable, sample: Sample | None, wording: str) -> Effect:
    """Estimate the ratio, with the interval of all ratios that a test at 5% would not reject."""
    lift = box.change(table) + 1
    down = float(table.row_masses[box.rows].sum())
    across = float(table.column_masses[box.columns].sum())
    is_plausible: Callable[[float], bool]
    if shares := SubjectShares.of(box, sample):
        is_plausible = partial(shares.admit, n_cases=table.total)
        greatest = shares.greatest_ratio
    else:
        is_plausible = _score_test(box, table, sample, down, across)
        greatest = 1 / (down * across)

    def limit_towards(outside: float) -> float:
        inside = lift
        if min(inside, outside) < 1 < max(inside, outside):
            inside, outside = (1, outside) if is_plausible(1) else (inside, 1)
        for _ in range(_BISECTIONS):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if is_plausible(middle) else (inside, middle)
        return inside

    return Effect(
        name="observed over expected",
        value=lift,
        interval=(limit_towards(0), limit_towards(greatest)),
        scale="ratio",
        wording=wording,
    )


def _score_test(
    box: Box, table: ContingencyTable, sample: Sample | None, down: float, across: float
) -> Callable[[float], bool]:
    """Return the test of whether a ratio is plausible, which takes the totals for estimates too.

    For independent cases it rejects 1 just when the box against the rest passes Pearson's test.
    """
    lift = box.change(table) + 1
    ratios = sorted([lift, 1]) if lift > 0 else [1]  # an empty box has no spread of its own
    sizes = [_effective_size(box, sample, own, down, across) if sample else 0 for own in ratios]
    if sample and sample.is_counted:
        sizes = [min(size, table.total) for size in sizes]
    # The design effect changes with the ratio that is tried, most of all among few subjects.
    reciprocals = [1 / (size or table.total) for size in sizes]

    def is_plausible(ratio: float) -> bool:
        excess = (lift - ratio) * down * across
        variance = _variance(ratio, down, across) * np.interp(ratio, ratios, reciprocals)
        return bool(excess**2 <= _Z**2 * variance)

    return is_plausible


def _variance(ratio: float, down: float, across: float) -> float:
    """Return the variance of one case's influence on the box's share less `ratio` times expected.

    It is that in a table with these margins, and with as near to this ratio as they allow.
    """
    both = min(max(ratio * down * across, down + across - 1, 0), down, across)
    shares = np.array([both, down - both, across - both])
    influences = np.array([1 - ratio * (down + across), -ratio * across, -ratio * down])
    return float(shares @ influences**2 - (shares @ influences) ** 2)


def _effective_size(box: Box, sample: Sample, ratio: float, down: float, across: float) -> float:
    """Count the independent cases that would test this ratio as precisely, or return 0."""
    in_rows, in_columns = sample.indicators(box)
    shares = sample.sampling.case_weights / sample.sampling.n_rows
    influences = in_rows * in_columns - ratio * (across * in_rows + down * in_columns)
    influences -= shares @ influences
    variance, degrees_of_freedom = sample.variance_of_total(shares * influences)
    if variance < NEGLIGIBLE:
        return 0
    n_effective = float(shares @ influences**2) / variance
    return n_for_interval(Estimate(ratio, variance**0.5, degrees_of_freedom, n_effective))
