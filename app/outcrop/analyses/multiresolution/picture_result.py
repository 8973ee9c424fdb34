"""A picture's hierarchies, and its pieces as a result."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop import phrases
from outcrop.analyses.multiresolution import layers
from outcrop.analyses.multiresolution.change_points import DEVIATIONS_PER_DIFFERENCE
from outcrop.analyses.multiresolution.growing import Splitter
from outcrop.analyses.multiresolution.model import PictureModel
from outcrop.analyses.multiresolution.parameters import MultiresolutionParameters
from outcrop.analyses.multiresolution.splitters import (
    split_at_best_cut,
    split_freely,
    split_in_halves,
)
from outcrop.analyses.multiresolution.summed_area import SummedAreaGrid
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.figures.hierarchy import Hierarchy
from outcrop.figures.multiresolution import CloseUp, SideBySide, Tradeoff
from outcrop.results.finding import Finding
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.results.tables import rounded_table
from outcrop.statistics.effects import mean_of_series
from outcrop.table import Table
from outcrop.table.arrays import Integers
from outcrop.table.pixels import ChannelColumn, Picture, SampleFormat

_SPLITTERS = {
    "best": ("Best cut", split_at_best_cut),
    "halves": ("Quadtree", split_in_halves),
    "free": ("Free", split_freely),
}
_PIECES_GROWN = 16_384
_FREE_PIECES_GROWN = 4_096
_PENALTY = 4  # of a split, in variances of the noise times the logarithm of the number of values
_LONGEST_SIDE_SHOWN = 1_200


@dataclass(frozen=True, eq=False)
class _GrownPicture:
    """The hierarchies of a run, which a later run with the same `key` uses again."""

    key: tuple[object, ...]
    hierarchies: list[Hierarchy]
    n_suggested: int
    original: Picture


def decompose_picture(run: Run[MultiresolutionParameters], channels: list[ChannelColumn]) -> Result:
    """Grow the picture's hierarchies, and report one layer of the chosen one."""
    pixel_format = replace(channels[0].format, shape=(*channels[0].format.shape[:2], len(channels)))
    grown = _grown(run, channels, pixel_format)
    hierarchy = grown.hierarchies[0]
    names = [channel.name for channel in channels]
    layer = hierarchy.layer_within(run.parameters.n_pieces or grown.n_suggested)
    nodes = hierarchy.nodes_of(layer)
    departures = ((hierarchy.averages[nodes] - hierarchy.averages[0]) ** 2).sum(axis=1)
    nodes = nodes[np.argsort(-departures * hierarchy.sizes_of(nodes), kind="stable")]

    run.progress.report(0.95, "Describing the pieces")
    pieces = hierarchy.labels(nodes).ravel().astype(np.int64)
    findings = [
        _finding(hierarchy, node, channels, pixel_format) for node in nodes[: layers.MOST_FINDINGS]
    ]
    model = PictureModel(names, hierarchy, nodes)
    shared = grown.hierarchies, nodes, layers.SETTING
    labels = pieces
    if len(findings) < len(nodes):
        labels = np.where(pieces < len(findings), pieces, -1)
    return Result(
        summary=_summary(grown.hierarchies, layer),
        findings=findings,
        labels=labels,
        tables={
            "Pieces": _table(hierarchy, nodes, names),
            "Errors": layers.error_table(grown.hierarchies, len(nodes)),
        },
        figures=[
            SideBySide(
                "side-by-side", "The picture as flat pieces", *shared, pixel_format, grown.original
            ),
            CloseUp("close-up", "The approximation", *shared, pixel_format),
            Tradeoff(
                "error", "What more pieces gain, and cost", *shared, "Typical error, in levels"
            ),
        ],
        new_columns=model.columns_for(pieces),
        notices=layers.notices(
            len(nodes), run.parameters.n_pieces, hierarchy.errors[layer], "piece"
        ),
        model=model,
        provenance=run.provenance(),
        search=grown,
        references=references_to_groups("Piece", {"Pieces": ["Piece"]}),
    )


def _grown(
    run: Run[MultiresolutionParameters], channels: list[ChannelColumn], pixel_format: SampleFormat
) -> _GrownPicture:
    method = run.parameters.method
    wanted = run.parameters.n_pieces or 0
    most = {name: _FREE_PIECES_GROWN if name == "free" else _PIECES_GROWN for name in _SPLITTERS}
    most[method] = max(most[method], wanted)
    key = [channel.name for channel in channels], method, most[method]
    earlier = run.earlier.search if run.earlier else None
    if isinstance(earlier, _GrownPicture) and earlier.key == key:
        return earlier

    values = np.stack([channel.values for channel in channels], axis=-1, dtype=np.float32)
    if n_unknown := int(np.count_nonzero(~np.isfinite(values))):
        raise OutcropError(
            f"The picture has {phrases.counted(n_unknown, 'missing or infinite value')}."
        )
    if all(channel.values.min() == channel.values.max() for channel in channels):
        raise OutcropError("The picture is all one colour, so there is nothing to split.")
    values = values.reshape(pixel_format.shape)
    original = _downsampled(values, pixel_format)
    grid = SummedAreaGrid.of(values, 8 if pixel_format.white <= 255 else 16, run.progress)
    plans: dict[str, tuple[Splitter, int]] = {}
    for name in dict.fromkeys([method, "free", *_SPLITTERS]):
        title, split = _SPLITTERS[name]
        plans[title] = partial(split, grid), most[name]
    hierarchies = layers.grow_all(grid, plans, run.progress.part(0, 1, of=0.95))
    return _GrownPicture(key, hierarchies, _n_suggested(grid, hierarchies[0]), original)


