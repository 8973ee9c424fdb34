"""The heat maps, the trees and the map."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.agglomeration import Merges
from outcrop.analyses.crosstab.aggregation import Aggregation, group_name
from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.correspondence import Correspondence
from outcrop.analyses.crosstab.crossing import Crossing, Side
from outcrop.figures import Dendrogram, Figure, Fork
from outcrop.figures.crosstab import Block, CellMap, JointMap, NamedPoints
from outcrop.table.arrays import Floats, Integers

_MOST_LEAVES = 40
_SHADES = "Red cells are more common than the totals predict, and blue ones less."


def figures_of(
    crossing: Crossing, boxes: list[Box], aggregation: Aggregation, correspondence: Correspondence
) -> list[Figure]:
    """Build the result's figures, with the heat map of the changes first."""
    figures: list[Figure] = [_changes(crossing, boxes, aggregation)]
    if not boxes:
        return figures
    if len(correspondence.singular_values) >= 2:
        figures.append(_map(crossing, boxes, correspondence))
    trees = [
        ("row-tree", "rows", crossing.rows, aggregation.rows, "n_row_groups"),
        ("column-tree", "columns", crossing.columns, aggregation.columns, "n_column_groups"),
    ]
    if aggregation.is_shared:
        trees = [("tree", "categories", crossing.rows, aggregation.rows, "n_row_groups")]
    for key, noun, side, grouping, setting in trees:
        if len(side.names) > 2:
            is_untitled = crossing.is_ready or aggregation.is_shared
            subject = f"the {noun}" if is_untitled else side.meaning.title
            title = f"Merging {subject}, most alike first"
            figures.append(_tree(key, title, side, grouping.merges, len(grouping.names), setting))
    if aggregation.contingency_table.cells.shape != crossing.contingency_table.cells.shape:
        figures.append(_merged_changes(crossing, aggregation))
    return figures


def without_boxes(changes: Figure) -> Figure:
    """Return the heat map of the changes with nothing outlined, to illustrate any one finding."""
    assert isinstance(changes, CellMap)
    return replace(changes, blocks=(), caption="Red cells are more common than the totals predict.")


def _merged_changes(crossing: Crossing, aggregation: Aggregation) -> CellMap:
    rows, columns = aggregation.rows, aggregation.columns
    merged = aggregation.contingency_table
    kept = phrases.percent(min(merged.scatter / crossing.contingency_table.scatter, 1))
    down_title, across_title = _titles(crossing)
    row_of, column_of = _places(crossing, rows.groups, columns.groups)
    return CellMap(
        key="merged",
        title=f"{len(rows.names)} × {len(columns.names)} groups keep {kept} of the association",
        down=down_title,
        across=across_title,
        rows=rows.names,
        columns=columns.names,
        cells=merged.cells,
        caption=_SHADES,
        blocks=(),
        row_of=row_of,
        column_of=column_of,
    )


def _titles(crossing: Crossing) -> tuple[str, str]:
    down = crossing.rows.meaning.title if crossing.rows.column else ""
    return down, "" if crossing.is_ready else crossing.columns.meaning.title


def _changes(crossing: Crossing, boxes: list[Box], aggregation: Aggregation) -> CellMap:
    down, across = aggregation.rows.order, aggregation.columns.order
    row_places = np.argsort(down)
    column_places = np.argsort(across)
    down_title, across_title = _titles(crossing)
    row_of, column_of = _places(crossing, row_places, column_places)
    return CellMap(
        key="changes",
        title="How much more or less common each pair is than overall",
        down=down_title,
        across=across_title,
        rows=[crossing.rows.labels[row] for row in down],
        columns=[crossing.columns.labels[column] for column in across],
        cells=crossing.contingency_table.cells[np.ix_(down, across)],
        caption=f"{_SHADES} Boxes are outlined." if boxes else _SHADES,
        blocks=[
            Block(finding, np.sort(row_places[box.rows]), np.sort(column_places[box.columns]))
            for finding, box in enumerate(boxes)
        ],
        row_of=row_of,
        column_of=column_of,
    )


def _places(
    crossing: Crossing, down: Integers, across: Integers
) -> tuple[Integers | None, Integers | None]:
    return crossing.rows.rearranged(down, []).of_row, crossing.columns.rearranged(across, []).of_row


def _map(crossing: Crossing, boxes: list[Box], correspondence: Correspondence) -> JointMap:
    table = crossing.contingency_table
    first, second = (
        f"Axis {number} ({phrases.percent(min(value**2 / table.scatter, 1))} of the association)"
        for number, value in enumerate(correspondence.singular_values[:2], 1)
    )

    def points(side: Side, title: str, coordinates: Floats, masses: Floats) -> NamedPoints:
        return NamedPoints(title, side.labels, coordinates[:, :2], masses)

    down, across = _titles(crossing)
    return JointMap(
        key="map",
        title="Categories that go together lie in the same direction from the centre",
        across=first,
        up=second,
        rows=points(crossing.rows, down or "Rows", correspondence.rows, table.row_masses),
        columns=points(
            crossing.columns, across or "Columns", correspondence.columns, table.column_masses
        ),
        blocks=[
            Block(finding, box.rows, box.columns)
            for finding, box in enumerate(boxes)
            if box.intensity > 0
        ],
    )


def _tree(
    key: str, title: str, side: Side, merges: Merges, n_groups: int, setting: str
) -> Dendrogram:
    n_merges = len(merges) - 1
    members = merges.members()
    n_shown = min(n_merges, max(_MOST_LEAVES, n_groups + 1) - 1)

    def fork(node: int) -> Fork:
        rank = len(merges) + n_merges - 1 - node
        if node < len(merges) or rank >= n_shown:
            own = members[node]
            return Fork(len(own), None, name=group_name(side, own, 2), categories=tuple(own))
        first, second = merges.pairs[node - len(merges)]
        return Fork(len(members[node]), None, rank, (fork(first), fork(second)))

    heights = 100 * merges.lost[::-1][:n_shown]
    root = fork(len(members) - 1)
    return Dendrogram(
        key=key,
        title=title,
        root=root,
        heights=heights,
        n_clusters=n_groups,
        setting=setting,
        label="% of the association lost",
        category_of=side.of_row,
    )
