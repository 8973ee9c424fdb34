"""The map of a correspondence analysis, with outlines around the blocks."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.figures.crosstab import JointMap
from outcrop.plots.painting import frame
from outcrop.plots.painting.boxes import BADGE_RADIUS, FindingRectangles
from outcrop.plots.painting.canvas import SMALL, Canvas, with_opacity
from outcrop.plots.painting.clipping import as_polygon
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.marks import ANGLES, draw_badges, regular_polygon
from outcrop.plots.painting.scatter_axes import ScatterAxes
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport
from outcrop.table.arrays import Floats

_MARGIN = 0.14
_MOST_NAMED = 80
_MOST_OUTLINED = 6
_CROWD = 200  # so many points get smaller marks, which the badges do not avoid
_RADIUS = 4
_DIRECTIONS = np.c_[np.cos(ANGLES[::2]), np.sin(ANGLES[::2])]
_SIDES = [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)]


def draw_joint_map(canvas: Canvas, figure: JointMap, view: View) -> Drawn:
    """Draw the rows as squares and the columns as circles, and name as many as have room."""
    caption = [f"Squares: {figure.rows.title}. Circles: {figure.columns.title}."]
    if figure.blocks:
        caption.append("Outlines are the boxes that are more common than expected.")
    places = np.vstack([figure.rows.places, figure.columns.places])
    plot = _draw_equal_axes(canvas, figure, view, caption, places)
    area = plot.area
    theme = canvas.theme
    n_rows = len(figure.rows.names)
    positions = plot.on_canvas(*places.T)
    centre = QPointF(plot.x(0), plot.y(0))
    if area.contains(centre):
        for arm in (QPointF(7, 0), QPointF(0, 7)):
            canvas.draw_line(centre - arm, centre + arm, theme.muted_foreground, width=0.8)
    outlines = _draw_blocks(canvas, figure, view, area, positions)

    masses = np.r_[figure.rows.masses, figure.columns.masses]
    with_mass = np.flatnonzero(masses > 0).tolist()
    shown = [point for point in with_mass if area.contains(*positions[point])]
    is_crowded = len(shown) >= _CROWD
    for point in shown:
        radius = _RADIUS / 2 if is_crowded else _RADIUS
        _draw_point(canvas, QPointF(*positions[point]), radius, is_a_row=point < n_rows)
    tops = {finding: _top_of(outline) for finding, outline in outlines.items()}
    badges = draw_badges(canvas, area, tops, avoiding=None if is_crowded else positions[shown])

    # The points that contribute most inertia are named first.
    shown.sort(key=lambda point: -masses[point] * (places[point] ** 2).sum())
    names = [*figure.rows.names, *figure.columns.names]
    taken = [_square(QPointF(*positions[point]), _RADIUS) for point in shown[:_CROWD]]
    taken += [_square(badge, BADGE_RADIUS) for badge in badges]
    for point in shown[:_MOST_NAMED]:
        colour = theme.foreground if point < n_rows else theme.selection
        _write_beside(canvas, area, names[point], QPointF(*positions[point]), colour, taken)
    if not outlines:
        return Drawn(area)
    bounds = np.array([outline.boundingRect().getCoords() for outline in outlines.values()])
    return Drawn(area, FindingRectangles(np.array(list(outlines))[::-1], bounds[::-1]))


def _draw_blocks(
    canvas: Canvas, figure: JointMap, view: View, area: QRectF, positions: Floats
) -> dict[int, QPolygonF]:
    """Outline the selected block, or else the first few. Return the parts in view, by finding."""
    n_rows = len(figure.rows.names)
    selected = [block for block in figure.blocks if block.finding == view.selected_finding]
    outlines = {}
    for rank, block in enumerate(selected or figure.blocks[:_MOST_OUTLINED]):
        hull = _padded_hull(positions[np.r_[block.rows, n_rows + block.columns]], 9 + 1.5 * rank)
        outline = as_polygon(hull).intersected(QPolygonF(area))
        if not outline.isEmpty():
            colour = canvas.theme.colour_of(block.finding)
            painter = canvas.style(fill=with_opacity(colour, 0.1), edge=colour, width=1.3)
            painter.drawPolygon(outline)
            outlines[block.finding] = outline
    return outlines


def _top_of(outline: QPolygonF) -> Floats:
    return np.array(min(outline.toList(), key=QPointF.y).toTuple())


def _draw_point(canvas: Canvas, at: QPointF, radius: float, is_a_row: bool) -> None:
    theme = canvas.theme
    if is_a_row:
        square = regular_polygon(at, n_corners=4, radius=1.15 * radius, turn=0.5)
        canvas.style(fill=theme.foreground).drawPolygon(square)
    else:
        painter = canvas.style(fill=theme.background, edge=theme.selection, width=1.5)
        painter.drawEllipse(at, radius, radius)


def _draw_equal_axes(
    canvas: Canvas, figure: JointMap, view: View, caption: list[str], places: Floats
) -> frame.Frame:
    """Draw axes around `places`, (n_points, 2), on which a unit is as long across as it is up."""
    # Points on one line still need some height.
    margins = _MARGIN * np.maximum(np.ptp(places, axis=0), 1e-9)
    ends = np.c_[places.min(axis=0) - margins, places.max(axis=0) + margins]
    first_spans = [(low, high) for low, high in ends.tolist()]
    labels = figure.across, figure.up
    keys = "across", "up"
    scales = [
        frame.Scale(label, span, key=key)
        for key, label, span in zip(keys, labels, first_spans, strict=True)
    ]
    scatter_axes = ScatterAxes(figure.title, caption, scales)
    first = Viewport.first(list(map(Dimension, keys, first_spans, first_spans)), aspect=1)
    return scatter_axes.draw(canvas, scatter_axes.restore(canvas, view, first))


def _padded_hull(positions: Floats, distance: float) -> Floats:
    """Return the convex hull of points, (n_points, 2), grown by `distance`, (n_directions, 2)."""
    return np.asarray(
        positions[np.argmax(positions @ _DIRECTIONS.T, axis=0)] + distance * _DIRECTIONS
    )


def _square(centre: QPointF, half: float) -> QRectF:
    return QRectF(centre - QPointF(half, half), centre + QPointF(half, half))


def _write_beside(
    canvas: Canvas, area: QRectF, name: str, at: QPointF, colour: str, taken: list[QRectF]
) -> None:
    """Write a name on the first side of its point that is clear, and add its box to `taken`.

    Zooming in makes room for the names that have no clear side.
    """
    lines = SMALL.wrap(name, (canvas.free_area or area).width() / 4, most_lines=1)
    box = QRectF(0, 0, SMALL.width_of(lines[0]) + 1, SMALL.size + 1)
    for across, down in _SIDES:
        reach = QPointF(
            across * (box.width() / 2 + _RADIUS + 2), down * (box.height() / 2 + _RADIUS + 1)
        )
        box.moveCenter(at + reach)
        if area.contains(box) and not any(map(box.intersects, taken)):
            taken.append(box)
            canvas.draw_text(lines, box.center(), SMALL, anchor=(0.5, 0.5), colour=colour)
            return
