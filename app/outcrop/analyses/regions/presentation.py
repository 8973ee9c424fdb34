"""Events as sentences, tables and figures."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from outcrop import phrases
from outcrop.analyses.regions.events import Discovery, Events
from outcrop.analyses.regions.partition import Cells
from outcrop.progress import Progress
from outcrop.results.figures import Axis, Boxes, Figure, Histogram, ParallelAxes, Scatter
from outcrop.statistics.readable_ranges import Ranges, spell_ranges
from outcrop.table import Column, DateColumn, NumberColumn, Table
from outcrop.table.arrays import Floats


def sentences(
    discovery: Discovery, columns: Sequence[Column], corrected: bool, progress: Progress
) -> list[str]:
    """A rule for each dense event, with its support and its evidence."""
    events, n_rows = discovery.dense, len(discovery.rows)
    clauses = []
    for index, column in enumerate(columns):
        progress.check()
        spelled = spell_ranges(column, _ranges(events, discovery.root, index))
        clauses.append([f"{column.name} {values}" for values in spelled])

    caveat = "" if corrected else ", uncorrected"
    texts = []
    for count, ratio, p, rule in zip(
        events.cells.counts.tolist(),
        events.density_ratios(n_rows).tolist(),
        events.p_values.tolist(),
        zip(*clauses, strict=True),
        strict=True,
    ):
        progress.check()
        texts.append(
            f"{phrases.counted(count, 'row')} ({phrases.percent(count / n_rows)}) "
            f"{'has' if count == 1 else 'have'} {phrases.listed(rule)}: "
            f"{phrases.multiple(ratio)} times as dense as average ({phrases.p_value(p)}{caveat})"
        )
    return texts


def summary(discovery: Discovery) -> str:
    dense, n_rows = discovery.dense, len(discovery.rows)
    rows = phrases.counted(n_rows, "row")
    if not len(dense):
        return f"No dense region: no part of the {rows} is more crowded than chance would explain."
    return (
        f"{phrases.counted(len(dense), 'dense region')} {'holds' if len(dense) == 1 else 'hold'} "
        f"{phrases.percent(dense.cells.counts.sum() / n_rows)} of the {rows} "
        f"in {phrases.percent(dense.shares.sum())} of the space."
    )


def tables(discovery: Discovery, columns: Sequence[Column]) -> dict[str, Table]:
    dense, sparse, n_rows = discovery.dense, discovery.sparse, len(discovery.rows)
    return {
        "Dense regions": _events_table(dense, dense.refined, columns, n_rows),
        # A sparse event is about where rows are not, so its cell is shown whole.
        "Sparse regions": _events_table(sparse, sparse.cells, columns, n_rows),
        "Overview": _overview(discovery),
    }


def figures(discovery: Discovery, axes: tuple[Axis, ...]) -> list[Figure]:
    dense = discovery.dense
    boxes = Boxes(
        lower=dense.refined.lower,
        upper=dense.refined.upper,
        strength=dense.density_ratios(len(discovery.rows)),
        noun="region",
        strength_label="Times as dense as average",
    )
    found = phrases.counted(len(dense), "dense region") if len(dense) else "No dense region"
    title = f"{found} in {phrases.listed([axis.label for axis in axes])}"
    if len(axes) == 1:
        return [Histogram("Histogram", title, axes, boxes)]
    return [
        Scatter("Scatter", title, axes, boxes),
        ParallelAxes("Parallel axes", title, axes, boxes),
    ]


def _ranges(events: Events, root: Cells, index: int) -> Ranges:
    floor, ceiling = events.cells.lower[:, index], events.cells.upper[:, index]
    return Ranges(
        least=events.refined.lower[:, index],
        greatest=events.refined.upper[:, index],
        # No row lies beyond the root, so rounding may run past its edges.
        floor=np.where(floor <= root.lower[0, index], -np.inf, floor),
        ceiling=np.where(ceiling >= root.upper[0, index], np.inf, ceiling),
    )


def _events_table(events: Events, bounds: Cells, columns: Sequence[Column], n_rows: int) -> Table:
    statistics: dict[str, ArrayLike] = {
        "Region": np.arange(1, len(events) + 1),
        "Rows": events.cells.counts,
        "% of rows": 100 * events.cells.counts / n_rows,
        "Density ratio": events.density_ratios(n_rows),
        "Adjusted residual": events.residuals,
        "p-value": events.p_values,
    }
    return Table(_statistics(statistics)).extended(
        _like(column, f"{column.name} {end}", values[:, index])
        for index, column in enumerate(columns)
        for end, values in [("from", bounds.lower), ("to", bounds.upper)]
    )


def _statistics(values: dict[str, ArrayLike]) -> list[Column]:
    return [NumberColumn(name, np.array(v, dtype=float), digits=3) for name, v in values.items()]


def _like(column: Column, name: str, numbers: Floats) -> Column:
    if isinstance(column, DateColumn):
        return DateColumn(name, np.rint(numbers).astype(np.int64).view("datetime64[us]"))
    return NumberColumn(name, numbers.copy())


def _overview(discovery: Discovery) -> Table:
    """The last row is the compound event into which all insignificant leaves merge."""
    significant = [discovery.dense, discovery.sparse]
    n_rows = len(discovery.rows)
    counts = [int(events.cells.counts.sum()) for events in significant]
    shares = [float(events.shares.sum()) for events in significant]
    rows = np.array([*counts, n_rows - sum(counts)])
    space = np.array([*shares, max(1 - sum(shares), 0)])
    statistics: dict[str, ArrayLike] = {
        "Regions": [*map(len, significant), int(space[2] > 1e-12 or rows[2] > 0)],
        "Rows": rows,
        "% of rows": 100 * rows / n_rows,
        "% of space": 100 * space,
        "Density ratio": rows / n_rows / np.where(space > 0, space, np.nan),
    }
    kinds = Table.from_columns({"Kind": ["dense", "sparse", "ordinary (merged)"]})
    return kinds.extended(_statistics(statistics))
