"""Events, leaves and modes as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from outcrop.analyses.regions.even.curve import RegressionCurve
from outcrop.analyses.regions.even.density import Density
from outcrop.analyses.regions.even.events import Discovery, Events
from outcrop.analyses.regions.even.groups import Group
from outcrop.analyses.regions.even.modes import Mode
from outcrop.analyses.regions.even.partition import PartitionCells
from outcrop.results.evidence import Evidence
from outcrop.results.tables import table_of_records
from outcrop.statistics.measured_inputs import in_own_units
from outcrop.table import CategoryColumn, Column, DateColumn, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement

_DIGITS_OF_A_MODE = 6  # enough for a longitude


def of_the_whole(
    discovery: Discovery,
    evidence: Sequence[Evidence],
    density: Density,
    modes: Sequence[Mode],
    curve: RegressionCurve | None,
    columns: Sequence[Column],
) -> dict[str, Table]:
    """Return the tables of one partition, by name, with those of any modes and curve."""
    dense = discovery.dense
    sparse = discovery.sparse
    n_rows = len(discovery.rows)
    tables = {
        "Dense regions": with_evidence(
            _events_table(dense, dense.refined, columns, n_rows), evidence
        ),
        # A sparse event is about where rows are not, so its cell is shown whole.
        "Sparse regions": _events_table(sparse, sparse.cells, columns, n_rows),
        "Overview": _overview(discovery),
        "Density": _leaves_table(discovery, density, columns),
    }
    if modes:
        tables["Modes"] = _modes_table(modes, dense, columns)
    if curve:
        knots = zip(columns, (curve.x, curve.y), strict=True)
        tables["Curve"] = Table(
            _column_like(column, column.name, values) for column, values in knots
        )
    return tables


def with_evidence(events: Table, evidence: Sequence[Evidence]) -> Table:
    """Give the table of dense events their final p-values, and say which are expected."""
    [p_values] = _statistics({"p-value": np.array([own.p_value for own in evidence], dtype=float)})
    events = events.replacing(p_values)
    is_expected = np.array([own.standing == "expected" for own in evidence], dtype=np.int32)
    if not is_expected.any():
        return events
    return events.extended([CategoryColumn("Expected", is_expected, ("no", "yes"))])


def of_groups(
    discoveries: Mapping[str, Discovery],
    coverages: Sequence[Floats],
    order: Integers,
    columns: Sequence[Column],
) -> Table:
    """Return one table of all the groups' events, in this order.

    `coverages` has an (n_events, n_groups) array for each group.
    """
    parts = {
        name: Table(_events_table(d.dense, d.dense.refined, columns, len(d.rows)).columns[1:])
        for name, d in discoveries.items()
    }
    covered = zip(discoveries, 100 * np.concatenate(coverages).T, strict=True)
    table = _stacked(parts).extended(
        _statistics({f"% of {name}": shares for name, shares in covered})
    )
    numbers = Table(_statistics({"Region": np.arange(1, len(order) + 1)}))
    return numbers.extended(table.take(order).columns)


def sizes_of_groups(groups: Sequence[Group], recalls: Sequence[float]) -> Table:
    """Return each group's rows and events, and how often it is classified as itself."""
    records = []
    for group, share in zip(groups, recalls, strict=True):
        rows = group.fitted.table_rows
        n_in_events = group.fitted.discovery.dense.masses.sum()
        records.append(
            {
                "Group": group.name,
                "Rows": len(rows),
                "Dense regions": group.n_events,
                "% of rows in them": 100 * n_in_events / len(rows),
                "% classified as its own": 100 * share,
            }
        )
    return table_of_records(records)


def densities_of_groups(
    discoveries: Mapping[str, Discovery], densities: Sequence[Density], columns: Sequence[Column]
) -> Table:
    """Return one table of all the groups' leaves. Each group's probabilities sum to 1."""
    pairs = zip(discoveries.items(), densities, strict=True)
    return _stacked({name: _leaves_table(own, density, columns) for (name, own), density in pairs})


def modes_of_groups(
    discoveries: Mapping[str, Discovery], modes: Sequence[Sequence[Mode]], columns: Sequence[Column]
) -> Table:
    """Return one table of all the groups' modes, of which there must be at least one."""
    pairs = zip(discoveries.items(), modes, strict=True)
    table = _stacked(
        {name: _modes_table(own, found.dense, columns) for (name, found), own in pairs if own}
    )
    return table.replacing(_names_of([mode for own in modes for mode in own]))


def _stacked(parts: Mapping[str, Table]) -> Table:
    """Stack the groups' tables, under a first column that names the group."""
    sizes = [part.n_rows for part in parts.values()]
    owners = np.repeat(np.arange(len(parts), dtype=np.int32), sizes)
    return Table([CategoryColumn("Group", owners, tuple(parts))]).extended(
        replace(same[0], values=np.concatenate([column.values for column in same]))
        for same in zip(*(part.columns for part in parts.values()), strict=True)
    )


