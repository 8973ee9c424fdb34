"""The numbers behind the sentences and the figures."""

import numpy as np

from outcrop.analyses.crosstab.aggregation import Aggregation, SideGrouping, group_name
from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.correspondence import Correspondence
from outcrop.analyses.crosstab.crossing import Crossing, Side
from outcrop.results.finding import Finding
from outcrop.results.tables import rounded_table, table_of_records
from outcrop.statistics.independence import ChiSquare
from outcrop.table import NumberColumn, Table, TextColumn
from outcrop.table.arrays import Floats

_ON_SCATTER = (
    "The scatter is the whole association between the two sides: chi-square over the total."
)
_ON_CHANGES = "A change is the count over that expected, less one: 0.5 is half as many again."
_FOOTNOTES = {
    **dict.fromkeys(["Boxes", "Merges", "Axes", "Whole table"], _ON_SCATTER),
    **dict.fromkeys(["Changes", "Merged changes"], _ON_CHANGES),
}


def tables_of(
    crossing: Crossing,
    test: ChiSquare | None,
    boxes: list[tuple[Box, Finding]],
    aggregation: Aggregation,
    correspondence: Correspondence,
) -> dict[str, Table]:
    """Build the result's tables, by name."""
    table = crossing.contingency_table
    merged = aggregation.contingency_table
    title = crossing.rows.title
    names = crossing.rows.labels, crossing.columns.labels
    groups = aggregation.rows.names, aggregation.columns.names
    sides = [(crossing.rows, aggregation.rows), (crossing.columns, aggregation.columns)]
    tables = {
        "Boxes": table_of_records(
            _box_record(number, *pair, crossing) for number, pair in enumerate(boxes, 1)
        ),
        "Counts": _matrix(title, *names, table.cells, 10),
        "Row %": _matrix(title, *names, _percentages(table.cells, axis=1), 3),
        "Column %": _matrix(title, *names, _percentages(table.cells, axis=0), 3),
        "Changes": _matrix(title, *names, np.where(table.expected > 0, table.changes, np.nan), 3),
        "Merged counts": _matrix(title, *groups, merged.cells, 10),
        "Merged changes": _matrix(title, *groups, merged.changes, 3),
        "Categories": table_of_records(
            [
                *_category_records(*sides[0], table.row_masses, correspondence.rows),
                *_category_records(*sides[1], table.column_masses, correspondence.columns),
            ]
        ),
        "Merges": _merges(sides[:1] if aggregation.is_shared else sides),
        "Axes": rounded_table(
            {
                "Axis": np.arange(len(correspondence.singular_values)) + 1,
                "Singular value": correspondence.singular_values,
                "% of scatter": 100 * correspondence.singular_values**2 / (table.scatter or 1),
            },
            digits=4,
        ),
    }
    whole = {"Total": table.total, "Scatter": table.scatter}
    if test:
        whole |= {"Chi-square": test.value, "Degrees of freedom": test.degrees_of_freedom}
        if test.corrected:
            whole |= {"Rao-Scott F": test.corrected[0], "Its degrees of freedom": test.corrected[1]}
        whole |= {"p-value": test.p_value}
    tables["Whole table"] = table_of_records([whole], digits=5)
    return {
        name: own.with_notices([_FOOTNOTES[name]]) if name in _FOOTNOTES else own
        for name, own in tables.items()
    }


def _percentages(cells: Floats, axis: int) -> Floats:
    """Return each cell as a percentage of its total along an axis, or NaN where that is 0."""
    totals = cells.sum(axis=axis, keepdims=True)
    return np.asarray(100 * (cells / np.where(totals > 0, totals, np.nan)))


def _matrix(title: str, rows: list[str], columns: list[str], cells: Floats, digits: int) -> Table:
    return Table([TextColumn(title, np.array(rows, dtype=object))]).extended(
        NumberColumn(name, values, digits=digits)
        for name, values in zip(columns, cells.T.copy(), strict=True)
    )


def _box_record(number: int, box: Box, finding: Finding, crossing: Crossing) -> dict[str, object]:
    table = crossing.contingency_table
    return {
        "Box": number,
        "Rows": "; ".join(crossing.rows.labels[row] for row in box.rows),
        "Columns": "; ".join(crossing.columns.labels[column] for column in box.columns),
        "Observed": box.observed(table),
        "Expected": box.expected(table),
        "Change, %": 100 * box.change(table),
        "Change after earlier boxes, %": 100 * box.intensity,
        "% of scatter": 100 * box.gain / table.scatter,
        "p-value": finding.p_value,
        "Confirmed": "yes" if finding.confirmed else "no",
    }


def _category_records(
    side: Side, grouping: SideGrouping, masses: Floats, coordinates: Floats
) -> list[dict[str, object]]:
    return [
        {
            "Side": side.title,
            "Category": name,
            "% of total": 100 * masses[place],
            "Group": grouping.names[grouping.groups[place]],
            **{f"Axis {axis + 1}": value for axis, value in enumerate(coordinates[place, :3])},
        }
        for place, name in enumerate(side.labels)
    ]


def _merges(sides: list[tuple[Side, SideGrouping]]) -> Table:
    records = {}
    for side, grouping in sides:
        merges = grouping.merges
        members = merges.members()
        for pair, step, lost in zip(merges.pairs, merges.steps, merges.lost, strict=True):
            first, second = (group_name(side, members[node], 8) for node in pair)
            records[step] = {
                "Step": step + 1,
                "Side": side.title,
                "First": first,
                "Second": second,
                "% of scatter lost": 100 * lost,
            }
    return table_of_records((records[step] for step in sorted(records)), digits=4)
