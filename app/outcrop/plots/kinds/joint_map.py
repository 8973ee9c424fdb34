"""The rows and columns of a crosstab as named points, with outlines around the boxes."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPolygonF

from outcrop.figures.crosstab import JointMap
from outcrop.plots.painting import frame
from outcrop.plots.painting.boxes import BADGE_RADIUS, Rectangles
from outcrop.plots.painting.canvas import SMALL, Canvas, tinted
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.marks import ANGLES, draw_badges, regular_polygon
from outcrop.plots.painting.plane import Plane
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport
from outcrop.table.arrays import Floats

_MARGIN = 0.14
_MOST_NAMED = 80
_MOST_OUTLINED = 6
_RADIUS = 4
_DIRECTIONS = np.c_[np.cos(ANGLES[::2]), np.sin(ANGLES[::2])]
_SIDES = [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)]


def draw_joint_map(canvas: Canvas, figure: JointMap, view: View) -> Drawn:
    caption = [
        f"Squares: {figure.rows.title}. Circles: {figure.columns.title}.",
        "Outlines are the boxes that are more common than expected." * bool(figure.blocks),
    ]
    places = np.vstack([figure.rows.places, figure.columns.places])
    plot = _draw_equal_axes(canvas, figure, view, caption, places)
    area, theme, n_rows = plot.area, canvas.theme, len(figure.rows.names)
    spots = np.c_[plot.x(places[:, 0]), plot.y(places[:, 1])]
    if area.contains(centre := QPointF(plot.x(0), plot.y(0))):
        for arm in (QPointF(7, 0), QPointF(0, 7)):
            canvas.line(centre - arm, centre + arm, theme.faint_ink, 0.8)

    blocks = [block for block in figure.blocks if block.finding == view.selected_finding]
    tops, bounds = {}, []
    for rank, block in enumerate(blocks or figure.blocks[:_MOST_OUTLINED]):
        outline = _around(spots[np.r_[block.rows, n_rows + block.columns]], 9 + 1.5 * rank)
        shape = QPolygonF([QPointF(*point) for point in outline]).intersected(QPolygonF(area))
        if not shape.isEmpty():
            colour = theme.colour_of(block.finding)
            canvas.style(tinted(colour, 0.1), colour, 1.3).drawPolygon(shape)
            tops[block.finding] = outline[np.argmin(outline[:, 1])]
            bounds.append(shape.boundingRect().getCoords())

    masses = np.r_[figure.rows.masses, figure.columns.masses]
    shown = [k for k in np.flatnonzero(masses > 0) if area.contains(QPointF(*spots[k]))]
    radius = _RADIUS if len(shown) < 200 else _RADIUS / 2
    for point in shown:
        at = QPointF(*spots[point])
        if point < n_rows:
            canvas.style(theme.ink).drawPolygon(regular_polygon(at, 4, 1.15 * radius, 0.5))
        else:
            canvas.style(theme.paper, theme.selection, 1.5).drawEllipse(at, radius, radius)
    badges = draw_badges(canvas, area, tops, spots[shown] if len(shown) < 200 else None)
    shown.sort(key=lambda point: -masses[point] * (places[point] ** 2).sum())
    names = [*figure.rows.names, *figure.columns.names]
    taken = [_square(QPointF(*spots[point]), _RADIUS) for point in shown[:200]]
    taken += [_square(badge, BADGE_RADIUS) for badge in badges]
    for point in shown[:_MOST_NAMED]:
        colour = theme.ink if point < n_rows else theme.selection
        _write_beside(canvas, area, names[point], QPointF(*spots[point]), colour, taken)
    rectangles = Rectangles(np.array(list(tops))[::-1], np.array(bounds)[::-1]) if tops else None
    return Drawn(area, rectangles)


def _draw_equal_axes(
    canvas: Canvas, figure: JointMap, view: View, caption: list[str], places: Floats
) -> frame.Frame:
    """A unit is as long across as it is up."""
    # Points on one line still need some height.
    margins = _MARGIN * np.maximum(np.ptp(places, axis=0), 1e-9)
    ends = np.c_[places.min(axis=0) - margins, places.max(axis=0) + margins]
    wholes = [(low, high) for low, high in ends.tolist()]
    labels = figure.across, figure.up
    keys = "across", "up"
    scales = [
        frame.Scale(label, span, key=key)
        for key, label, span in zip(keys, labels, wholes, strict=True)
    ]
    plane = Plane(figure.title, caption, scales)
    first = Viewport.first(list(map(Dimension, keys, wholes, wholes)), aspect=1)
    return plane.draw(canvas, plane.restore(canvas, view, first))


def _around(spots: Floats, distance: float) -> Floats:
    """The convex outline that keeps this far from the points."""
    return np.asarray(spots[np.argmax(spots @ _DIRECTIONS.T, axis=0)] + distance * _DIRECTIONS)


def _square(centre: QPointF, half: float) -> QRectF:
    return QRectF(centre - QPointF(half, half), centre + QPointF(half, half))


def _write_beside(
    canvas: Canvas, area: QRectF, name: str, at: QPointF, colour: str, taken: list[QRectF]
) -> None:
    """On the first side that is clear. Zooming in makes room for those that have none."""
    lines = SMALL.wrap(name, (canvas.free_area or area).width() / 4, most_lines=1)
    box = QRectF(0, 0, SMALL.width_of(lines[0]) + 1, SMALL.size + 1)
    for across, down in _SIDES:
        reach = QPointF(
            across * (box.width() / 2 + _RADIUS + 2), down * (box.height() / 2 + _RADIUS + 1)
        )
        box.moveCenter(at + reach)
        if area.contains(box) and not any(map(box.intersects, taken)):
            taken.append(box)
            canvas.write(lines, box.center(), SMALL, (0.5, 0.5), colour)
            return
