"""A signal's hierarchies, and its segments as a result."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from outcrop import phrases
from outcrop.analyses.multiresolution import layers
from outcrop.analyses.multiresolution.change_points import (
    MOST_CHANGE_POINTS,
    ChangePoints,
    find_change_points,
)
from outcrop.analyses.multiresolution.model import SignalModel
from outcrop.analyses.multiresolution.parameters import MultiresolutionParameters
from outcrop.analyses.multiresolution.signal import Signal, signal_of
from outcrop.analyses.multiresolution.splitters import split_at_best_step, split_in_halves
from outcrop.analyses.multiresolution.summed_area import SummedAreaGrid
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.figures.hierarchy import Hierarchy
from outcrop.figures.multiresolution import Icicles, StepLines, Tradeoff
from outcrop.results.finding import Finding
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.results.tables import rounded_table
from outcrop.statistics.axes import axis_of
from outcrop.statistics.effects import mean_of_series
from outcrop.table import NumberColumn, QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers

_PIECES_GROWN = 1_024
_BITS_PER_VALUE = 32
_AUTOCORRELATION_WORTH_A_NOTICE = 0.4


@dataclass(frozen=True, eq=False)
class _GrownSignal:
    """The hierarchies of a run, which a later run with the same `key` uses again."""

    key: tuple[object, ...]
    change_points: ChangePoints
    hierarchies: list[Hierarchy]


def decompose_signal(run: Run[MultiresolutionParameters]) -> Result:
    """Grow the signal's adaptive and Haar hierarchies, and report one layer as segments."""
    if run.parameters.method == "free":
        raise OutcropError(
            "Free splits are for pictures. Split a signal at the best cut, or in halves."
        )
    signal = signal_of(run.inputs, run.parameters.order_by)
    grown = _grown(run, signal)
    hierarchy = grown.hierarchies[0]
    layer = hierarchy.layer_within(
        run.parameters.n_pieces or len(grown.change_points.positions) + 1
    )
    nodes = hierarchy.nodes_of(layer)
    nodes = nodes[np.argsort(hierarchy.spans[nodes, 2])]
    starts, stops = hierarchy.spans[nodes, 2:].T
    levels = hierarchy.averages[nodes, 0]

    segments = np.full(run.inputs.table.n_rows, -1)
    segments[signal.table_rows] = np.repeat(np.arange(len(nodes)), stops - starts)
    positions = signal.along.as_numbers()
    along = None if signal.is_along_rows else (signal.along.name, signal.along.kind)
    model = SignalModel(
        name=signal.column.name,
        along=along,
        starts=positions[starts],
        end=float(positions[-1]),
        levels=levels,
    )
    findings = _findings(signal, starts, stops, levels, hierarchy.errors[layer])
    tables = {
        "Segments": _interval_table("Segment", signal, starts, stops, {"Average": levels}),
        **{f"{tree.name} splits": _split_table(signal, tree, layer) for tree in grown.hierarchies},
        "Errors": layers.error_table(grown.hierarchies, len(nodes)),
    }
    return Result(
        summary=_summary(signal, grown, layer),
        findings=findings,
        labels=np.where(segments < len(findings), segments, -1),
        tables=tables,
        figures=_figures(signal, grown.hierarchies, nodes),
        new_columns=model.columns_for(segments),
        notices=[
            *run.inputs.notices(),
            *signal.notices,
            *([] if run.parameters.n_pieces else _change_point_notices(grown.change_points)),
            *layers.notices(len(nodes), run.parameters.n_pieces, 0, "segment"),
        ],
        model=model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        search=grown,
        references=references_to_groups("Segment", {"Segments": ["Segment"]}),
    )


def _grown(run: Run[MultiresolutionParameters], signal: Signal) -> _GrownSignal:
    most = max(run.parameters.n_pieces or 0, _PIECES_GROWN)
    key = signal.column.name, run.parameters.order_by, run.parameters.method, most
    earlier = run.earlier.search if run.earlier else None
    if isinstance(earlier, _GrownSignal) and earlier.key == key:
        return earlier
    grid = SummedAreaGrid.of(
        signal.column.values[None, :, None].copy(), _BITS_PER_VALUE, run.progress
    )
    if grid.is_flat(range(1), range(len(signal.column))):
        raise OutcropError(f"{phrases.quoted(signal.column.name)} is constant in the rows used.")
    change_points = find_change_points(grid, run.progress.part(0, 2))
    plans = {
        "Adaptive": (partial(split_at_best_step, grid, change_points.positions), most),
        "Haar": (partial(split_in_halves, grid), most),
    }
    hierarchies = layers.grow_all(grid, plans, run.progress.part(1, 2))
    if run.parameters.method == "halves":
        hierarchies.reverse()  # the one that was asked for comes first
    return _GrownSignal(key, change_points, hierarchies)


