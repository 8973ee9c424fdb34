"""Crossing two columns of a table that has a row for each case."""

from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.crossing import Crossing, Side, are_whole, with_rarest_merged
from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.errors import OutcropError
from outcrop.sampling import Sampling
from outcrop.statistics.circularity import are_circular
from outcrop.statistics.contingency_table import ContingencyTable, sum_by_group
from outcrop.statistics.rules.terms import Labels, Quantity
from outcrop.table import Column, NumberColumn, QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.building import as_categories
from outcrop.table.design import PART_NAMES
from outcrop.table.identifiers import is_identifier
from outcrop.table.measurement import numbers_of
from outcrop.table.quality import names_a_total
from outcrop.table.wording import notices_on_values

_MOST_VALUES = 25
_N_RANGES = 5
_MOST_CANDIDATES = 40
_ROWS_FOR_CHOOSING = 50_000


def cross_cases(inputs: Inputs, weights_name: str | None) -> Crossing:
    """Cross-tabulate two of the columns: the most closely related, if there are more."""
    weights_name, notices = _column_of_weights(inputs, weights_name)
    _leave_out_unsuitable(inputs)
    weights = _weights(inputs, weights_name)
    n_tried = _keep_the_closest_pair(inputs, weights * inputs.sampling.case_weights)
    if n_tried > 1:
        titles = [column.title for column in inputs.columns]
        notices.append(
            f"Of {n_tried:,} pairs of columns, {phrases.listed(titles)} are the most "
            "closely related. The p-values allow for that choice."
        )
    inputs.keep_complete_rows()
    if weights_name:
        inputs.leave_out_rows(_are_totals(inputs), "totals")

    rows, row_notices = _side(inputs.columns[0], inputs, weights)
    columns, column_notices = _side(inputs.columns[1], inputs, weights)
    notices += [*row_notices, *column_notices]
    assert rows.of_row is not None
    assert columns.of_row is not None
    counts = weights[inputs.used]
    sampling = inputs.sampling_in_use()
    contingency_table = _cross_tabulate(
        rows.of_row[inputs.used], columns.of_row[inputs.used], counts * sampling.case_weights
    )
    if weights_name and np.count_nonzero(contingency_table.cells) == inputs.n_used:
        # A list of the cells is a ready-made table, whose rows are no subjects or series.
        inputs.sampling = replace(inputs.sampling, subjects=None, times=None, places=None)
        sampling = inputs.sampling_in_use()
    are_counts = are_whole(counts)
    if weights_name:
        column = inputs.table[weights_name].take(inputs.used)
        notices += _notices_of_weights(column, are_counts, sampling)
    return Crossing(
        rows=rows,
        columns=columns,
        contingency_table=contingency_table,
        are_counts=are_counts,
        notices=notices,
        n_tried=n_tried,
        weighed_by=weights_name,
        sampling=None if sampling.is_simple else _with_counts(sampling, counts),
        has_case_weights=sampling.weights is not None,
        circularity=_circularity(*inputs.columns),
    )


def _column_of_weights(inputs: Inputs, chosen: str | None) -> tuple[str | None, list[str]]:
    """Return the column that says how much each row counts, with a notice if it was inferred."""
    case_weights = inputs.sampling.design.case_weights
    if chosen == case_weights:  # they apply once, and never as counts
        chosen = None
    if case_weights in inputs.names and len(inputs.columns) > 2:
        inputs.leave_out_column(inputs.table[str(case_weights)], PART_NAMES["case_weights"])
    if chosen is None and (listed := _take_listed_counts(inputs)):
        notice = f"Each pair is listed once, so {listed.title} was taken as its weight."
        return listed.name, [notice]
    return chosen, []


def _notices_of_weights(column: Column, are_counts: bool, sampling: Sampling) -> list[str]:
    case = "a separate case" if sampling.is_simple else "a case"
    as_counts = [f"The tests take each unit of {column.title} for {case}."] if are_counts else []
    return [*as_counts, *notices_on_values([column])]


def _with_counts(sampling: Sampling, counts: Floats) -> Sampling:
    return replace(sampling, weights=counts * sampling.case_weights).normalised()


def _circularity(one: Column, other: Column) -> str:
    if not are_circular(one, other):
        return ""
    for made, source in [(one, other), (other, one)]:
        if source.name in made.meta.made_from:
            return f"{made.title} was made from {source.title}"
    return f"{one.title} and {other.title} were made from the same columns"


