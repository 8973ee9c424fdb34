"""A table as a heat map, reordered so that the blocks of its bihierarchy show."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF

from outcrop import phrases
from outcrop.figures.multiresolution import BlockMap
from outcrop.plots.painting import frame, grids
from outcrop.plots.painting.boxes import BADGE_RADIUS
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.colour_bars import ColourBar
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.marks import draw_badges
from outcrop.plots.painting.picking import ClickTarget, Pick
from outcrop.plots.painting.theme import Pixels, Theme
from outcrop.plots.painting.value_scales import ValueScale
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Codes, Floats, Integers, Mask

_MOST_BADGES = 20
_MOST_PIECES_NUMBERED = 4  # of one block; more would hide the cells
_REACH = 2.5  # of the colours to each side, in standard deviations of the cells
_LEAST_CELL = 1
_N_COLOURS = 41


def draw_block_map(canvas: Canvas, figure: BlockMap, view: View) -> Drawn:
    """Draw the cells or their blocks' means in diverging colours, and the edges of the blocks."""
    hierarchy = figure.hierarchies[0]
    layer = figure.layer_of(hierarchy, view.n_pieces)
    nodes = figure.nodes_of(layer)
    caption = [f"{phrases.counted(len(nodes), 'block')}. A block may lie in several places."]
    if len(figure.down) > canvas.area.height() / 2 and not figure.shows_means:
        caption.append("Rows too thin to see are averaged.")
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    theme = canvas.theme
    scale, colours = _colour_scale(figure, theme)
    room = ColourBar.of(scale, colours, room).draw(canvas, room)
    down, across = grids.lay_out(
        canvas,
        view,
        room,
        rows=grids.Side(
            figure.row_names.name,
            len(figure.down),
            lambda place: figure.row_names.format_cell(figure.down[place]),
        ),
        columns=grids.Side(
            "",
            len(figure.across),
            lambda place: canvas.vocabulary.heading(figure.column_names[figure.across[place]]),
        ),
    )
    area = grids.area_of(down, across)

    rows = figure.down[down.shown.start : down.shown.stop]
    columns = figure.across[across.shown.start : across.shown.stop]
    tops = down.bins(_LEAST_CELL)
    lefts = across.bins(_LEAST_CELL)
    labels = hierarchy.labels(nodes, rows[tops])[:, columns[lefts]]
    if figure.shows_means:
        values = hierarchy.averages[nodes, 0][labels]
    else:
        values = _binned_means(figure.values[rows[:, None], columns], tops, lefts)
    ys = down.start + down.size * np.r_[tops, len(rows)]
    xs = across.start + across.size * np.r_[lefts, len(columns)]
    _draw_shades(canvas, theme.shades(scale.places(values), colours), xs, ys)
    painter = canvas.style(edge=with_opacity(theme.foreground, 0.6), width=0.8)
    painter.drawLines(_edges(labels, xs, ys))
    painter.drawRect(area)
    if nodes is figure.nodes:
        canvas.targets.append(ClickTarget(area, partial(_pick_block, labels, xs, ys)))
        selected = view.selected_finding
        # A block too thin to be drawn is still marked, in the bins that hold any of it.
        bins = {}
        for finding in range(min(len(nodes), _MOST_BADGES)) if selected is None else [selected]:
            own_rows, own_columns = hierarchy.lines_of(nodes[finding])
            bins[finding] = _holding(own_rows, rows, tops), _holding(own_columns, columns, lefts)
        _mark_findings(canvas, bins, xs, ys, selected)
    return Drawn(area)


def _colour_scale(figure: BlockMap, theme: Theme) -> tuple[ValueScale, tuple[str, ...]]:
    """Return a scale within the cells' range, and its colours, which diverge from their mean."""
    hierarchy = figure.hierarchies[0]
    mean = float(hierarchy.averages[0, 0])
    low, high = float(figure.values.min()), float(figure.values.max())
    reach = min(_REACH * float(hierarchy.errors[0]), max(mean - low, high - mean))
    span = max(mean - reach, low), min(mean + reach, high)
    places = (np.linspace(*span, _N_COLOURS) - mean) / reach / 2 + 0.5
    shades = theme.shades(places, (theme.below, theme.background, theme.above))
    colours = tuple(f"#{shade & 0xFFFFFF:06x}" for shade in shades.tolist())
    return ValueScale(figure.label, span, (low, high)), colours


