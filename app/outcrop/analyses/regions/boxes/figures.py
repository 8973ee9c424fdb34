"""The figures of the boxes."""

import math
from collections.abc import Mapping
from itertools import groupby, pairwise

import numpy as np

from outcrop import figures as kinds
from outcrop.analyses.regions.boxes.evidence import ConfirmedBox
from outcrop.statistics.axes import axis_of, scaled_axis_of
from outcrop.statistics.rules.terms import Among, Range, Rule, Source, Term, Values, is_known
from outcrop.table import QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.wording import brief_title

_MOST_BARS = 8
_MOST_ORDERED_BARS = 11  # as in a scale from 0 to 10
_ROWS_DRAWN = 100_000


def figures_of(
    found: list[ConfirmedBox], table: Table, values: Mapping[Source, Values], weights: Floats
) -> list[kinds.Figure]:
    """Return each box's scatter and its bars, with the bars first if the best has no scatter."""
    panels = [_panels(place, box.rule, values, weights) for place, box in enumerate(found)]
    slices = [_slice(place, box.rule, table, values) for place, box in enumerate(found)]
    drawn: list[kinds.Figure] = []
    if any(slices):
        either = [own or other for own, other in zip(slices, panels, strict=True)]
        drawn.append(kinds.ForEachFinding("scatter", "A region on two of its columns", either))
    if panels:
        drawn.append(kinds.ForEachFinding("columns", "A region, column by column", panels))
    if slices and slices[0] is None:
        drawn.reverse()
    return drawn


