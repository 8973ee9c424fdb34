"""A picture's piecewise-constant approximation, beside the original and the cuts or alone."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from outcrop import phrases
from outcrop.figures import Span
from outcrop.figures.multiresolution import CloseUp, PictureFigure, SideBySide
from outcrop.plots.painting import frame, old_zoom, pictures
from outcrop.plots.painting.boxes import FindingRectangles
from outcrop.plots.painting.canvas import LABEL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.theme import Pixels
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport
from outcrop.table.arrays import Codes, Integers, Mask

_WHOLE: tuple[Span, Span] = (0, 1), (0, 1)
_MOST_PIXELS_A_SIDE = 3_000


def draw_side_by_side(canvas: Canvas, figure: SideBySide, view: View) -> Drawn:
    """Draw the original, the approximation and the cuts, arranged to be as large as they can."""
    nodes, caption = _layer(figure, view)
    room = frame.draw_title_and_caption(canvas, figure.title, [caption])
    places = max((_arrange(figure, room, n) for n in (3, 2, 1)), key=_arrangement_score)
    for name, place in zip(["Original", "Approximation", "Cuts"], places, strict=True):
        canvas.draw_text([name], place.topLeft(), LABEL, anchor=(0, 1))
    pictures.draw_picture(canvas, figure.original, places[0])
    labels = _pixel_labels(canvas, figure, nodes, places[1], _WHOLE)
    paper, ink = (
        np.uint32(QColor(name).rgb())
        for name in (canvas.theme.background, canvas.theme.muted_foreground)
    )
    selected = _selected_piece(figure, nodes, view)
    _draw_layer(canvas, _colours(figure, nodes)[labels], places[1], labels, selected)
    _draw_layer(canvas, np.where(_borders(labels), ink, paper), places[2], labels, selected)
    return Drawn(places[1], _rectangles(figure, nodes, places[1:], _WHOLE))


def draw_close_up(canvas: Canvas, figure: CloseUp, view: View) -> Drawn:
    """Draw the part of the approximation that is in view."""
    nodes, caption = _layer(figure, view)
    room = frame.draw_title_and_caption(canvas, figure.title, [caption])
    place = pictures.fitted(figure.format.shape, room)
    height, width, _ = figure.format.shape
    dimensions = [Dimension.of_grid("x", width), Dimension.of_grid("y", height, is_reversed=True)]
    canvas.viewport = old_zoom.restore(Viewport.first(dimensions, aspect=1), view)
    (left, right), (top, bottom) = canvas.viewport.spans
    across = frame.Scale("", (left, right), has_ticks=False, key="x")
    down = frame.Scale("", (top, bottom), has_ticks=False, key="y", is_reversed=True)
    canvas.scene_parts.append(frame.Frame(place, across, down, has_border=False))
    part = (left / width, right / width), (top / height, bottom / height)
    labels = _pixel_labels(canvas, figure, nodes, place, part)
    selected = _selected_piece(figure, nodes, view)
    _draw_layer(canvas, _colours(figure, nodes)[labels], place, labels, selected)
    return Drawn(place, _rectangles(figure, nodes, [place], part))


def _layer(figure: PictureFigure, view: View) -> tuple[Integers, str]:
    """Return the nodes of the layer in view, (n_pieces,), and a caption on its size and error."""
    hierarchy = figure.hierarchies[0]
    layer = figure.layer_of(hierarchy, view.n_pieces)
    nodes = figure.nodes_of(layer)
    return nodes, (
        f"{hierarchy.name}: {phrases.counted(len(nodes), 'piece')} in "
        f"{hierarchy.n_bytes[layer]:,.0f} bytes, with a typical error of "
        f"{hierarchy.errors[layer]:.3g} levels."
    )


def _arrangement_score(places: list[QRectF]) -> float:
    """Score an arrangement by its pictures' width. Three in a line are easier to compare."""
    is_line = places[2].top() == places[0].top() or places[1].left() == places[0].left()
    return places[0].width() * (1.3 if is_line else 1)


