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
from outcrop.analyses.multiresolution.columns import mean_in_own_units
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
from outcrop.statistics.axes import axis_of, on_scale
from outcrop.statistics.measured_inputs import (
    in_own_units,
    is_plain,
    notices_of_measures,
)
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_title, first_that_fits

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
        measurement=Measurement.of(signal.column),
    )
    findings = [
        _finding(signal, int(starts[k]), int(stops[k]), levels[: k + 1], hierarchy.errors[layer])
        for k in range(min(len(levels), layers.MOST_FINDINGS))
    ]
    tables = {
        "Segments": _interval_table("Segment", signal, starts, stops, [_averages(signal, levels)]),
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
            *_scale_notices(signal.column),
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
    key = (
        signal.column.name,
        signal.column.meta.scale,
        run.parameters.order_by,
        run.parameters.method,
        most,
    )
    earlier = run.earlier.search if run.earlier else None
    if isinstance(earlier, _GrownSignal) and earlier.key == key:
        return earlier
    grid = SummedAreaGrid.of(signal.measures[None, :, None].copy(), _BITS_PER_VALUE, run.progress)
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
    name = signal.column.title
    chosen, other = grown.hierarchies
    if layer == 0:
        has_steps = bool(grown.change_points.positions)
        return (
            f"{name} is taken as one level."
            if has_steps
            else f"No step in {name} stands out from its noise."
        )
    share = layers.explained(other, other.layer_within(layer + 1))
    cuts = "Cut only in halves" if other.name == "Haar" else "Cut where they fit best"
    return (
        f"{layer + 1:,} segments explain {phrases.percent(layers.explained(chosen, layer))} of "
        f"the variation in {name}. {cuts}, as many would explain {phrases.percent(share)}."
    )


def _finding(signal: Signal, start: int, stop: int, levels: Floats, error: float) -> Finding:
    """Describe a segment. Its level is the last of `levels`, after those of the earlier ones."""
    own = Measurement.of(signal.column)
    along = Measurement.of(signal.along)
    size = stop - start
    level = float(levels[-1])
    before = float(levels[-2]) if len(levels) > 1 else level
    # The digits that are shown follow the noise, the precision of the mean and the step.
    spreads = [error, 10 * error / size**0.5, abs(level - before)]
    spread = min(filter(None, spreads), default=0)

    first = signal.format_place(start)
    opening = "At" if size == 1 else "From"
    places = along.with_unit(first if size == 1 else f"{first} to {signal.format_place(stop - 1)}")
    claim = _claim(signal.column, start, size, own.format_measure(level, spread))
    change = _change(own, before, level, spread) if level != before else ""
    headline = f"{opening} {brief_title(along)} {places}, {brief_title(own)} {claim}"
    if along.label:
        headline = first_that_fits(headline, f"{opening} {places}, {brief_title(own)} {claim}")
    return Finding(
        kind="segment",
        headline=headline,
        statement=f"{opening} {along.title} {places}, {own.title} {claim}{change}: "
        f"{phrases.rows_of(size, len(signal.column))}.",
        rows=np.sort(signal.table_rows[start:stop]),
        columns=[signal.column.name, *([] if signal.is_along_rows else [signal.along.name])],
        effect=mean_in_own_units(signal.measures[start:stop], own),
    )


def _claim(column: Column, start: int, size: int, level: str) -> str:
    """Word the level of `size` values from `start`, so that it can follow the column's title."""
    if size == 1:
        is_censored = np.isnan(column.values[start])
        cell = Measurement.of(column).with_unit(column.format_cell(start)) if is_censored else level
        return f"is {cell}"
    if column.is_ordered:
        return f"averages near {level}"
    mean = Measurement.of(column).name_of_mean
    return f"has {'an' if mean.startswith('a') else 'a'} {mean} of {level}"


def _change(own: Measurement, before: float, level: float, spread: float) -> str:
    """Word the step from one mean of the measures to the next, in the column's own terms."""
    if levels := own.ordered_levels:
        pole = own.format_measure(len(levels) if level > before else 1, spread)
        return f", a move towards {pole}"
    step = own.original(level) - own.original(before)
    if not own.is_plain:
        spread = min(own.original(level + spread) - own.original(level), abs(step))
    size = own.with_unit(phrases.about(abs(step), spread))
    return f", {'up' if step > 0 else 'down'} by {size}"


def _scale_notices(column: Column) -> list[str]:
    if is_plain(column):
        return []
    mean = Measurement.of(column).name_of_mean
    averages = f"Each average is the {mean}, and errors are on that scale."
    return [*notices_of_measures([column]), averages]


def _averages(signal: Signal, means: Floats) -> Column:
    return in_own_units("Average", means.copy(), Measurement.of(signal.column), digits=6)


def _interval_table(
    noun: str, signal: Signal, starts: Integers, stops: Integers, further: list[Column]
) -> Table:
    numbers = NumberColumn(noun, np.arange(1.0, len(starts) + 1))
    along = signal.along.with_meta(label="") if signal.along.label else signal.along
    ends = along.take(starts).renamed("From"), along.take(stops - 1).renamed("To")
    return Table([numbers, *ends, *rounded_table({"Rows": stops - starts}, 6).columns, *further])


def _split_table(signal: Signal, hierarchy: Hierarchy, n_splits: int) -> Table:
    """Tabulate the splits, whose first average and differences can rebuild the layer."""
    nodes = hierarchy.divided[:n_splits]
    starts, stops = hierarchy.spans[nodes, 2:].T
    shares = (hierarchy.errors[: len(nodes) + 1] / hierarchy.errors[0]) ** 2
    firsts = hierarchy.n_nodes[: len(nodes)]
    differences = hierarchy.differences[: len(nodes), 1, 0]
    if not is_plain(signal.column):
        averages = signal.column.meta.scale.inverse(hierarchy.averages[:, 0])
        differences = averages[firsts] - averages[firsts + 1]
    columns = {
        "Rows in the first part": hierarchy.sizes_of(firsts) * 1.0,
        "Difference": differences,
        "% of scatter": -100 * np.diff(shares),
    }
    sizes, *rest = rounded_table(columns, 6).columns
    further = [sizes, _averages(signal, hierarchy.averages[nodes, 0]), *rest]
    return _interval_table("Split", signal, starts, stops, further)


def _change_point_notices(change_points: ChangePoints) -> list[str]:
    sentences = []
    if change_points.are_capped:
        sentences.append(
            f"There are more steps than are shown: at most {MOST_CHANGE_POINTS} are suggested."
        )
    if change_points.positions and change_points.autocorrelation > _AUTOCORRELATION_WORTH_A_NOTICE:
        sentences.append(
            "The signal drifts within its segments, so they may be a staircase drawn along a "
            "smooth change, rather than true steps."
        )
    return sentences


def _figures(signal: Signal, hierarchies: list[Hierarchy], nodes: Integers) -> list[Figure]:
    own = Measurement.of(signal.column)
    name = brief_title(own)
    shared = (hierarchies, nodes, layers.SETTING)
    across = axis_of(signal.along)
    up = on_scale(axis_of(NumberColumn(own.name, signal.measures)), own)
    averages = "Averages" if own.is_plain else f"{own.name_of_mean.capitalize()}s"
    unit = own.unit if own.is_plain else "ranks" if own.ordered_levels else "on its scale"
    error = f"Typical error in {name}{f' ({unit})' if unit else ''}"
    axes = replace(across, bulk=across.extent), replace(up, bulk=up.extent), signal.table_rows
    return [
        StepLines("segments", f"{name} as flat segments", *shared, *axes),
        Icicles(
            "hierarchies", f"{averages} of {name}, from the whole to its parts", *shared, *axes
        ),
        Tradeoff("error", "What more segments gain", *shared, error),
    ]
