"""The figures of the described groups."""

import numpy as np

from outcrop import figures as kinds
from outcrop.analyses.describe.description import Description
from outcrop.statistics.group_scatter import figure_of_groups
from outcrop.statistics.rules.finding import RuleFinder
from outcrop.table import QuantityColumn
from outcrop.table.arrays import Integers

_MOST_BARS = 60


def figures_of(
    found: list[Description],
    finder: RuleFinder,
    groups: Integers,
    table_rows: Integers,
    n_rows: int,
) -> list[kinds.Figure]:
    bars = [
        kinds.Bars(
            "columns",
            f"What sets {one.name} apart",
            [f"{c.column}: {c.inside} (rest: {c.outside})" for c in one.contrasts[:_MOST_BARS]],
            np.array([one.percent_of(c) for c in one.contrasts[:_MOST_BARS]]),
            "Contribution, %",
        )
        for one in found
    ]
    drawn: list[kinds.Figure] = [kinds.ForEachFinding("columns", "What sets a group apart", bars)]
    leading = dict.fromkeys(
        c.column for place in zip(*(one.contrasts for one in found), strict=True) for c in place
    )
    columns = [c for c in map(finder.table.__getitem__, leading) if isinstance(c, QuantityColumn)]
    if columns:
        members = [np.flatnonzero(groups == one.group) for one in found]
        title = found[0].name.capitalize() if len(found) == 1 else f"The {len(found)} groups"
        drawn.append(figure_of_groups(title, columns, members, table_rows, n_rows, "group"))
    return drawn
