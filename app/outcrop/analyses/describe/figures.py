"""The figures of the described groups."""

from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop.analyses.describe.description import Description
from outcrop.analyses.describe.groups import SELECTION
from outcrop.statistics.group_scatter import figure_of_groups
from outcrop.statistics.rules.finder import RuleFinder
from outcrop.table import QuantityColumn
from outcrop.table.arrays import Integers

_MOST_BARS = 60


def figures_of(
    descriptions: list[Description],
    finder: RuleFinder,
    groups: Integers,
    table_rows: Integers,
    n_rows: int,
    colours: Integers,
) -> list[kinds.Figure]:
    """Return bars of each group's contributions, and a scatter on the leading numbers.

    `groups` has the group of each row in use, and `table_rows` its position among all `n_rows`.
    `colours` has the place in the palette of each description.
    """
    places = tuple(colours.tolist())
    bars = [
        kinds.Bars(
            "columns",
            f"What sets {description.name.words} apart",
            [
                f"{c.source.title(is_brief=True)}: {c.in_brief}"
                for c in description.contrasts[:_MOST_BARS]
            ],
            np.array([description.percent_of(c) for c in description.contrasts[:_MOST_BARS]]),
            "Contribution, %",
            finding=finding,
            finding_colours=places,
        )
        for finding, description in enumerate(descriptions)
    ]
    drawn: list[kinds.Figure] = [kinds.ForEachFinding("columns", "What sets a group apart", bars)]
    # Each group's first column, then each one's second, and so on.
    leading = dict.fromkeys(
        c.column
        for place in zip(*(description.contrasts for description in descriptions), strict=True)
        for c in place
    )
    columns = [c for c in map(finder.table.__getitem__, leading) if isinstance(c, QuantityColumn)]
    if columns:
        members = [np.flatnonzero(groups == description.group) for description in descriptions]
        title = f"The {len(descriptions)} groups"
        if len(descriptions) == 1:
            words = descriptions[0].name.words
            title = words.capitalize() if words == SELECTION else words
        scatter = figure_of_groups(title, columns, members, table_rows, n_rows, "group")
        drawn.append(replace(scatter, finding_colours=places))
    return drawn
