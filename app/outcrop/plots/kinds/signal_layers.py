"""The layers of a signal's hierarchies, as step functions and as icicle plots."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from outcrop import phrases
from outcrop.figures.axis import Axis
from outcrop.figures.hierarchy import Hierarchy
from outcrop.figures.multiresolution import Icicles, SignalFigure, StepLines
from outcrop.plots.painting import frame, legends, points
from outcrop.plots.painting.boxes import FindingRectangles
from outcrop.plots.painting.canvas import BADGE, SMALL, Canvas, with_opacity
from outcrop.plots.painting.clipping import as_polygon
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.marks import draw_badges
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats, Integers

_MOST_NUMBERED = 20
_MOST_CORNERS = 8_000
_LEAST_BAND = 2


def draw_step_lines(canvas: Canvas, figure: StepLines, view: View) -> Drawn:
    """Draw the signal in a panel for each hierarchy, under the step function of its layer."""
    axes = figure.across, figure.up
    spans, beyond = AxisLimits(axes, n_zoomable=1).apply(canvas, view)
    room = frame.draw_title_and_caption(canvas, figure.title, beyond)
    across, up = map(frame.Scale.of, axes, spans)
    plots = []
    sides_by_panel = []
    for hierarchy, layer, plot in _panels(canvas, figure, view, room, across, up):
        _draw_signal(canvas, figure, view, plot)
        nodes = hierarchy.nodes_of(layer)
        nodes = nodes[np.argsort(hierarchy.spans[nodes, 2])]
        sides = _sides(figure, hierarchy, nodes, plot)
        _draw_steps(canvas, sides, heights=plot.y(hierarchy.averages[nodes, 0]))
        plots.append(plot)
        sides_by_panel.append(sides)

    area = plots[0].area
    lefts, rights = sides_by_panel[0].T
    rectangles = None
    if len(lefts) == len(figure.nodes):
        edges = np.column_stack(np.broadcast_arrays(lefts, area.top(), rights, area.bottom()))
        rectangles = FindingRectangles(np.arange(len(edges)), edges)
        _mark_segments(canvas, plots[0], rectangles, view.selected_finding)
    return Drawn(area.united(plots[-1].area), rectangles)


def _draw_signal(canvas: Canvas, figure: StepLines, view: View, plot: frame.Frame) -> None:
    """Draw the signal's values as dots, which can be brushed."""
    theme = canvas.theme
    x, y = figure.across.values, figure.up.values
    radius = points.dot_radius(len(x), plot)
    points.draw_points(canvas, plot, x, y, colour=theme.points, radius=radius, opacity=0.35)
    if view.selected_rows is not None and view.selected_finding is None:
        is_selected = np.isin(figure.rows, view.selected_rows, kind="table")
        selected = x[is_selected], y[is_selected]
        colour = theme.colour_of(None)
        points.draw_points(canvas, plot, *selected, colour=colour, radius=radius + 0.5, opacity=1)
    canvas.brush_areas.append(plot.brush_area(x, y, figure.rows))


