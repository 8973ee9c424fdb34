"""A table's bihierarchy, and its blocks as a result."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from outcrop import phrases
from outcrop.analyses.multiresolution import layers
from outcrop.analyses.multiresolution.blocks import display_order, finding_of_block
from outcrop.analyses.multiresolution.cells import Cells, cells_of
from outcrop.analyses.multiresolution.growing import grow
from outcrop.analyses.multiresolution.model import TableModel
from outcrop.analyses.multiresolution.parameters import MultiresolutionParameters
from outcrop.analyses.multiresolution.summed_area import SummedAreaGrid
from outcrop.analyses.multiresolution.table_splitter import cost_of_split, split_block
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.figures.hierarchy import Hierarchy
from outcrop.figures.multiresolution import BlockMap, Tradeoff
from outcrop.results.labels import labels_of
from outcrop.results.references import FindingReferences, by_finding
from outcrop.results.result import Result
from outcrop.results.tables import rounded_table
from outcrop.statistics.common_limits import notices_of_substitution
from outcrop.statistics.measured_inputs import in_own_units, notices_of_measures
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers

_BLOCKS_GROWN = 128
_MOST_SUGGESTED = 64
_CELLS_PER_BLOCK = 4  # with fewer, the error no longer measures the noise
_BITS_PER_MEAN = 8
_MOST_COLUMNS_LISTED = 30
_SAMPLE_SIZE = 100_000


@dataclass(frozen=True, eq=False)
class _GrownTable:
    """The bihierarchy of a run, which a later run with the same `key` uses again."""

    key: tuple[object, ...]
    hierarchy: Hierarchy


def decompose_table(run: Run[MultiresolutionParameters]) -> Result:
    """Split the table by rows and columns together, and report one layer as blocks."""
    inputs = run.inputs
    wanted = run.parameters.n_pieces
    if run.parameters.order_by:
        raise OutcropError(
            "Splitting by rows and columns is for pictures and whole tables, and finds its own "
            "order. Unset “Order by”, or split a signal at the best cut or in halves."
        )
    cells = cells_of(inputs, run.parameters.scaling)
    grown = _grown(run, cells)
    hierarchy = grown.hierarchy
    layer = hierarchy.layer_within(wanted) if wanted else _suggested_layer(hierarchy, cells)

    run.progress.report(0.9, "Describing the blocks")
    nodes = hierarchy.nodes_of(layer)
    nodes = nodes[np.argsort(-_contributions(hierarchy, nodes), kind="stable")]
    listed = nodes[: layers.MOST_FINDINGS]
    findings = [finding_of_block(cells, hierarchy, node) for node in listed]
    members = [finding.rows for finding in findings]
    model = TableModel(cells.measurements, cells.centres, cells.scales, hierarchy, layer, listed)
    new_columns = model.columns_for(members, inputs.table.n_rows)
    down = display_order(hierarchy, layer, cells.values.mean(axis=1), direction=0)
    across = display_order(hierarchy, layer, cells.values.mean(axis=0), direction=1)
    return Result(
        summary=_summary(hierarchy, layer, wanted),
        findings=findings,
        labels=labels_of(members, inputs.table.n_rows),
        tables={
            "Blocks": _block_table(cells, hierarchy, nodes),
            "Rows": _row_table(cells, hierarchy, nodes, down),
            "Columns": _column_table(cells, hierarchy, nodes, across),
            "Errors": layers.error_table([hierarchy], len(nodes)),
        },
        figures=_figures(cells, hierarchy, nodes, down, across),
        new_columns=new_columns,
        notices=[
            *inputs.notices(),
            *notices_of_measures(inputs.columns),
            *notices_of_substitution(inputs.columns, inputs.used),
            _scaling_notice(cells),
            *layers.notices(len(nodes), wanted, hierarchy.errors[layer], "block"),
        ],
        model=model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        search=grown,
        references=FindingReferences(
            in_tables={"Blocks": ["Block"]},
            label_column=new_columns[0].name,
            own_columns=by_finding(new_columns[1:]),
        ),
    )


def _grown(run: Run[MultiresolutionParameters], cells: Cells) -> _GrownTable:
    most = max(run.parameters.n_pieces or 0, _BLOCKS_GROWN)
    key = (cells.measurements, cells.is_standardised, most)
    earlier = run.earlier.search if run.earlier else None
    if isinstance(earlier, _GrownTable) and earlier.key == key:
        return earlier
    grid = SummedAreaGrid.of(cells.values[:, :, None].copy(), _BITS_PER_MEAN, run.progress)
    progress = run.progress.part(0, 1, of=0.9)
    return _GrownTable(key, grow("Bihierarchy", grid, partial(split_block, grid), most, progress))


def _suggested_layer(hierarchy: Hierarchy, cells: Cells) -> int:
    """Return the layer of minimum description length: that of its blocks, and of their errors."""
    n_cells = cells.values.size
    most = min(_MOST_SUGGESTED, max(n_cells // _CELLS_PER_BLOCK, 4))
    n_splits = hierarchy.layer_within(most)
    costs = [0.0]
    for split in range(n_splits):
        sides = enumerate(hierarchy.lines_of(hierarchy.divided[split]))
        divided = [len(lines) for direction, lines in sides if hierarchy.divides(split, direction)]
        costs.append(cost_of_split(divided, n_cells))
    spread = hierarchy.errors[0]
    # Errors within the recording step cost nothing more to describe.
    gaps = np.diff(np.unique(cells.values[:: n_cells // _SAMPLE_SIZE + 1] / spread))
    rounding = max(gaps.min(initial=1) ** 2 / 12, 1e-12)
    variances = (hierarchy.errors[: n_splits + 1] / spread) ** 2 + rounding
    lengths = n_cells * np.log(variances) + np.cumsum(costs)
    return int(lengths.argmin())


def _contributions(hierarchy: Hierarchy, nodes: Integers) -> Floats:
    """Return the share of the scatter that each block's mean explains."""
    departures = (hierarchy.averages[nodes, 0] - hierarchy.averages[0, 0]) / hierarchy.errors[0]
    return np.asarray(departures**2 * hierarchy.sizes_of(nodes) / np.prod(hierarchy.shape))