def _binned_means(values: Floats, tops: Integers, lefts: Integers) -> Floats:
    height, width = values.shape
    sizes = np.outer(np.diff(tops, append=height), np.diff(lefts, append=width))
    sums = np.add.reduceat(np.add.reduceat(values, tops, axis=0), lefts, axis=1)
    return np.asarray(sums / sizes)


def _draw_shades(canvas: Canvas, shades: Pixels, xs: Floats, ys: Floats) -> None:
    """Draw the bins at full resolution, or a viewer of the export would blur them."""
    area = QRectF(QPointF(xs[0], ys[0]), QPointF(xs[-1], ys[-1]))
    height, width = canvas.blank_pixels(area).shape

    def bins_at(edges: Floats, n_pixels: int) -> Integers:
        middles = edges[0] + (edges[-1] - edges[0]) * (np.arange(n_pixels) + 0.5) / n_pixels
        return np.asarray(np.searchsorted(edges[1:-1], middles))

    pixels = shades[bins_at(ys, height)[:, None], bins_at(xs, width)]
    canvas.draw_pixels(np.ascontiguousarray(pixels), area)


def _edges(labels: Codes | Mask, xs: Floats, ys: Floats) -> list[QLineF]:
    """Return the lines between bins whose labels differ, given the places of the bins' edges."""

    def runs(is_edge: Mask) -> Iterator[tuple[int, int, int]]:
        changes = np.diff(is_edge, axis=1, prepend=False, append=False)
        lines, places = np.nonzero(changes)
        return zip(lines[::2] + 1, places[::2], places[1::2], strict=True)

    level = runs(labels[1:] != labels[:-1])
    upright = runs((labels[:, 1:] != labels[:, :-1]).T)
    return [
        *(QLineF(xs[start], ys[line], xs[stop], ys[line]) for line, start, stop in level),
        *(QLineF(xs[line], ys[start], xs[line], ys[stop]) for line, start, stop in upright),
    ]


def _holding(own: Integers, shown: Integers, starts: Integers) -> Mask:
    """Say which bins of the lines that are shown hold any of a block's own."""
    return np.asarray(np.logical_or.reduceat(np.isin(shown, own), starts))


def _mark_findings(
    canvas: Canvas, bins: dict[int, tuple[Mask, Mask]], xs: Floats, ys: Floats, selected: int | None
) -> None:
    """Number the blocks that have any bins, down and across, and outline the selected one."""
    if selected is not None:
        outline = _edges(np.pad(np.outer(*bins[selected]), 1), np.pad(xs, 1), np.pad(ys, 1))
        canvas.style(edge=canvas.theme.colour_of(selected), width=2.5).drawLines(outline)
    area = QRectF(QPointF(xs[0], ys[0]), QPointF(xs[-1], ys[-1]))
    middles = {
        own: _middles_of(_runs(across, xs), _runs(down, ys)) for own, (down, across) in bins.items()
    }
    taken = np.empty((0, 2))
    for piece in range(_MOST_PIECES_NUMBERED):  # so each block's largest piece chooses first
        places = {finding: own[piece] for finding, own in middles.items() if piece < len(own)}
        spots = draw_badges(canvas, area, places, avoiding=taken)
        taken = np.vstack([taken, *([spot.x(), spot.y()] for spot in spots)])


def _runs(is_own: Mask, edges: Floats) -> Floats:
    """Return the ends of the longest runs of marked bins, longest first, as (n_runs, 2)."""
    runs = edges[np.flatnonzero(np.diff(is_own, prepend=False, append=False))].reshape(-1, 2)
    return runs[np.argsort(runs[:, 0] - runs[:, 1], kind="stable")[:_MOST_PIECES_NUMBERED]]


def _middles_of(across: Floats, down: Floats) -> list[Floats]:
    """Return the middle of a block's largest piece, and of each other with room for a number."""
    pieces = [np.array([x, y]) for x in across for y in down]
    roomy = [own for own in pieces[1:] if np.diff(own).min() >= BADGE_RADIUS]
    return [own.mean(axis=1) for own in [*pieces[:1], *roomy]]


def _pick_block(labels: Codes, xs: Floats, ys: Floats, point: QPointF) -> Pick:
    row = np.searchsorted(ys[1:-1], point.y())
    column = np.searchsorted(xs[1:-1], point.x())
    return Pick([int(labels[row, column])])