def _names_of(modes: Sequence[Mode]) -> Column:
    return Table.from_columns({"Mode": [mode.name for mode in modes]})["Mode"]


def _leaves_table(discovery: Discovery, density: Density, columns: Sequence[Column]) -> Table:
    """Tabulate the leaves that hold a row. The density is 0 elsewhere."""
    is_used = discovery.leaves.counts > 0
    leaves = discovery.leaves[is_used]
    statistics: dict[str, ArrayLike] = {
        "Rows": leaves.counts,
        "Probability": discovery.leaf_masses[is_used] / len(discovery.rows),
        "Density": density.values()[discovery.leaf_nodes[is_used]],
    }
    return _with_coordinates(
        Table(_statistics(statistics)), columns, {"from": leaves.lower, "to": leaves.upper}
    )


def _modes_table(modes: Sequence[Mode], events: Events, columns: Sequence[Column]) -> Table:
    counts: dict[str, list[object]] = {
        "Mode": [mode.name for mode in modes],
        "Regions": [len(mode.events) for mode in modes],
        "Rows": [events.cells.counts[mode.events].sum() for mode in modes],
    }
    centres, lower, upper = np.transpose([(m.centre, m.lower, m.upper) for m in modes], (1, 0, 2))
    points = {"centre": centres, "from": lower, "to": upper}
    table = _with_coordinates(Table.from_columns(counts), columns, points)
    # These are estimates, and not recorded values.
    return table.with_columns(
        replace(own, digits=_DIGITS_OF_A_MODE) if isinstance(own, NumberColumn) else own
        for own in table.columns
    )


def _with_coordinates(
    table: Table, columns: Sequence[Column], points: Mapping[str, Floats]
) -> Table:
    """Add a column for each analysed column and each array of `points`, (n_rows, n_columns)."""
    return table.extended(
        _column_like(column, f"{column.name} {name}", values[:, index], part=name)
        for index, column in enumerate(columns)
        for name, values in points.items()
    )


def _events_table(
    events: Events, bounds: PartitionCells, columns: Sequence[Column], n_rows: int
) -> Table:
    statistics: dict[str, ArrayLike] = {
        "Region": np.arange(1, len(events) + 1),
        "Rows": events.cells.counts,
        "% of rows": 100 * events.masses / n_rows,
        "Density ratio": events.density_ratios(n_rows),
        "Adjusted residual": events.residuals,
        "p-value": events.p_values,
    }
    return _with_coordinates(
        Table(_statistics(statistics)), columns, {"from": bounds.lower, "to": bounds.upper}
    )


def _statistics(values: dict[str, ArrayLike]) -> list[Column]:
    return [NumberColumn(name, np.array(v, dtype=float), digits=3) for name, v in values.items()]


def _column_like(column: Column, name: str, measures: Floats, part: str = "") -> Column:
    """Return measures as a column of the same kind as another, in that one's units or levels.

    `part` says what they are, such as "from".
    """
    if isinstance(column, DateColumn):
        made: Column = DateColumn(name, np.rint(measures).astype(np.int64).view("datetime64[us]"))
    else:
        if column.is_ordered and part in ("from", "to"):  # a cell's side lies between two ranks
            measures = np.ceil(measures) if part == "from" else np.floor(measures)
        made = in_own_units(name, measures.copy(), Measurement.of(column))
    return made.with_meta(label=f"{column.label} {part}".strip()) if column.label else made


def _overview(discovery: Discovery) -> Table:
    """Total the dense events, the sparse ones, and the compound event of all the other leaves."""
    significant = [discovery.dense, discovery.sparse]
    n_rows = len(discovery.rows)
    counts = [int(events.cells.counts.sum()) for events in significant]
    shares = [float(events.shares.sum()) for events in significant]
    rows = np.array([*counts, n_rows - sum(counts)])
    masses = [float(events.masses.sum()) for events in significant]
    of_rows = np.array([*masses, max(n_rows - sum(masses), 0)]) / n_rows
    space = np.array([*shares, max(1 - sum(shares), 0)])
    statistics: dict[str, ArrayLike] = {
        "Regions": [*map(len, significant), int(space[2] > 1e-12 or rows[2] > 0)],
        "Rows": rows,
        "% of rows": 100 * of_rows,
        "% of space": 100 * space,
        "Density ratio": of_rows / np.where(space > 0, space, np.nan),
    }
    kinds = Table.from_columns({"Kind": ["dense", "sparse", "ordinary (merged)"]})
    return kinds.extended(_statistics(statistics))
