"""A finding for each box: which categories go together or avoid each other, and how strongly."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.crossing import OTHERS, Crossing, Side
from outcrop.analyses.crosstab.lift import lift_of
from outcrop.results.effect import Effect
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.statistics.rules.terms import Among, Labels, Rule
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.wording import answers_in_words, brief_answer, brief_title, first_that_fits

_MOST_NAMED = 6
_MOST_IN_A_HEADLINE = 4
_MOST_HEADLINE_WORDS = 14  # "=" counts as one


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


def with_repeats_marked(found: Sequence[tuple[Box, Finding]]) -> list[Finding]:
    """Return the findings, with a caution on each box that has the very cells of an earlier one.

    The search takes a box again if later boxes that overlap it have left it fitted too weakly.
    """
    first_numbers: dict[tuple[frozenset[int], frozenset[int]], int] = {}
    findings = []
    for number, (box, finding) in enumerate(found, 1):
        cells = (frozenset(box.rows.tolist()), frozenset(box.columns.tolist()))
        first = first_numbers.setdefault(cells, number)
        headline = f"The same cells as finding {first}, fitted again"
        caution = f"It repeats finding {first}, and is no further evidence."
        findings.append(
            finding if first == number else replace(finding, headline=headline, cautions=[caution])
        )
    return findings


def _headline(box: Box, crossing: Crossing) -> str:
    """Name as many of the categories as fit in a line, and at least the largest on each side."""
    change = box.change(crossing.contingency_table)
    link = "common" if change > 0 else "never" if change == -1 else "less common"
    for most in range(_MOST_IN_A_HEADLINE, 1, -1):
        rows, columns = _sides(box, crossing, most, is_brief=True)
        headline = f"{rows}: {link} with {columns}"
        if len(headline.split()) <= _MOST_HEADLINE_WORDS:
            break
    if crossing.is_ready or not any(map(_is_labelled, (crossing.rows, crossing.columns))):
        return headline
    # The summary and the figures name both columns, so their titles can go, the longer first.
    table = crossing.contingency_table
    bare_rows = _members(crossing.rows, box.rows, table.row_masses, "or", 2, is_brief=True)
    bare_columns = _members(
        crossing.columns, box.columns, table.column_masses, "or", 2, is_brief=True
    )
    pairs = [(rows, columns), (rows, bare_columns), (bare_rows, columns), (bare_rows, bare_columns)]
    return first_that_fits(*(f"{down}: {link} with {across}" for down, across in pairs))


def _is_labelled(side: Side) -> bool:
    return bool(side.meaning.label or side.meaning.level_labels or side.is_ordered)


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
    if crossing.has_case_weights and ratio:
        observed = f"a weighted count of {observed}"
    return f"{claim}: {observed}, where the totals predict {expected}."


def _sides(box: Box, crossing: Crossing, most: int, is_brief: bool = False) -> tuple[str, str]:
    """Name up to `most` of a box's rows and of its columns, with their sides where needed."""
    table = crossing.contingency_table
    word = "and" if crossing.is_ready else "or"
    rows = _members(crossing.rows, box.rows, table.row_masses, word, most, is_brief)
    columns = _members(crossing.columns, box.columns, table.column_masses, word, most, is_brief)
    if not crossing.is_ready:
        return _titled(crossing.rows, rows, is_brief), _titled(crossing.columns, columns, is_brief)
    if _are_names_unambiguous(crossing):
        return rows, columns
    rows = f"{crossing.rows.meaning.title} {rows}" if crossing.rows.column else rows
    return rows, f"{'columns' if len(box.columns) > 1 else 'column'} {columns}"


def _titled(side: Side, members: str, is_brief: bool) -> str:
    title = brief_title(side.meaning) if is_brief else side.meaning.title
    return f"{title} {members}" if side.is_ordered else f"{title} = {members}"


def _columns(box: Box, crossing: Crossing, table: Table) -> list[str]:
    names = [crossing.rows.column, crossing.columns.column]
    if crossing.is_ready:
        names += [crossing.columns.names[place] for place in box.columns]
    return [name for name in dict.fromkeys(names) if name is not None and name in table]


def _effect(box: Box, crossing: Crossing) -> Effect | None:
    """Return the box's count over that expected. Amounts, unlike counts, give no interval."""
    if not crossing.are_counts:
        return None
    # The cells of a ready table are counts, so the number of rows is not what was expected.
    wording = (
        "a count {} times that expected" if crossing.is_ready else "{} times as many as expected"
    )
    return lift_of(box, crossing.contingency_table, crossing.sample, wording)


def _rule(box: Box, crossing: Crossing, table: Table) -> Rule | None:
    """Return the box as a rule, if both sides are the table's own categories."""
    terms = []
    for side, places in [(crossing.rows, box.rows), (crossing.columns, box.columns)]:
        if not side.column or table[side.column].kind != "category" or OTHERS in side.names:
            return None
        source = Labels(side.column, tuple(side.names), measurement=side.meaning)
        terms.append(Among(source, frozenset(places.tolist())))
    return Rule(tuple(terms))


def _are_names_unambiguous(crossing: Crossing) -> bool:
    """Say whether the names can go without their side: none is a number, or on both sides."""
    names = [*crossing.rows.labels, *crossing.columns.labels]
    return len(set(names)) == len(names) and not any(name.isdecimal() for name in names)


def _members(
    side: Side, places: Integers, masses: Floats, word: str, most: int, is_brief: bool
) -> str:
    """List the categories in order, or only the largest of many. Ranges that touch are one."""
    if side.is_ordered:
        return answers_in_words(side.labels, places.tolist(), is_brief)
    if side.edges is not None:
        runs = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)
        ends = [
            (side.names[run[0]].split(" to ")[0], side.names[run[-1]].split(" to ")[-1])
            for run in runs
        ]
        ranges = [side.meaning.with_unit(" to ".join(dict.fromkeys(pair))) for pair in ends]
        return phrases.listed(ranges, most, word)
    labels = side.labels
    if is_brief and _is_labelled(side):
        labels = list(map(brief_answer, labels))
    if len(places) > 1 and any(", " in labels[own] or f" {word} " in labels[own] for own in places):
        labels = [f"“{label}”" for label in labels]  # or it would be unclear where each ends
    names = [labels[place] for place in places]
    if len(places) > most:
        largest = places[(-masses[places]).argsort(kind="stable")][: most - 1]
        # After a number, "or 2 more" would read as an amount.
        names = [*(labels[place] for place in largest), f"{len(places) - most + 1:,} others"]
    return phrases.listed(names, most, word)


def _amount(value: float) -> str:
    if value >= 1e15:
        return f"{value:.3g}"
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