def _summary(hierarchy: Hierarchy, layer: int, wanted: int | None) -> str:
    height, width = hierarchy.shape
    table = f"{phrases.counted(height, 'row')} by {width:,} columns"
    if layer == 0:
        if wanted:
            return f"The {table} are taken as one block."
        return f"No block of the {table} stands out from the noise."
    share = phrases.percent(round(layers.explained(hierarchy, layer), 12))
    return f"{hierarchy.n_pieces[layer]:,} blocks explain {share} of the variation in {table}."


def _scaling_notice(cells: Cells) -> str:
    if cells.is_standardised:
        return "Each column was standardised, so a cell is its z-score within its column."
    return "The columns are taken to be in one unit, and were not standardised."


def _block_table(cells: Cells, hierarchy: Hierarchy, nodes: Integers) -> Table:
    rows, columns = zip(*map(hierarchy.lines_of, nodes), strict=True)
    titles = [own.title for own in cells.measurements]
    table = rounded_table(
        {
            "Block": np.arange(1, len(nodes) + 1),
            "Rows": list(map(len, rows)),
            "Columns": list(map(len, columns)),
            "% of scatter": 100 * _contributions(hierarchy, nodes),
            "Its columns": [
                phrases.listed([titles[column] for column in own], _MOST_COLUMNS_LISTED)
                for own in columns
            ],
        }
    )
    means = hierarchy.averages[nodes, 0]
    average: Column = NumberColumn("Average", means, digits=4)
    if not cells.is_standardised:
        average = in_own_units("Average", means, cells.measurements[0], digits=4)
    return Table([*table.columns[:3], average, *table.columns[3:]])


def _row_table(cells: Cells, hierarchy: Hierarchy, nodes: Integers, order: Integers) -> Table:
    names = [] if cells.names is None else [cells.names.renamed("Name")]
    numbers = NumberColumn("Row", cells.table_rows + 1.0)
    return Table([numbers, *names, _blocks_of_lines(hierarchy, nodes, direction=0)]).take(order)


def _column_table(cells: Cells, hierarchy: Hierarchy, nodes: Integers, order: Integers) -> Table:
    names = Table.from_columns({"Column": [own.name for own in cells.measurements]})
    return names.extended([_blocks_of_lines(hierarchy, nodes, direction=1)]).take(order)


def _blocks_of_lines(hierarchy: Hierarchy, nodes: Integers, direction: int) -> Column:
    """List the blocks that each row (direction 0) or each column (1) runs through."""
    codes = np.zeros(hierarchy.shape[direction], dtype=np.int32)
    lists = [""]
    for number, node in enumerate(nodes, 1):
        lines = hierarchy.lines_of(node)[direction]
        earlier, inverse = np.unique(codes[lines], return_inverse=True)
        codes[lines] = len(lists) + inverse
        lists += [f"{lists[code]}, {number}".removeprefix(", ") for code in earlier]
    used, levels = np.unique(codes, return_inverse=True)
    return CategoryColumn("Blocks", levels.astype(np.int32), tuple(lists[code] for code in used))


def _figures(
    cells: Cells, hierarchy: Hierarchy, nodes: Integers, down: Integers, across: Integers
) -> list[Figure]:
    own = cells.measurements[0]
    unit = own.unit if own.is_plain else "ranks" if own.ordered_levels else "on their scale"
    unit = "z-scores" if cells.is_standardised else unit
    remark = f" ({unit})" if unit else ""
    shared = [hierarchy], nodes, layers.SETTING
    heat_map = BlockMap(
        "heat-map",
        "The table, with like rows and like columns together",
        *shared,
        values=cells.values,
        down=down,
        across=across,
        row_names=cells.row_names,
        column_names=[measurement.name for measurement in cells.measurements],
        label=f"Values{remark}",
    )
    return [
        heat_map,
        replace(heat_map, key="block-means", title="The mean of each block", shows_means=True),
        Tradeoff("error", "What more blocks gain, and cost", *shared, f"Typical error{remark}"),
    ]
