"""A finding for each box: which categories go together or avoid each other, and how strongly."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.crossing import OTHERS, Crossing, Side
from outcrop.results.effect import Effect
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.statistics.effects import observed_over_expected
from outcrop.statistics.rules.terms import Among, Labels, Rule
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers

_MOST_NAMED = 6
_MOST_IN_A_HEADLINE = 2


def finding_of(box: Box, crossing: Crossing, table: Table, evidence: Evidence) -> Finding:
    """Describe a box of the crosstab that was made of `table`."""
    return Finding(
        kind="box",
        headline=_headline(box, crossing),
        statement=_statement(box, crossing),
        rows=crossing.table_rows(box.rows, box.columns),
        columns=_columns(box, crossing, table),
        effect=_effect(box, crossing),
        evidence=evidence,
        selector=_rule(box, crossing, table),
    )


def _headline(box: Box, crossing: Crossing) -> str:
    rows, columns = _sides(box, crossing, _MOST_IN_A_HEADLINE)
    change = box.change(crossing.contingency_table)
    link = "common" if change > 0 else "never" if change == -1 else "less common"
    return f"{rows}: {link} with {columns}"


def _statement(box: Box, crossing: Crossing) -> str:
    table = crossing.contingency_table
    rows, columns = _sides(box, crossing, _MOST_NAMED)
    ratio = box.change(table) + 1
    times = f"{phrases.multiple(ratio)} times"
    if not crossing.is_ready:
        claim = f"Rows with {columns} are {times} as likely as all rows to have {rows}"
        if not ratio:
            claim = f"No row with {columns} has {rows}"
    else:
        among = f"{'among' if _are_names_unambiguous(crossing) else 'in'} {columns}"
        verb, occurs = ("are", "occur") if len(box.rows) > 1 else ("is", "occurs")
        claim = f"{rows} {verb} {times} as common {among} as overall"
        if not ratio:
            claim = f"{rows} never {occurs} {among}"
    observed = _amount(box.observed(table))
    expected = _amount(box.expected(table))
    return f"{claim}: {observed}, where the totals predict {expected}."


def _sides(box: Box, crossing: Crossing, most: int) -> tuple[str, str]:
    """Name up to `most` of a box's rows and of its columns, with their sides where needed."""
    table = crossing.contingency_table
    word = "and" if crossing.is_ready else "or"
    rows = _members(crossing.rows, box.rows, table.row_masses, word, most)
    columns = _members(crossing.columns, box.columns, table.column_masses, word, most)
    if not crossing.is_ready:
        return f"{crossing.rows.title} = {rows}", f"{crossing.columns.title} = {columns}"
    if _are_names_unambiguous(crossing):
        return rows, columns
    rows = f"{crossing.rows.title} {rows}" if crossing.rows.column else rows
    return rows, f"{'columns' if len(box.columns) > 1 else 'column'} {columns}"


def _columns(box: Box, crossing: Crossing, table: Table) -> list[str]:
    names = [crossing.rows.column, crossing.columns.column]
    if crossing.is_ready:
        names += [crossing.columns.names[place] for place in box.columns]
    return [name for name in dict.fromkeys(names) if name is not None and name in table]


def _effect(box: Box, crossing: Crossing) -> Effect | None:
    """Return the box's count over that expected. Amounts, unlike counts, give no interval."""
    if not crossing.are_counts:
        return None
    table = crossing.contingency_table
    return observed_over_expected(box.observed(table), box.expected(table), table.total)


def _rule(box: Box, crossing: Crossing, table: Table) -> Rule | None:
    """Return the box as a rule, if both sides are the table's own categories."""
    terms = []
    for side, places in [(crossing.rows, box.rows), (crossing.columns, box.columns)]:
        if not side.column or table[side.column].kind != "category" or OTHERS in side.names:
            return None
        terms.append(Among(Labels(side.column, tuple(side.names)), frozenset(places.tolist())))
    return Rule(tuple(terms))


def _are_names_unambiguous(crossing: Crossing) -> bool:
    """Say whether the names can go without their side: none is a number, or on both sides."""
    names = [*crossing.rows.names, *crossing.columns.names]
    return len(set(names)) == len(names) and not any(name.isdecimal() for name in names)


def _members(side: Side, places: Integers, masses: Floats, word: str, most: int) -> str:
    """List the categories in order, or only the largest of many. Ranges that touch are one."""
    if side.edges is not None:
        runs = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)
        ends = [
            (side.names[run[0]].split(" to ")[0], side.names[run[-1]].split(" to ")[-1])
            for run in runs
        ]
        return phrases.listed([" to ".join(dict.fromkeys(pair)) for pair in ends], most, word)
    if len(places) > most:
        places = places[(-masses[places]).argsort(kind="stable")]
    return phrases.listed([side.names[place] for place in places], most, word)


def _amount(value: float) -> str:
    if value >= 1e15:
        return f"{value:.3g}"
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
