"""The heat maps, the trees and the map."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.agglomeration import Merges
from outcrop.analyses.crosstab.aggregation import Aggregation, joined
from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.correspondence import Correspondence
from outcrop.analyses.crosstab.crossing import Crossing, Side
from outcrop.figures import Dendrogram, Figure, Fork
from outcrop.figures.crosstab import Block, CellMap, JointMap, NamedPoints
from outcrop.table.arrays import Floats, Integers

_MOST_LEAVES = 40
_SHADES = "Red cells are more common than the totals predict, and blue ones less."


def figures_of(
    crossing: Crossing, boxes: list[Box], aggregation: Aggregation, layout: Correspondence
) -> list[Figure]:
    rows, columns = aggregation.rows, aggregation.columns
    figures: list[Figure] = [_changes(crossing, boxes, aggregation)]
    if not boxes:
        return figures
    if len(layout.singular_values) >= 2:
        figures.append(_map(crossing, boxes, layout))
    trees = [
        ("row-tree", "rows", crossing.rows, rows, "n_row_groups"),
        ("column-tree", "columns", crossing.columns, columns, "n_column_groups"),
    ]
    if aggregation.is_shared:
        trees = [("tree", "categories", crossing.rows, rows, "n_row_groups")]
    for key, noun, side, grouping, setting in trees:
        if len(side.names) > 2:
            subject = noun if crossing.is_ready or aggregation.is_shared else side.title
            title = f"Merging {'the ' * (subject == noun)}{subject}, most alike first"
            figures.append(_tree(key, title, side, grouping.merges, len(grouping.names), setting))
    if aggregation.flows.cells.shape != crossing.flows.cells.shape:
        kept = phrases.percent(min(aggregation.flows.scatter / crossing.flows.scatter, 1))
        title = f"{len(rows.names)} × {len(columns.names)} groups keep {kept} of the scatter"
        cells, titles = aggregation.flows.cells, _titles(crossing)
        figures.append(
            CellMap(
                "merged",
                title,
                *titles,
                rows.names,
                columns.names,
                cells,
                _SHADES,
                (),
                *_places(crossing, rows.groups, columns.groups),
            )
        )
    return figures


def _titles(crossing: Crossing) -> tuple[str, str]:
    down = crossing.rows.title if crossing.rows.column else ""
    return down, "" if crossing.is_ready else crossing.columns.title


def _changes(crossing: Crossing, boxes: list[Box], aggregation: Aggregation) -> CellMap:
    down, across = aggregation.rows.order, aggregation.columns.order
    row_places, column_places = np.argsort(down), np.argsort(across)
    return CellMap(
        "changes",
        "How much more or less common each pair is than overall",
        *_titles(crossing),
        [crossing.rows.names[row] for row in down],
        [crossing.columns.names[column] for column in across],
        crossing.flows.cells[np.ix_(down, across)],
        f"{_SHADES}{' Boxes are outlined.' * bool(boxes)}",
        [
            Block(finding, np.sort(row_places[box.rows]), np.sort(column_places[box.columns]))
            for finding, box in enumerate(boxes)
        ],
        *_places(crossing, row_places, column_places),
    )


def _places(
    crossing: Crossing, down: Integers, across: Integers
) -> tuple[Integers | None, Integers | None]:
    return crossing.rows.rearranged(down, []).of_row, crossing.columns.rearranged(across, []).of_row


def _map(crossing: Crossing, boxes: list[Box], layout: Correspondence) -> JointMap:
    flows = crossing.flows
    first, second = (
        f"Axis {number} ({phrases.percent(min(value**2 / flows.scatter, 1))} of the scatter)"
        for number, value in enumerate(layout.singular_values[:2], 1)
    )

    def points(side: Side, title: str, coordinates: Floats, masses: Floats) -> NamedPoints:
        return NamedPoints(title, side.names, coordinates[:, :2], masses)

    down, across = _titles(crossing)
    return JointMap(
        "map",
        "Categories that go together lie in the same direction from the centre",
        first,
        second,
        points(crossing.rows, down or "Rows", layout.rows, flows.row_masses),
        points(crossing.columns, across or "Columns", layout.columns, flows.column_masses),
        [
            Block(finding, box.rows, box.columns)
            for finding, box in enumerate(boxes)
            if box.intensity > 0
        ],
    )


def _tree(
    key: str, title: str, side: Side, merges: Merges, n_groups: int, setting: str
) -> Dendrogram:
    n_merges, members = len(merges) - 1, merges.members()
    n_shown = min(n_merges, max(_MOST_LEAVES, n_groups + 1) - 1)

    def fork(node: int) -> Fork:
        rank = len(merges) + n_merges - 1 - node
        if node < len(merges) or rank >= n_shown:
            names = [side.names[member] for member in members[node]]
            return Fork(len(names), None, name=joined(names, 2), categories=tuple(members[node]))
        first, second = merges.pairs[node - len(merges)]
        return Fork(len(members[node]), None, rank, (fork(first), fork(second)))

    heights = 100 * merges.lost[::-1][:n_shown]
    root = fork(len(members) - 1)
    return Dendrogram(
        key, title, root, heights, n_groups, setting, "% of the scatter lost", side.of_row
    )