def _draw_steps(canvas: Canvas, sides: Floats, heights: Floats) -> None:
    """Draw a step function, given each step's `sides`, (n_steps, 2), and its y on the canvas."""
    is_in_view = sides[:, 0] < sides[:, 1]
    corners = np.c_[sides.ravel(), heights.repeat(2)][is_in_view.repeat(2)]
    line = as_polygon(corners[:: len(corners) // _MOST_CORNERS + 1])
    canvas.style(edge=canvas.theme.background, width=3.4).drawPolyline(line)
    canvas.style(edge=canvas.theme.selection, width=1.7).drawPolyline(line)


def _mark_segments(
    canvas: Canvas, plot: frame.Frame, segments: FindingRectangles, selected: int | None
) -> None:
    edges = segments.edges
    numbered = (
        [] if len(edges) > _MOST_NUMBERED else np.flatnonzero(edges[:, 0] < edges[:, 2]).tolist()
    )
    band = None if selected is None else segments.of(selected)
    if selected is not None and band is not None:
        colour = canvas.theme.colour_of(selected)
        canvas.style(fill=with_opacity(colour, 0.18), edge=colour, width=0.8).drawRect(band)
        numbered = numbered or [selected]
    tops = {
        segment: np.array([edges[segment, ::2].mean(), edges[segment, 1] + 10])
        for segment in numbered
    }
    draw_badges(canvas, plot.area, tops)


def draw_icicles(canvas: Canvas, figure: Icicles, view: View) -> Drawn:
    """Draw an icicle plot of each hierarchy down to its layer, shaded by the nodes' averages."""
    caption = (
        "Each band is split into the two beneath it. Δ is the first's average less the second's."
    )
    [span], beyond = AxisLimits([figure.across], n_zoomable=1).apply(canvas, view)
    room = frame.draw_title_and_caption(canvas, figure.title, [caption, *beyond])
    shown = [
        hierarchy.averages[: hierarchy.n_nodes[figure.layer_of(hierarchy, view.n_pieces)]]
        for hierarchy in figure.hierarchies
    ]
    low, high = min(map(np.min, shown)), max(map(np.max, shown))
    shades = frame.Scale.of(figure.up, (low, high) if low < high else figure.up.extent)
    shades = replace(shades, least_step=0, key="", axis=None)
    room = legends.draw_value_bar(canvas, shades, room)
    across = frame.Scale.of(figure.across, span)
    area = QRectF()
    for hierarchy, layer, plot in _panels(canvas, figure, view, room, across, frame.NO_SCALE):
        area = area.united(plot.area)
        _draw_icicle(canvas, figure, hierarchy, layer, plot, shades)
    return Drawn(area)


def _draw_icicle(
    canvas: Canvas,
    figure: Icicles,
    hierarchy: Hierarchy,
    layer: int,
    plot: frame.Frame,
    shades: frame.Scale,
) -> None:
    """Draw a band for each node down to a layer. Those of its pieces reach the foot."""
    theme = canvas.theme
    area = plot.area
    nodes = np.arange(hierarchy.n_nodes[layer])
    depths = np.zeros(len(nodes), dtype=np.int64)
    splits = {}
    for split, node in enumerate(hierarchy.divided[:layer].tolist()):
        depths[hierarchy.children_of(split)] = depths[node] + 1
        splits[node] = split
    height = max(area.height() / (depths.max() + 1), _LEAST_BAND)
    sides = _sides(figure, hierarchy, nodes, plot)
    colours = theme.shades(shades.place(hierarchy.averages[nodes, 0]), theme.sequential)
    spread = (shades.span[1] - shades.span[0]) / 5
    is_seen = (sides[:, 1] - sides[:, 0] > 0.2) & ((depths + 0.5) * height < area.height())
    for node in np.flatnonzero(is_seen).tolist():
        top = area.top() + depths[node] * height
        bottom = top + height if node in splits else area.bottom()
        band = QRectF(QPointF(sides[node, 0], top), QPointF(sides[node, 1], bottom))
        texts = _band_texts(figure.up, hierarchy, node, splits.get(node), spread)
        _draw_band(canvas, band, QColor.fromRgb(int(colours[node])), texts)


def _draw_band(canvas: Canvas, band: QRectF, colour: QColor, texts: list[str]) -> None:
    """Fill a band, and write in it the first of some texts that fits."""
    edge = canvas.theme.background if band.width() > 4 else None
    canvas.style(fill=colour, edge=edge, width=0.7).drawRect(band)
    fitting = [text for text in texts if SMALL.width_of(text) < band.width() - 3]
    if fitting and band.height() > SMALL.size:
        ink = "#000000" if colour.lightnessF() > 0.45 else "#ffffff"
        text = fitting[0].replace("-", "−")
        canvas.draw_text([text], band.center(), SMALL, anchor=(0.5, 0.5), colour=ink)


def _band_texts(
    up: Axis, hierarchy: Hierarchy, node: int, split: int | None, spread: float
) -> list[str]:
    """Word a node's average in the signal's own units, first with its split's Δ and then alone."""
    mean = hierarchy.averages[node, 0]
    if up.levels:
        return [up.levels[round(mean)]]
    average, above = up.scale.inverse(np.array([mean, mean + spread]))
    spread = above - average if up.is_log or up.cofactor else spread
    text = phrases.about(average, spread)
    if split is None:
        return [text]
    first, second = up.scale.inverse(hierarchy.averages[hierarchy.children_of(split), 0])
    return [f"{text}   Δ {phrases.about(first - second, spread)}", text]


def _panels(
    canvas: Canvas,
    figure: SignalFigure,
    view: View,
    room: QRectF,
    across: frame.Scale,
    up: frame.Scale,
) -> Iterator[tuple[Hierarchy, int, frame.Frame]]:
    """Draw a panel's axes and heading for each hierarchy, and yield it with its layer and frame.

    The panels are one above the other, and only the lowest has the axis across.
    """
    foot = room.bottom() - frame.data_area(room, across, up).bottom()
    height = (room.height() - foot) / len(figure.hierarchies)
    for place, hierarchy in enumerate(figure.hierarchies):
        layer = figure.layer_of(hierarchy, view.n_pieces)
        top = room.top() + place * height
        is_last = place == len(figure.hierarchies) - 1
        panel_height = height - BADGE.size + (foot if is_last else 0)
        panel = QRectF(room.left(), top + BADGE.size, room.width(), panel_height)
        scale = across if is_last else replace(across, label="", has_ticks=False)
        plot = frame.draw_axes(canvas, panel, scale, up)
        count = phrases.counted(layer + 1, "segment")
        heading = f"{hierarchy.name}: {count}, typical error {hierarchy.errors[layer]:.3g}"
        if figure.up.levels or figure.up.is_log or figure.up.cofactor:
            heading += " ranks" if figure.up.levels else " on this scale"
        canvas.draw_text([heading], plot.area.topLeft() - QPointF(0, 1), BADGE, anchor=(0, 1))
        yield hierarchy, layer, plot


def _sides(
    figure: SignalFigure, hierarchy: Hierarchy, nodes: Integers, plot: frame.Frame
) -> Floats:
    """Return the left and right of each node on the canvas, (n_nodes, 2).

    They lie halfway to the neighbouring values, and are cut to the frame.
    """
    x = figure.across.values
    places = hierarchy.spans[nodes, 2:]
    middles = x[np.maximum(places - 1, 0)] / 2 + x[np.minimum(places, len(x) - 1)] / 2
    return np.asarray(np.clip(plot.x(middles), plot.area.left(), plot.area.right()))
