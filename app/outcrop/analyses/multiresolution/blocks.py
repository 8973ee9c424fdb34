"""The blocks of one layer of a table's bihierarchy: their order, and their findings."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.multiresolution.cells import Cells
from outcrop.analyses.multiresolution.columns import mean_in_own_units
from outcrop.figures.hierarchy import Hierarchy
from outcrop.results.effect import Effect
from outcrop.results.finding import Finding
from outcrop.statistics.effects import mean_of_series
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_title, first_that_fits

_MOST_NAMED = 6
_MOST_IN_A_HEADLINE = 3
_MIDDLING = 0.25  # standard deviations of the cells from their mean


def display_order(hierarchy: Hierarchy, layer: int, means: Floats, direction: int) -> Integers:
    """Order the rows (direction 0) or the columns (1), so that the earliest splits stay whole.

    Two blocks may divide the same lines differently, so no order keeps every block in one piece.
    Lines that no split parts come by falling `means`.
    """
    ranks = np.zeros(len(means), dtype=np.int64)
    for split in range(layer):
        if hierarchy.divides(split, direction):
            last_part = hierarchy.lines_of(hierarchy.children_of(split)[-1])[direction]
            ranks *= 2
            ranks[last_part] += 1
            ranks = (np.cumsum(np.bincount(ranks) > 0) - 1)[ranks]
    return np.lexsort((-means, ranks))


def finding_of_block(cells: Cells, hierarchy: Hierarchy, node: int) -> Finding:
    """Say which rows and columns a block has, and how its mean differs from the table's."""
    rows, columns = hierarchy.lines_of(node)
    block = cells.values[rows[:, None], columns]
    mean, overall = hierarchy.averages[[node, 0], 0].tolist()
    spread = float(hierarchy.errors[0])
    order = np.argsort(-np.sign(mean - overall) * block.mean(axis=0), kind="stable")
    measurements = [cells.measurements[column] for column in columns[order]]
    titles = phrases.listed([own.title for own in measurements], _MOST_NAMED)
    whose = phrases.rows_of(len(rows), len(cells.values))
    if cells.is_standardised:
        verb = "averages" if len(columns) == 1 else "average"
        claim = (
            f"{titles} {verb} {abs(mean):.2f} standard deviations "
            f"{'below' if mean < 0 else 'above'} the mean. "
            f"{_in_own_units(cells, columns[order[0]], float(block[:, order[0]].mean()))}"
        )
    else:
        own = measurements[0]
        claim = (
            f"the {_name_of_mean(own)} of {titles} is {own.format_measure(mean, spread / 2)}, "
            f"against {own.format_measure(overall, spread / 2)} for the whole table"
        )
    headline = _headline(cells, rows, measurements, (mean - overall) / spread)
    statement = f"In {whose}, {claim}."
    if names := _names_of(cells, rows, _MOST_NAMED):
        statement += f" {'The row is' if len(rows) == 1 else 'The rows are'} {names}."
    if node == 0:
        headline = "The whole table, as one block"
        statement = f"All {phrases.counted(len(rows), 'row')} are one block, over {titles}."
    return Finding(
        kind="block",
        headline=headline,
        statement=statement,
        rows=cells.table_rows[rows],
        columns=[own.name for own in measurements],
        effect=_effect(cells, block.mean(axis=1)),
    )


def _in_own_units(cells: Cells, column: int, mean_of_column: float) -> str:
    """Set the mean z-score of one column in a block against the column's own mean."""
    own = cells.measurements[column]
    centre = float(cells.centres[column])
    scale = float(cells.scales[column])
    return (
        f"The {_name_of_mean(own)} of {own.title} is "
        f"{own.format_measure(centre + scale * mean_of_column, scale)}, against "
        f"{own.format_measure(centre, scale)} in all rows"
    )


def _name_of_mean(own: Measurement) -> str:
    return "answer nearest the mean" if own.ordered_levels else own.name_of_mean


def _names_of(cells: Cells, rows: Integers, most: int) -> str:
    """List the rows by name, if they have names and are so few."""
    if cells.names is None or len(rows) > most or cells.names.missing()[rows].any():
        return ""
    return phrases.listed([cells.names.format_cell(row) for row in rows])


def _headline(
    cells: Cells, rows: Integers, measurements: list[Measurement], departure: float
) -> str:
    tone = "Middling" if abs(departure) < _MIDDLING else "High" if departure > 0 else "Low"
    if levels := measurements[0].ordered_levels:
        # Which end of a scale of answers is "high" is told by its words.
        pole = measurements[0].format_measure(len(levels) if departure > 0 else 1, 1)
        tone = "Middling on" if tone == "Middling" else f"Towards {pole} on"
    titles = [brief_title(own) for own in measurements]
    counted = phrases.counted(len(rows), "row")
    whose = _names_of(cells, rows, _MOST_IN_A_HEADLINE) or counted
    return first_that_fits(
        f"{tone} {phrases.listed(titles, _MOST_IN_A_HEADLINE + 1)} in {whose}",
        f"{tone} {phrases.listed(titles, _MOST_IN_A_HEADLINE)} in {counted}",
        f"{tone} {phrases.listed(titles, 2)} in {counted}",
        f"{tone}{'' if levels else ' on'} {phrases.counted(len(titles), 'column')} in {counted}",
    )


def _effect(cells: Cells, row_means: Floats) -> Effect | None:
    """Estimate a block's mean row by row, since the cells of a row are not independent."""
    if cells.is_standardised:
        return mean_of_series(row_means, "mean z-score {}")
    return mean_in_own_units(row_means, cells.measurements[0])