def _take_listed_counts(inputs: Inputs) -> Column | None:
    """Set aside the column of counts, if the table is a crosstab with a row for each cell."""
    design = inputs.sampling.design
    columns = inputs.columns
    if design.is_detected and not inputs.were_chosen:  # one side may have passed for the subject
        columns = [c for c in inputs.table.columns if c in columns or c.name == design.subject]
    if listed := _listed_counts(columns):
        inputs.keep_columns(columns, "")
        inputs.leave_out_column(listed, "the weights")
    return listed


def _listed_counts(columns: list[Column]) -> Column | None:
    numbers = [column for column in columns if column.kind == "number"]
    if len(columns) != 3 or len(numbers) != 1 or (numbers[0].values < 0).any():
        return None
    first, second = (as_categories(c) for c in columns if c.kind != "number")
    pairs = first.values.astype(np.int64) * (len(second.levels) + 1) + second.values
    both_repeat = max(len(first.levels), len(second.levels)) < len(pairs)
    return numbers[0] if both_repeat and len(np.unique(pairs)) == len(pairs) else None


def _leave_out_unsuitable(inputs: Inputs) -> None:
    is_a_chosen_pair = inputs.were_chosen and len(inputs.columns) <= 2
    for column in list(inputs.columns):
        if reason := why_useless(column):
            inputs.leave_out_column(column, "a single category" if reason == "constant" else reason)
        elif not is_a_chosen_pair and is_identifier(column):
            inputs.leave_out_column(column, "an identifier")
        elif not inputs.were_chosen and column.kind == "text":
            inputs.leave_out_column(column, "text")
    if len(inputs.columns) < 2:
        raise OutcropError(
            "Crosstab needs two columns with at least two categories each, or a ready table of "
            f"counts. {' '.join(inputs.notices())}".rstrip()
        )


def _weights(inputs: Inputs, name: str | None) -> Floats:
    if name is None:
        return np.ones(inputs.table.n_rows)
    column = inputs.table[name]
    if column.kind != "number":
        kind = phrases.KINDS[column.kind]
        raise OutcropError(f"Weights must be numbers, but {phrases.quoted(name)} holds {kind}.")
    weights = numbers_of(column, "number")
    bad = np.flatnonzero((weights < 0) | (weights > 1e300))
    if len(bad):
        raise OutcropError(
            f"Weights cannot be negative or infinite, but {phrases.quoted(name)} is "
            f"{column.format_cell(int(bad[0]))} in row {bad[0] + 1:,}. "
            "Correct or exclude such rows."
        )
    inputs.leave_out_rows(column.missing(), f"no {column.title}")
    inputs.leave_out_rows(weights == 0, f"a {column.title} of zero")
    if not inputs.used.any():
        raise OutcropError(f"No row has a weight above zero in {phrases.quoted(name)}.")
    return weights


def _are_totals(inputs: Inputs) -> Mask:
    is_total = np.zeros(inputs.table.n_rows, dtype=bool)
    for column in inputs.columns:
        if not isinstance(column, QuantityColumn):
            labels = as_categories(column)
            is_total |= np.array([*map(names_a_total, labels.levels), False])[labels.values]
    return is_total


