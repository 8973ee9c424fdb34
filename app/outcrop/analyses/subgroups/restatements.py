"""Columns that only restate the outcome, on which a rule would be true and of no use."""

import numpy as np

from outcrop.declaration.inputs import Inputs
from outcrop.declaration.outcomes import Outcome
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.association import normal_scores
from outcrop.statistics.circularity import are_circular
from outcrop.table import Column, NumberColumn, QuantityColumn
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.building import as_categories

_ROWS_SAMPLED = 5_000
_FEWEST_ROWS = 20  # with fewer, columns agree by chance
_FEWEST_EVENTS = 5
_MOST_LEVELS = 20
# Correlations from which a column is a near copy. A yes or no that differs from a common outcome
# in one row of twenty has about 0.8. A real measurement can come closer, so it gets more room.
_OF_A_CATEGORY = 0.8
_OF_A_MEASUREMENT = 0.95
_OF_A_FILTER = 0.5  # a question that is asked only after the event may still often go unanswered


def leave_out_relatives(inputs: Inputs, outcome: Outcome) -> None:
    """Leave out the columns that lineage ties to the outcome or the follow-up."""
    for column in list(inputs.columns):
        for target in map(inputs.table.__getitem__, outcome.names):
            # Two forms of one measurement share their only source.
            sources = {*column.meta.derived_from, *target.meta.derived_from}
            are_forms = len(sources) == 1 and column.meta.derived_from == target.meta.derived_from
            if are_forms or are_circular(column, target):
                inputs.leave_out_column(column, f"tied to {target.title} by a computation")
                break


def leave_out_copies(inputs: Inputs, outcome: Outcome, progress: Progress) -> list[Column]:
    """Leave out the columns whose values give the outcome or the follow-up away, and list them."""
    sample = _sample(outcome)
    rows = np.flatnonzero(inputs.used)[sample]
    is_event = outcome.is_event[sample]
    targets = [inputs.table[name].take(rows) for name in outcome.names]
    scores = list(map(_scores, targets))

    def why(column: Column) -> str:
        column = column.take(rows)
        values = _scores(column)
        is_ordered = isinstance(column, QuantityColumn) or column.is_ordered
        if outcome.kind != "number":
            if _is_recorded_for_one_side(~np.isnan(values), is_event):
                return f"its missing cells restate {outcome.column.title}"
            if _gives_the_event(values, is_ordered, is_event):
                return f"restates {outcome.column.title}"
        for target, own in zip(targets, scores, strict=True):
            is_a_quantity = target is not targets[0] or outcome.kind == "number"
            if (is_a_quantity and _correlates(values, own)) or _is_a_recoding(values, own):
                return f"restates {target.title}"
        return ""

    reasons = zip(inputs.columns, map_in_threads(why, inputs.columns, progress), strict=True)
    copies = {column: reason for column, reason in reasons if reason}
    for column, reason in copies.items():
        inputs.leave_out_column(column, reason)
    return list(copies)


def _sample(outcome: Outcome) -> Integers:
    """Draw rows in random order, so that sorting plays no part, and enough to hold a rare event."""
    n_rows = len(outcome.values)
    rate = 0.5 if outcome.kind == "number" else float(outcome.values.mean())
    size = max(_ROWS_SAMPLED, round(100 / max(min(rate, 1 - rate), 1 / n_rows)))
    return np.random.default_rng(0).choice(n_rows, min(size, n_rows), replace=False)


def _scores(column: Column) -> Floats:
    """Return a column's normal scores, or the codes of its levels, with NaN where it is missing."""
    if isinstance(column, NumberColumn):
        return normal_scores(column.for_ranks())
    if isinstance(column, QuantityColumn):
        return normal_scores(column.as_numbers())
    codes = as_categories(column).values
    return np.where(codes < 0, np.nan, codes)


def _absolute_correlation(one: Floats | Mask, other: Floats | Mask) -> float:
    """Return the size of the correlation of two variables, or 0 if either is constant."""
    a, b = one - one.mean(), other - other.mean()
    return abs(float((a * b).sum())) / (float(np.sqrt((a * a).sum() * (b * b).sum())) or 1)


def _correlates(values: Floats, target: Floats) -> bool:
    is_known = ~np.isnan(values)
    if np.count_nonzero(is_known) < _FEWEST_ROWS:
        return False
    return _absolute_correlation(values[is_known], target[is_known]) >= _OF_A_MEASUREMENT


def _is_recorded_for_one_side(is_known: Mask, is_event: Mask) -> bool:
    """Say whether a column is filled in just where there is an event, or none, as a cause is."""
    if np.count_nonzero(is_known) < _FEWEST_EVENTS:
        return False
    is_one_sided = len(np.unique(is_event[is_known])) == 1
    least = _OF_A_FILTER if is_one_sided else _OF_A_CATEGORY
    return _absolute_correlation(is_known, is_event) >= least


def _gives_the_event(values: Floats, is_ordered: bool, is_event: Mask) -> bool:
    """Say whether one cut of a measurement, or the levels of a category, tell the events."""
    is_known = ~np.isnan(values)
    n_rows = np.count_nonzero(is_known)
    n_events = np.count_nonzero(is_event & is_known)
    if n_rows < _FEWEST_ROWS or min(n_events, n_rows - n_events) < _FEWEST_EVENTS:
        return False
    levels = np.unique(values[is_known], return_inverse=True)[1]
    sizes = np.bincount(levels)
    excess = np.bincount(levels, is_event[is_known]) - sizes * n_events / n_rows
    scatter = n_events * (1 - n_events / n_rows)
    if is_ordered and len(sizes) > 2:
        below = sizes.cumsum()[:-1]
        between = excess.cumsum()[:-1] ** 2 / (below * (1 - below / n_rows))
        return bool(between.max() >= _OF_A_MEASUREMENT**2 * scatter)
    if len(sizes) > n_rows / 4:
        return False
    within = (scatter - (excess**2 / sizes).sum()) / (n_rows - len(sizes))
    return bool(1 - within / (scatter / (n_rows - 1)) >= _OF_A_CATEGORY**2)  # adjusted R²


def _is_a_recoding(values: Floats, target: Floats) -> bool:
    """Say whether a column of few values is a function of the target, as its bands would be.

    In the target's order such a column hardly ever changes. This is Chatterjee's (2021) idea.
    """
    in_order = values[np.argsort(target, kind="stable")]
    in_order = in_order[~np.isnan(in_order)]
    sizes = np.unique(in_order, return_counts=True)[1]
    n_rows = len(in_order)
    if n_rows < _FEWEST_ROWS or not 2 <= len(sizes) <= _MOST_LEVELS:
        return False
    if len(np.unique(target[~np.isnan(values)])) < 2:
        return False
    by_chance = n_rows - float(sizes @ sizes) / n_rows
    n_changes = int(np.count_nonzero(in_order[1:] != in_order[:-1])) - (len(sizes) - 1)
    return by_chance >= _FEWEST_ROWS / 2 and n_changes <= (1 - _OF_A_MEASUREMENT**2) * by_chance