def _arrange(figure: PictureFigure, room: QRectF, n_across: int) -> list[QRectF]:
    """Return the places of three pictures, with `n_across` of them in a row."""
    n_down = math.ceil(3 / n_across)
    gap = frame.GAP
    width = (room.width() + gap) / n_across - gap
    height = max(room.height() / n_down - LABEL.line_height - gap, 1)
    size = pictures.fitted(figure.format.shape, QRectF(0, 0, width, height)).size()
    step = QPointF(size.width() + gap, size.height() + LABEL.line_height + gap)
    origin = room.center() - QPointF(n_across * step.x() - gap, n_down * step.y()) / 2
    corners = (
        QPointF(k % n_across * step.x(), k // n_across * step.y() + LABEL.line_height)
        for k in range(3)
    )
    return [QRectF(origin + corner, size) for corner in corners]


def _pixel_labels(
    canvas: Canvas, figure: PictureFigure, nodes: Integers, place: QRectF, part: tuple[Span, Span]
) -> Codes:
    """Return the index of the piece at each device pixel of a place, (height, width).

    `part` is the part of the picture in view, as shares across and down.
    """

    def sampled(n_lines: int, span: Span, length: float) -> Integers:
        count = min(max(round(length * canvas.resolution), 1), _MOST_PIXELS_A_SIDE)
        middles = span[0] + (span[1] - span[0]) * (np.arange(count) + 0.5) / count
        return np.minimum(n_lines * middles, n_lines - 1).astype(np.int64)

    height, width, _ = figure.format.shape
    labels = figure.hierarchies[0].labels(nodes, sampled(height, part[1], place.height()))
    return np.take(labels, sampled(width, part[0], place.width()), axis=1)


def _colours(figure: PictureFigure, nodes: Integers) -> Pixels:
    red, green, blue = np.broadcast_to(figure.levels(nodes), (len(nodes), 3)).T.astype(np.uint32)
    return np.asarray(np.uint32(0xFF000000) | red << 16 | green << 8 | blue, dtype=np.uint32)


def _borders(labels: Codes | Mask) -> Mask:
    is_border = np.zeros(labels.shape, dtype=bool)
    is_border[1:] = labels[1:] != labels[:-1]
    is_border[:, 1:] |= labels[:, 1:] != labels[:, :-1]
    return is_border


def _selected_piece(figure: PictureFigure, nodes: Integers, view: View) -> int | None:
    """Return the selected finding, if the layer in view is the one whose pieces are findings."""
    return view.selected_finding if nodes is figure.nodes else None


def _draw_layer(
    canvas: Canvas, pixels: Pixels, place: QRectF, labels: Codes, selected: int | None
) -> None:
    """Draw a layer's pixels. If a piece is selected, it is outlined and the rest fade."""
    if selected is not None:
        is_selected = labels == selected
        pixels = np.where(is_selected, pixels, pixels & np.uint32(0x60FFFFFF))
        pixels[_borders(is_selected)] = QColor(canvas.theme.selection).rgb()
    canvas.draw_pixels(np.ascontiguousarray(pixels), place)
    canvas.style(edge=canvas.theme.muted_foreground, width=0.5).drawRect(place)


def _rectangles(
    figure: PictureFigure, nodes: Integers, places: list[QRectF], part: tuple[Span, Span]
) -> FindingRectangles | None:
    hierarchy = figure.hierarchies[0]
    if nodes is not figure.nodes or not hierarchy.is_contiguous:
        return None
    (left, right), (top, bottom) = part
    shares = hierarchy.spans[nodes][:, [2, 0, 3, 1]] / np.tile(hierarchy.shape[::-1], 2)
    shares = np.clip((shares - [left, top] * 2) / ([right - left, bottom - top] * 2), 0, 1)
    edges = [
        [place.left(), place.top()] * 2 + shares * ([place.width(), place.height()] * 2)
        for place in places
    ]
    return FindingRectangles(np.tile(np.arange(len(nodes)), len(places)), np.concatenate(edges))