def _summary(signal: Signal, grown: _GrownSignal, layer: int) -> str:
    name = signal.column.name
    chosen, other = grown.hierarchies
    if layer == 0:
        has_steps = bool(grown.change_points.positions)
        return (
            f"{name} is taken as one level."
            if has_steps
            else f"No step in {name} stands out from its noise."
        )
    share = layers.explained(other, other.layer_within(layer + 1))
    return (
        f"{layer + 1:,} segments explain {phrases.percent(layers.explained(chosen, layer))} of "
        f"the variation in {name}. As many of the {'Haar' if other.name == 'Haar' else 'adaptive'} "
        f"hierarchy explain {phrases.percent(share)}."
    )


def _findings(
    signal: Signal, starts: Integers, stops: Integers, levels: Floats, error: float
) -> list[Finding]:
    findings = []
    format_place = signal.format_place
    columns = [signal.column.name, *([] if signal.is_along_rows else [signal.along.name])]
    for index in range(min(len(levels), layers.MOST_FINDINGS)):
        start = int(starts[index])
        stop = int(stops[index])
        level = float(levels[index])
        where = f"From {signal.along.name} {format_place(start)} to {format_place(stop - 1)}"
        what = f"{signal.column.name} has a mean of"
        if stop - start == 1:
            where = f"At {signal.along.name} {format_place(start)}"
            what = f"{signal.column.name} is"
        step = level - float(levels[index - 1]) if index else 0
        spread = min(
            filter(None, [error, 10 * error / (stop - start) ** 0.5, abs(step)]), default=0
        )
        claim = f"{where}, {what} {phrases.about(level, spread)}"
        change = ""
        if step:
            change = f", {'up' if step > 0 else 'down'} by {phrases.about(abs(step), spread)}"
        finding = Finding(
            kind="segment",
            headline=claim,
            statement=f"{claim}{change}: {phrases.rows_of(stop - start, len(signal.column))}.",
            rows=np.sort(signal.table_rows[start:stop]),
            columns=columns,
            effect=mean_of_series(signal.column.values[start:stop]),
        )
        findings.append(finding)
    return findings


def _interval_table(
    noun: str, signal: Signal, starts: Integers, stops: Integers, measures: dict[str, Floats]
) -> Table:
    numbers = NumberColumn(noun, np.arange(1.0, len(starts) + 1))
    ends = signal.along.take(starts).renamed("From"), signal.along.take(stops - 1).renamed("To")
    return Table([numbers, *ends, *rounded_table({"Rows": stops - starts, **measures}, 6).columns])


def _split_table(signal: Signal, hierarchy: Hierarchy, n_splits: int) -> Table:
    """Tabulate the splits, whose first average and differences can rebuild the layer."""
    nodes = hierarchy.divided[:n_splits]
    starts, stops = hierarchy.spans[nodes, 2:].T
    shares = (hierarchy.errors[: len(nodes) + 1] / hierarchy.errors[0]) ** 2
    measures = {
        "Rows in the first part": hierarchy.sizes_of(hierarchy.n_nodes[: len(nodes)]) * 1.0,
        "Average": hierarchy.averages[nodes, 0],
        "Difference": hierarchy.differences[: len(nodes), 1, 0],
        "% of scatter": -100 * np.diff(shares),
    }
    return _interval_table("Split", signal, starts, stops, measures)


def _change_point_notices(change_points: ChangePoints) -> list[str]:
    sentences = []
    if change_points.are_capped:
        sentences.append(
            f"There are more steps than the {MOST_CHANGE_POINTS} that are suggested at most."
        )
    if change_points.positions and change_points.autocorrelation > _AUTOCORRELATION_WORTH_A_NOTICE:
        sentences.append(
            "The signal drifts within its segments, so they may be a staircase drawn along a "
            "smooth change, rather than true steps."
        )
    return sentences


def _figures(signal: Signal, hierarchies: list[Hierarchy], nodes: Integers) -> list[Figure]:
    assert isinstance(signal.column, QuantityColumn)
    name = signal.column.name
    shared = (hierarchies, nodes, layers.SETTING)
    across, up = axis_of(signal.along), axis_of(signal.column)
    axes = replace(across, bulk=across.extent), replace(up, bulk=up.extent), signal.table_rows
    return [
        StepLines("segments", f"{name} as flat segments", *shared, *axes),
        Icicles("hierarchies", f"Averages of {name}, from the whole to its parts", *shared, *axes),
        Tradeoff("error", "What more segments gain", *shared, f"Typical error in {name}"),
    ]