def _downsampled(values: NDArray[Any], pixel_format: SampleFormat) -> Picture:
    """Shrink the picture for display, by the average of each square of pixels."""
    stride = math.ceil(max(pixel_format.shape[:2]) / _LONGEST_SIDE_SHOWN)
    stride = min(stride, *pixel_format.shape[:2])
    height, width = (side // stride * stride for side in pixel_format.shape[:2])
    bands = values[:height, :width].reshape(-1, stride, width, pixel_format.shape[2]).mean(axis=1)
    return pixel_format.levels(
        np.mean([bands[:, offset::stride] for offset in range(stride)], axis=0)
    )


def _n_suggested(grid: SummedAreaGrid, hierarchy: Hierarchy) -> int:
    """Count the pieces up to the last split that gains more than the best split of noise would."""
    lines = grid.values[:: len(grid.values) // 200 + 1]
    gaps = np.diff(lines, axis=int(lines.shape[1] > 1))
    deviation = grid.unit * DEVIATIONS_PER_DIFFERENCE * float(np.median(abs(gaps)))
    penalty = _PENALTY * len(grid.average) * math.log(grid.values.size) * deviation**2
    if not hierarchy.is_contiguous:
        penalty *= sum(hierarchy.shape) / math.log(grid.values.size)
    gains = -grid.values.size * np.diff(hierarchy.errors**2)
    n_splits = int(np.flatnonzero(gains > penalty).max(initial=-1)) + 1
    return min(int(hierarchy.n_pieces[n_splits]), layers.MOST_FINDINGS)


def _summary(hierarchies: list[Hierarchy], layer: int) -> str:
    chosen = hierarchies[0]
    other = next(found for found in hierarchies[1:] if found.name != "Free")
    n_bytes = chosen.n_bytes[layer]
    error = chosen.errors[layer]
    size = f"{phrases.counted(chosen.n_pieces[layer], 'piece')}, in {n_bytes:,.0f} bytes,"
    if layer == 0:
        return f"As one piece, the picture has a typical error of {error:.3g} levels."
    if error == 0:
        return f"{size} give the picture exactly."
    text = (
        f"{size} explain {phrases.percent(layers.explained(chosen, layer))} of the picture's "
        f"variation, with a typical error of {error:.3g} levels."
    )
    if other.n_bytes[-1] < n_bytes and other.errors[-1]:
        return text
    rival = other.errors[np.searchsorted(other.n_bytes, n_bytes, side="right") - 1]
    return f"{text} In as many bytes, the {other.name.lower()}'s is {rival:.3g}."


def _finding(
    hierarchy: Hierarchy, node: int, channels: list[ChannelColumn], pixel_format: SampleFormat
) -> Finding:
    """Describe a piece. Its effect is its mean over all channels, taken line by line."""
    down, across = hierarchy.lines_of(node)
    pixels = down[:, None] * hierarchy.shape[1] + across
    where = f"x {_format_span(across)}, y {_format_span(down)}"
    place = f"{'at' if hierarchy.is_contiguous else 'within'} {where}"
    spread = (pixel_format.white - pixel_format.black) / 10
    levels = ", ".join(
        f"{channel.title} {phrases.about(level, spread)}"
        for channel, level in zip(channels, hierarchy.averages[node], strict=True)
    )
    is_lighter = hierarchy.averages[node].mean() > hierarchy.averages[0].mean()
    tone = "The whole picture," if node == 0 else "Lighter" if is_lighter else "Darker"
    lines = np.mean([channel.values[pixels].mean(axis=1) for channel in channels], axis=0)
    effect = mean_of_series(lines, "mean level {}")
    if effect:  # a few correlated lines give an interval that runs past black or white
        low, high = effect.interval
        darkest = float(min(pixel_format.black, effect.value))
        lightest = float(max(pixel_format.white, effect.value))
        effect = replace(effect, interval=(max(low, darkest), min(high, lightest)))
    return Finding(
        kind="piece",
        headline=f"{tone} {place}",
        statement=f"{len(across):,} × {len(down):,} pixels {place} have a mean of {levels}.",
        rows=pixels.ravel(),
        columns=[channel.name for channel in channels],
        effect=effect,
    )


def _format_span(lines: Integers) -> str:
    first = f"{lines[0] + 1:,}"
    return f"{first} to {lines[-1] + 1:,}" if len(lines) > 1 else first


def _table(hierarchy: Hierarchy, nodes: Integers, names: list[str]) -> Table:
    top, bottom, left, right = hierarchy.spans[nodes].T
    places = {
        "Piece": np.arange(len(nodes)) + 1,
        "Left": hierarchy.across[left] + 1,
        "Right": hierarchy.across[right - 1] + 1,
        "Top": hierarchy.down[top] + 1,
        "Bottom": hierarchy.down[bottom - 1] + 1,
        "Pixels": hierarchy.sizes_of(nodes),
    }
    averages = zip(names, hierarchy.averages[nodes].T, strict=True)
    return rounded_table(places | {f"Average {name}": values for name, values in averages}, 4)