def _panels(
    place: int, rule: Rule, values: Mapping[Source, Values], weights: Floats
) -> kinds.Figure:
    """Draw each term's column among the rows that meet the rest of the rule."""
    rows = slice(None, None, len(values[rule.terms[0].source]) // _ROWS_DRAWN + 1)
    meets = np.array([term.covers(values[term.source][rows]) for term in rule.terms])
    panels = [
        _panel(
            term,
            values[term.source][rows],
            np.logical_and.reduce(np.delete(meets, k, axis=0)),
            weights[rows],
        )
        for k, term in enumerate(rule.terms)
    ]
    caption = (
        "Bars are the rows that meet the rest of the rule, and coloured ones are in the region. "
        "A tick is the share among all the rows. With unrelated columns, the bar would end there."
    )
    return kinds.Panels("columns", f"Region {place + 1}, column by column", place, panels, caption)


def _panel(term: Term, values: Values, meets_others: Mask, weights: Floats) -> kinds.Panel:
    known = is_known(values)
    values = values[known]
    meets_others = meets_others[known]
    names, bars = (
        _level_bars(term, values) if isinstance(term, Among) else _range_bars(term, values)
    )
    overall, own, inside = (
        np.bincount(bars[rows], weights[known][rows], minlength=len(names))
        for rows in (slice(None), meets_others, term.covers(values))
    )
    shares, references = (100 * counts / (counts.sum() or 1) for counts in (own, overall))
    return kinds.Panel(
        term.source.name, names, values=shares, references=references, is_marked=inside > 0
    )


def _level_bars(term: Among, values: Values) -> tuple[list[str], Integers]:
    """Return the bars' names, and the bar of each value.

    Levels keep their own order, with the rarest pooled inside the term and outside it.
    """
    levels = term.source.answers
    counts = np.bincount(values, minlength=len(term.source.levels))
    present = sorted(
        np.flatnonzero(counts).tolist(), key=lambda c: (c not in term.codes, -counts[c])
    )
    if term.source.is_ordered:
        return _ordered_bars(term, values, sorted(present))
    shown = sorted(present if len(present) <= _MOST_BARS + 1 else present[:_MOST_BARS])
    names = [
        level if code in shown else "others in the rule" if code in term.codes else "others"
        for code, level in enumerate(levels)
    ]
    distinct = list(dict.fromkeys(names[code] for code in [*shown, *present]))
    return distinct, np.array([distinct.index(n) if n in distinct else 0 for n in names])[values]


def _ordered_bars(term: Among, values: Values, present: list[int]) -> tuple[list[str], Integers]:
    """Give each ordered level a bar. Many are pooled in runs, which end where the term does."""
    answers = term.source.answers
    runs = []
    for _, side in groupby(present, key=lambda code: code in term.codes):
        codes = list(side)
        n_bars = math.ceil(len(codes) * min(_MOST_ORDERED_BARS / len(present), 1))
        runs += np.array_split(codes, n_bars)
    names = [" to ".join(dict.fromkeys([answers[run[0]], answers[run[-1]]])) for run in runs]
    return names, np.searchsorted([run[-1] for run in runs], values)


def _range_bars(term: Range, values: Values) -> tuple[list[str], Integers]:
    """Return the bars' names, and the bar of each value.

    The bars have about equal counts, with the term's ends among their edges.
    """
    ascending = np.sort(values)
    ends = np.searchsorted(ascending, term.low), np.searchsorted(ascending, term.high, "right")
    starts = {0, len(values)}
    for start, stop in pairwise([0, *map(int, ends), len(values)]):
        n_bars = max(round(_MOST_BARS * (stop - start) / len(values)), 1)
        firsts = np.linspace(start, stop, n_bars, endpoint=False).astype(int)
        starts.update(np.searchsorted(ascending, ascending[firsts[firsts < stop]]).tolist())
    names = []
    for start, stop in pairwise(sorted(starts)):
        low, high = ascending[start], ascending[stop - 1]
        words = [term.source.format_value(float(end)) for end in (low, high)]
        if low < high:
            rough = [term.source.format_about(end, high / 2 - low / 2) for end in (low, high)]
            words = min(words, rough, key=lambda both: len("".join(both)))
        names.append(" to ".join(dict.fromkeys(words)))
    return names, np.searchsorted(ascending[sorted(starts)[1:-1]], values, "right")


def _slice(
    place: int, rule: Rule, table: Table, values: Mapping[Source, Values]
) -> kinds.Figure | None:
    """Draw a box on two columns of numbers, if it has two with enough different values."""
    drawable = []
    for term in rule.terms:
        column = table[term.source.name]
        if not (isinstance(term, Range) and isinstance(column, QuantityColumn)):
            continue
        if len(np.unique(column.values[:1_000])) > _MOST_BARS:
            drawable.append((term, column))
    pair = drawable[:2]
    if len(pair) < 2:
        return None
    axes = tuple(_axis(column) for _, column in pair)
    others = Rule(tuple(term for term in rule.terms if term not in (pair[0][0], pair[1][0])))
    least, greatest = np.array([axis.extent for axis in axes]).T[..., None]
    ends = [_ends(term, axis) for (term, _), axis in zip(pair, axes, strict=True)]
    bounds = np.clip(ends, least, greatest)
    rows = kinds.ConditionedRows(
        rows=np.flatnonzero(others.covers(table)) if others.terms else None,
        caption=f"The dark rows have {others}." if others.terms else "",
    )
    return kinds.ScatterPlot(
        "scatter",
        f"Region {place + 1}, on {brief_title(pair[0][1])} and {brief_title(pair[1][1])}",
        axes,
        layers=(rows, kinds.FindingBox(place, lower=bounds[:, 0], upper=bounds[:, 1])),
        finding=place,
        has_fixed_axes=True,
    )


def _axis(column: QuantityColumn) -> kinds.Axis:
    """Make an axis on the column's scale, unless that would hide rows that a box may hold."""
    axis = scaled_axis_of(column, column.meta.scale)
    hides_rows = axis.is_log and (column.as_numbers() <= 0).any()
    return axis_of(column) if hides_rows else axis


def _ends(term: Range, axis: kinds.Axis) -> Floats:
    """Return a term's ends on an axis. Cells beyond a limit are drawn at their substitutes."""
    ends = np.array([term.low, term.high])
    for end in term.source.censorings:
        if end.is_beyond(term.high if end.side < 0 else term.low):
            ends = np.sort([end.side * np.inf, end.limit])
    measures = axis.scale.transform(ends)
    return np.where(np.isnan(measures), -np.inf, measures)