def _keep_the_closest_pair(inputs: Inputs, weights: Floats) -> int:
    """Keep the most closely related pair of columns, and return how many pairs were compared.

    Columns that must be cut into ranges are a last resort, unless the analyst chose them.
    """
    if len(inputs.columns) == 2:
        return 1
    rows = np.flatnonzero(inputs.used)
    rows = rows[:: len(rows) // _ROWS_FOR_CHOOSING + 1]
    sides = {column: _categories_of(column.take(rows)) for column in inputs.columns[:500]}
    if not inputs.were_chosen:
        named = {column: side for column, side in sides.items() if side.edges is None}
        sides = named if len(named) >= 2 else sides
    pairs = list(combinations(list(sides)[:_MOST_CANDIDATES], 2))
    pairs = [pair for pair in pairs if not are_circular(*pair)] or pairs
    best = max(pairs, key=lambda pair: _association(sides[pair[0]], sides[pair[1]], weights[rows]))
    inputs.keep_columns(best, "not in the closest pair")
    return len(pairs)


def _association(first: Side, second: Side, weights: Floats) -> float:
    """Return Cramér's V squared, less what chance gives it.

    It is very low if one side determines the other, as two codings of one thing are no discovery.
    """
    assert first.of_row is not None
    assert second.of_row is not None
    known = (first.of_row >= 0) & (second.of_row >= 0)
    if not known.any() or len(first.names) * len(second.names) > 1_000_000:
        return -np.inf
    table = _cross_tabulate(first.of_row[known], second.of_row[known], weights[known])
    n_rows, n_columns = map(np.count_nonzero, (table.row_masses, table.column_masses))
    if min(n_rows, n_columns) < 2:
        return -np.inf
    if np.count_nonzero(table.cells) == max(n_rows, n_columns):
        return -1e6
    by_chance = table.degrees_of_freedom + 3 * np.sqrt(2 * table.degrees_of_freedom)
    return float((table.scatter - by_chance / known.sum()) / (min(n_rows, n_columns) - 1))


def _side(column: Column, inputs: Inputs, weights: Floats) -> tuple[Side, list[str]]:
    side = _categories_of(column.take(inputs.used))
    assert side.of_row is not None
    totals = sum_by_group(weights[inputs.used], side.of_row)
    present = np.flatnonzero(totals)
    if len(present) < 2:
        raise OutcropError(
            f"{phrases.quoted(column.name)} has a single category among the rows that can be "
            f"used. Choose another column. {' '.join(inputs.notices())}".rstrip()
        )
    of_row = np.full(inputs.table.n_rows, -1)
    of_row[inputs.used] = (np.cumsum(totals > 0) - 1)[side.of_row]
    side = replace(side, names=[side.names[k] for k in present], of_row=of_row)
    side, _, notices = with_rarest_merged(side, totals[present])
    if side.edges is not None:
        notices.append(f"{column.title} was cut into {len(side.names)} ranges.")
    return side, notices


def _categories_of(column: Column) -> Side:
    if isinstance(column, QuantityColumn) and _needs_ranges(column):
        return _ranges_of(column)
    labels = as_categories(column)
    source = Labels.of_column(column)
    return Side(
        title=column.name,
        names=list(labels.levels),
        column=column.name,
        of_row=labels.values.astype(np.int64),
        source=source,
        is_ordered=source.is_ordered,
    )


def _needs_ranges(column: QuantityColumn) -> bool:
    """Numbers that run 1, 2, 3 without a gap, as those of clusters do, are categories."""
    if column.meta.limits is not None and column.meta.limits.sides.any():
        return True
    values = np.unique(column.as_numbers()[~column.missing()])
    if len(values) <= _MOST_VALUES:
        return False
    are_codes = values[0] in (0, 1) and (np.diff(values) == 1).all()
    return not (are_codes and 2 * len(values) <= len(column))


def _ranges_of(column: QuantityColumn) -> Side:
    """Cut a quantity into ranges at its quintiles. Censored cells tie as lowest or highest."""
    source = Quantity.of_column(column)
    values = source.values_in(Table([column])) if source.censorings else column.as_numbers()
    order = np.argsort(values)[: len(column) - column.n_missing]
    ascending = values[order]
    quantiles = ascending[np.arange(1, _N_RANGES) * len(order) // _N_RANGES]
    # A value that fills more than a range gets one to itself.
    starts = np.searchsorted(ascending, quantiles)
    stops = np.searchsorted(ascending, quantiles[1:][np.diff(quantiles) == 0], side="right")
    if starts[0] == 0:
        stops = np.append(stops, np.searchsorted(ascending, ascending[0], side="right"))
    bounds = np.unique(np.r_[0, starts, stops, len(order)])
    format_cell = column.format_cell
    if isinstance(column, NumberColumn):
        briefly = replace(column, digits=min(column.digits, 6)).format_briefly
        if all(briefly(order[cut - 1]) != briefly(order[cut]) for cut in bounds[1:-1].tolist()):
            format_cell = briefly

    def end_at(place: int) -> str:
        censoring = source.censoring_at(ascending[place])
        return censoring.as_a_cell if censoring else format_cell(order[place])

    names = [
        " to ".join(dict.fromkeys([end_at(start), end_at(stop - 1)]))
        for start, stop in pairwise(bounds)
    ]
    edges = ascending[bounds[1:-1]]
    of_row = np.where(column.missing(), -1, np.searchsorted(edges, values, side="right"))
    return Side(
        title=column.name,
        names=names,
        column=column.name,
        of_row=of_row,
        edges=edges,
        source=source,
    )


def _cross_tabulate(down: Integers, across: Integers, weights: Floats) -> ContingencyTable:
    shape = down.max() + 1, across.max() + 1
    cells = np.bincount(down * shape[1] + across, weights, shape[0] * shape[1])
    return ContingencyTable(np.asarray(cells, dtype=np.float64).reshape(shape))
