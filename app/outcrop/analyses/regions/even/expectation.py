"""Which dense events are more than the columns' own shapes and correlations give."""

import numpy as np

from outcrop.analyses.regions import verdicts
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.analyses.regions.valleys import is_part, separate_groups
from outcrop.results.evidence import Evidence
from outcrop.statistics.copula import ALLOWANCE, polychoric_correlations, quantile_bins
from outcrop.statistics.inference import bonferroni, evidence_of, is_significant
from outcrop.statistics.normal_boxes import (
    box_probabilities,
    normal_quantiles,
    positive_definite,
    richtmyer_points,
)
from outcrop.statistics.sorted_column import SortedColumn
from outcrop.table.arrays import Floats

_ROWS_SAMPLED = 20_000
_POINTS_IN_ALL = 200_000
# A column is level if its distribution is never this far from an even one. A bell's is 0.15 to
# 0.3 away, and a clump of 5% of the rows moves an even one by under 0.05.
_MOST_UNEVENNESS = 0.08
_FEWEST_VALUES = 20  # a few answers with about equal counts are no even spread
_MOST_SPACE = 0.2  # events that fill more of it are the shape of the whole
_MOST_EXPLAINED = 0.5


def unexpected_events(
    partitioned: PartitionedRows, significance: float, n_groups: int
) -> dict[int, Evidence]:
    """Map the events that pass against the copula, or lie in a separate group, to that evidence."""
    discovery = partitioned.discovery
    if not len(discovery.dense):
        return {}
    correlations = _correlations(partitioned)
    if _has_an_even_background(partitioned, correlations):
        p_values = bonferroni(partitioned.p_values, n_groups).tolist()
        passed = (evidence_of(p, significance, subject="The density") for p in p_values)
        return {event: own for event, own in enumerate(passed) if own.has_passed}

    shares = ALLOWANCE * _probabilities(*_quantiles_of_sides(partitioned), correlations)
    tails = partitioned.effective_counts.upper_tails(shares)
    p_values = bonferroni(tails, len(discovery.leaves) * n_groups).tolist()
    found = {
        event: evidence_of(p_value, significance, if_confirmed=verdicts.BEYOND)
        for event, p_value in enumerate(p_values)
        if is_significant(p_value, significance)
    }
    values = [column.values for column in partitioned.columns]
    for group in separate_groups(values, partitioned.sampling, significance, n_groups):
        evidence = evidence_of(group.p_value, significance, if_confirmed=verdicts.APART)
        sizes = discovery.dense.cells.counts
        inside = discovery.counts_in_events(group.is_member) / sizes
        for event in np.flatnonzero(is_part(inside) & (sizes >= group.fewest_rows)).tolist():
            found.setdefault(event, evidence)
    return found


def _correlations(partitioned: PartitionedRows) -> Floats:
    sample = slice(None, None, len(partitioned.table_rows) // _ROWS_SAMPLED + 1)
    bins = [quantile_bins(column.values[sample]) for column in partitioned.columns]
    weights = partitioned.sampling.case_weights[sample]
    return positive_definite(polychoric_correlations(bins, weights))


def _probabilities(lower: Floats, upper: Floats, correlations: Floats) -> Floats:
    """Return the copula's probability of boxes whose sides are at these cumulative shares."""
    n_points = min(max(_POINTS_IN_ALL // len(lower), 16), 512)
    return box_probabilities(
        normal_quantiles(lower), normal_quantiles(upper), correlations, richtmyer_points(n_points)
    )


def _quantiles_of_sides(partitioned: PartitionedRows) -> tuple[Floats, Floats]:
    """Return the share of the rows up to each event's lower and upper sides, in each column."""
    cells = partitioned.discovery.dense.cells
    sides = np.array([cells.lower, cells.upper])
    for k, column in enumerate(partitioned.columns):
        sides[:, :, k] = _shares_up_to(sides[:, :, k], column, partitioned.sampling.weights)
    return sides[0], sides[1]


def _shares_up_to(limits: Floats, column: SortedColumn, weights: Floats | None) -> Floats:
    distinct, inverse = np.unique(limits, return_inverse=True)  # neighbouring cells share sides
    ranks = np.searchsorted(column.values, distinct, "right", sorter=column.order)[inverse]
    below = ranks if weights is None else np.r_[0, weights[column.order].cumsum()][ranks]
    return np.asarray(below / len(column.values))


def _has_an_even_background(partitioned: PartitionedRows, correlations: Floats) -> bool:
    """Say whether the rows are evenly spread but for the events, which correlations do not give.

    An even spread is then the columns' own shape. Their margins would absorb part of each event.
    """
    discovery = partitioned.discovery
    events = discovery.dense
    if events.shares.sum() > _MOST_SPACE:
        return False
    [least], [greatest] = discovery.root.lower, discovery.root.upper
    even = np.linspace(0, 1, 101)
    for column, low, high in zip(partitioned.columns, least, greatest, strict=True):
        shares = _shares_up_to(low + even * (high - low), column, partitioned.sampling.weights)
        if abs(shares - even).max() > _MOST_UNEVENNESS or len(np.unique(shares)) < _FEWEST_VALUES:
            return False
    lower, upper = (np.array([events.cells.lower, events.cells.upper]) - least) / (greatest - least)
    explained = _probabilities(lower, upper, correlations).sum() - events.shares.sum()
    excess = events.masses.sum() / len(discovery.rows) - events.shares.sum()
    return bool(explained < _MOST_EXPLAINED * excess)
