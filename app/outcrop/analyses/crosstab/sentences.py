"""What was found, in words."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.aggregation import Aggregation
from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.crossing import Crossing, Side
from outcrop.analyses.crosstab.independence import ChiSquare
from outcrop.results.result import Finding
from outcrop.table.arrays import Floats, Integers

_MOST_NAMED = 6


def summary(
    crossing: Crossing, test: ChiSquare | None, findings: list[Finding], significance: float
) -> str:
    """Say whether the sides are related, and how many boxes are confirmed."""
    sides = f"{crossing.rows.title} and {crossing.columns.title}"
    sides = "the rows and the columns" if crossing.is_ready else sides
    if not findings:
        return f"The cells are just what the totals predict, so {sides} are unrelated."
    boxes = phrases.counted(len(findings), "box", "boxes")
    if test is None:
        return f"Found {boxes} in which {sides} go together or avoid each other."
    p_value = phrases.p_value(test.p_value).replace("=", "<" if test.is_bound else "=")
    evidence = (
        f"chi-square {test.value:,.1f} on {phrases.counted(test.degrees_of_freedom, 'degree')} "
        f"of freedom, {p_value}"
    )
    n_confirmed = sum(finding.confirmed for finding in findings)
    if test.p_value > significance and not n_confirmed:
        return f"There is no sign that {sides} are related ({evidence})."
    verdict = f"{n_confirmed or 'None'} of {boxes} {'are' if n_confirmed > 1 else 'is'} confirmed."
    if test.p_value > significance:
        return f"Over the whole table, {sides} seem unrelated ({evidence}). {verdict}"
    return f"{'T' + sides[1:] if crossing.is_ready else sides} are related ({evidence}). {verdict}"


def box_sentence(box: Box, crossing: Crossing, p_value: float | None, is_confirmed: bool) -> str:
    """Describe a box, with its share of the scatter and its evidence."""
    share = phrases.percent(min(box.gain / crossing.contingency_table.scatter, 1))
    text = f"{gist(box, crossing)} It holds {share} of the scatter"
    if p_value is None:
        return f"{text}."
    return f"{text}{'' if is_confirmed else ', but may be chance'} ({phrases.p_value(p_value)})."


def gist(box: Box, crossing: Crossing) -> str:
    """Say how much more or less common a box is than expected, without the evidence."""
    table = crossing.contingency_table
    change = box.change(crossing.contingency_table)
    word = "and" if crossing.is_ready else "or"
    rows = _members(crossing.rows, box.rows, table.row_masses, word)
    columns = _members(crossing.columns, box.columns, table.column_masses, word)
    verb = "are" if crossing.is_ready and len(box.rows) > 1 else "is"
    if not crossing.is_ready:
        rows = f"{crossing.rows.title} {rows}"
        among = f"among rows with {crossing.columns.title} {columns}"
    elif _are_names_unambiguous(crossing):
        among = f"among {columns}"
    else:
        rows = f"{crossing.rows.title} {rows}" if crossing.rows.column else rows
        among = f"in {'columns' if len(box.columns) > 1 else 'column'} {columns}"
    size = f"{abs(change):,.0%}" if abs(change) >= 0.0095 else phrases.percent(abs(change))
    claim = f"{verb} {size} {'more' if change > 0 else 'less'} common {among} than overall"
    if change == -1:
        claim = f"never {'occur' if verb == 'are' else 'occurs'} {among}"
    observed = _amount(box.observed(table))
    expected = _amount(box.expected(table))
    return f"{rows} {claim}: {observed} against {expected} expected."


def _are_names_unambiguous(crossing: Crossing) -> bool:
    """Say whether the names can go without their side: none is a number, or on both sides."""
    names = [*crossing.rows.names, *crossing.columns.names]
    return len(set(names)) == len(names) and not any(name.isdecimal() for name in names)


def _members(side: Side, places: Integers, masses: Floats, word: str) -> str:
    """List the categories in order, or only the largest of many. Ranges that touch are one."""
    if side.edges is not None:
        runs = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)
        ends = [
            (side.names[run[0]].split(" to ")[0], side.names[run[-1]].split(" to ")[-1])
            for run in runs
        ]
        return phrases.listed([" to ".join(dict.fromkeys(pair)) for pair in ends], word=word)
    if len(places) > _MOST_NAMED:
        places = places[(-masses[places]).argsort(kind="stable")]
    return phrases.listed([side.names[place] for place in places], _MOST_NAMED, word)


def _amount(value: float) -> str:
    if value >= 1e15:
        return f"{value:.3g}"
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def notices(
    crossing: Crossing, test: ChiSquare | None, aggregation: Aggregation, corrected: float
) -> list[str]:
    """List what the analysis assumed, how it tested, and what it moved or did not show."""
    sentences = list(crossing.notices)
    if test is None:
        sentences.append("The cells are amounts, not counts of cases, so nothing is tested.")
    elif test.method == "permutation":
        sentences.append(
            "Many expected counts are small, so the chi-square's p-value is by shuffling."
        )
    elif test.method == "cantelli":
        sentences.append(
            "Many expected counts are small, so the chi-square's p-value is only a bound."
        )
    if corrected:
        sentences.append(
            f"Boxes that only correct earlier ones hold {phrases.percent(corrected)} of the "
            "scatter, and are not listed."
        )
    if aggregation.is_shared:
        sentences.append(
            "The rows and the columns are the same things, so they share their groups."
        )
    moved = [crossing.rows.names[place] for place in aggregation.rows.moved]
    if not aggregation.is_shared:
        moved += [crossing.columns.names[place] for place in aggregation.columns.moved]
    if moved:
        sentences.append(
            f"After the tree was cut, {phrases.named(moved)} changed group, which keeps more of "
            "the scatter."
        )
    return sentences
