"""The test for rows that depend on one another: whether a group differs in any one column.

Halving such rows leaves few subjects or blocks to test on, and a rule for a slow series can hold
on them by chance. So every column is tested on all the rows, with a correction for their number.
"""

from collections.abc import Mapping
from itertools import product

import numpy as np
from scipy import special

from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.association import association_p_values, normal_scores, trend_p_value
from outcrop.statistics.cycles import cycle_p_value
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rules.terms import MOST_LABELS_TOLD, Labels, Source, Values, is_known
from outcrop.table.arrays import Floats, Mask

# A group mostly lies higher or lower, so that gets this share of a column's risk of error. The
# rest is for a group that lies in the middle, or has more missing cells.
_SHARE_FOR_LOCATION = 0.8
_MOST_ROWS = 50_000  # the time grows with the rows, the groups and the columns


def columns_p_values(
    values: Mapping[Source, Values],
    are_members: list[Mask],
    sampling: Sampling,
    rng: np.random.Generator,
    progress: Progress,
) -> Floats:
    """Test each group against the rest in each column, and return (n_groups, n_columns) p-values.

    They are two-sided, and corrected for the columns but not for the groups.
    """
    rows = np.arange(sampling.n_rows)
    if len(rows) > _MOST_ROWS:
        rows = np.sort(rng.choice(rows, _MOST_ROWS, replace=False))
        sampling = sampling.take(rows)
    groups = np.array([is_member[rows] for is_member in are_members], dtype=float)
    p_values = []
    for source, own in values.items():
        progress.check()
        p_values.append(_column_p_values(source, own[rows], groups, sampling))
    return bonferroni(np.column_stack(p_values), len(values))


def _column_p_values(source: Source, values: Values, groups: Floats, sampling: Sampling) -> Floats:
    """Test (n_groups, n_rows) indicators against one column, and return (n_groups,) p-values."""
    if sampling.is_a_series and source.name == sampling.design.time:
        return np.array([trend_p_value(group, sampling) for group in groups])
    location, others = _scores(source, values)
    p_values = _best_p_values(groups, location, sampling)
    if not others:
        return p_values
    of_others = _best_p_values(groups, others, sampling)
    return np.minimum(p_values / _SHARE_FOR_LOCATION, of_others / (1 - _SHARE_FOR_LOCATION))


def _scores(source: Source, values: Values) -> tuple[list[Floats], list[Floats]]:
    """Return a column's scores for location, and those for its spread and its missing cells."""
    known = is_known(values)
    others = [] if known.all() else [known.astype(float)]
    if isinstance(source, Labels) and not source.is_ordered:
        counts = np.bincount(values[known])
        commonest = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        levels = commonest[: 1 if len(commonest) == 2 else MOST_LABELS_TOLD]
        return [np.where(known, values == level, np.nan) for level in levels], others
    scores = normal_scores(np.where(known, values, np.nan))
    if len(np.unique(values[known])) > 2:
        others.append(abs(scores))
    return [scores], others


def _best_p_values(groups: Floats, scores: list[Floats], sampling: Sampling) -> Floats:
    """Return each group's least p-value over some scores, corrected for their number."""
    if not scores:
        return np.ones(len(groups))
    stacked = np.array(scores)
    under_design = association_p_values(groups, stacked, sampling)
    if sampling.is_a_series and sampling.places is None:
        for (g, group), (k, own) in product(enumerate(groups), enumerate(scores)):
            if (of_a_cycle := cycle_p_value(group[None], own, sampling)) is not None:
                under_design[g, k] = bonferroni(min(under_design[g, k], of_a_cycle), 2)
    usual = np.column_stack([_correlation_p_values(groups, own, sampling) for own in scores])
    least: Floats = np.maximum(under_design, usual).min(axis=1)
    return bonferroni(least, len(scores))


def _correlation_p_values(groups: Floats, scores: Floats, sampling: Sampling) -> Floats:
    """Apply the usual test of a correlation, which guards against rare levels that never meet."""
    known = ~np.isnan(scores)
    if not known.any():
        return np.ones(len(groups))
    weights = sampling.case_weights[known] / sampling.case_weights[known].sum()
    one = groups[:, known] - (groups[:, known] @ weights)[:, None]
    other = scores[known] - scores[known] @ weights
    variances = np.maximum((one**2 @ weights) * (other**2 @ weights), 1e-20)
    z = abs(one @ (other * weights)) * np.sqrt((known.sum() - 1) / variances)
    return np.asarray(2 * special.ndtr(-z))
