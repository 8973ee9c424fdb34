"""A picture as flat pieces: beside the original and the cuts, or alone."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from outcrop import phrases
from outcrop.figures import Span
from outcrop.figures.multiresolution import CloseUp, PictureLayers, SideBySide
from outcrop.plots.kinds import pictures
from outcrop.plots.painting import frame, old_zoom
from outcrop.plots.painting.boxes import Rectangles
from outcrop.plots.painting.canvas import LABEL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.theme import Pixels
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Dimension, Viewport
from outcrop.table.arrays import Codes, Integers, Mask

_WHOLE: tuple[Span, Span] = (0, 1), (0, 1)
_MOST_PIXELS_A_SIDE = 3_000


def draw_side_by_side(canvas: Canvas, figure: SideBySide, view: View) -> Drawn:
    nodes, caption = _layer(figure, view)
    room = frame.draw_title_and_caption(canvas, figure.title, [caption])
    places = max((_places(figure, room, n) for n in (3, 2, 1)), key=_merit)
    for name, place in zip(["Original", "Approximation", "Cuts"], places, strict=True):
        canvas.write([name], place.topLeft(), LABEL, (0, 1))
    pictures.draw_picture(canvas, figure.original, places[0])
    labels = _labels(canvas, figure, nodes, places[1], _WHOLE)
    paper, ink = (
        np.uint32(QColor(name).rgb()) for name in (canvas.theme.paper, canvas.theme.faint_ink)
    )
    _paste(canvas, _colours(figure, nodes)[labels], places[1], labels, nodes, figure, view)
    _paste(canvas, np.where(_borders(labels), ink, paper), places[2], labels, nodes, figure, view)
    return Drawn(places[1], _rectangles(figure, nodes, places[1:], _WHOLE))


def draw_close_up(canvas: Canvas, figure: CloseUp, view: View) -> Drawn:
    nodes, caption = _layer(figure, view)
    room = frame.draw_title_and_caption(canvas, figure.title, [caption])
    place = pictures.fitted(figure.format.shape, room)
    height, width, _ = figure.format.shape
    dimensions = [Dimension.of_grid("x", width), Dimension.of_grid("y", height, is_reversed=True)]
    canvas.viewport = old_zoom.restore(Viewport.first(dimensions, aspect=1), view)
    (left, right), (top, bottom) = canvas.viewport.spans
    part = (left / width, right / width), (top / height, bottom / height)
    labels = _labels(canvas, figure, nodes, place, part)
    _paste(canvas, _colours(figure, nodes)[labels], place, labels, nodes, figure, view)
    return Drawn(place, _rectangles(figure, nodes, [place], part))


def _layer(figure: PictureLayers, view: View) -> tuple[Integers, str]:
    hierarchy = figure.hierarchies[0]
    layer = hierarchy.layer_within(view.n_pieces or len(figure.nodes))
    nodes = (
        figure.nodes
        if hierarchy.n_pieces[layer] == len(figure.nodes)
        else hierarchy.nodes_of(layer)
    )
    return nodes, (
        f"{hierarchy.name}: {phrases.counted(len(nodes), 'piece')} in "
        f"{hierarchy.n_bytes[layer]:,.0f} bytes, with a typical error of "
        f"{hierarchy.errors[layer]:.3g} levels."
    )


def _merit(places: list[QRectF]) -> float:
    """Two and one are harder to compare than three in a line."""
    is_line = places[2].top() == places[0].top() or places[1].left() == places[0].left()
    return places[0].width() * (1.3 if is_line else 1)


def _places(figure: PictureLayers, room: QRectF, n_across: int) -> list[QRectF]:
    n_down, gap = -(-3 // n_across), frame.GAP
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


def _labels(
    canvas: Canvas, figure: PictureLayers, nodes: Integers, place: QRectF, part: tuple[Span, Span]
) -> Codes:
    """For each pixel of the canvas."""

    def sampled(n_lines: int, span: Span, length: float) -> Integers:
        count = min(max(round(length * canvas.resolution), 1), _MOST_PIXELS_A_SIDE)
        middles = span[0] + (span[1] - span[0]) * (np.arange(count) + 0.5) / count
        return np.minimum(n_lines * middles, n_lines - 1).astype(np.int64)

    height, width, _ = figure.format.shape
    labels = figure.hierarchies[0].labels(nodes, sampled(height, part[1], place.height()))
    return np.take(labels, sampled(width, part[0], place.width()), axis=1)


def _colours(figure: PictureLayers, nodes: Integers) -> Pixels:
    red, green, blue = np.broadcast_to(figure.levels(nodes), (len(nodes), 3)).T.astype(np.uint32)
    return np.asarray(np.uint32(0xFF000000) | red << 16 | green << 8 | blue, dtype=np.uint32)


def _borders(labels: Codes | Mask) -> Mask:
    is_border = np.zeros(labels.shape, dtype=bool)
    is_border[1:] = labels[1:] != labels[:-1]
    is_border[:, 1:] |= labels[:, 1:] != labels[:, :-1]
    return is_border


def _paste(
    canvas: Canvas,
    pixels: Pixels,
    place: QRectF,
    labels: Codes,
    nodes: Integers,
    figure: PictureLayers,
    view: View,
) -> None:
    """The selected piece stays as it is, and the rest fade."""
    if view.selected_finding is not None and nodes is figure.nodes:
        is_chosen = labels == view.selected_finding
        pixels = np.where(is_chosen, pixels, pixels & np.uint32(0x60FFFFFF))
        pixels[_borders(is_chosen)] = QColor(canvas.theme.selection).rgb()
    canvas.paste(np.ascontiguousarray(pixels), place)
    canvas.style(edge=canvas.theme.faint_ink, width=0.5).drawRect(place)


def _rectangles(
    figure: PictureLayers, nodes: Integers, places: list[QRectF], part: tuple[Span, Span]
) -> Rectangles | None:
    hierarchy = figure.hierarchies[0]
    if nodes is not figure.nodes or not hierarchy.is_contiguous:
        return None
    (left, right), (top, bottom) = part
    shares = hierarchy.spans[nodes][:, [2, 0, 3, 1]] / np.tile(hierarchy.shape[::-1], 2)
    shares = np.clip((shares - [left, top] * 2) / ([right - left, bottom - top] * 2), 0, 1)
    edges = [[p.left(), p.top()] * 2 + shares * ([p.width(), p.height()] * 2) for p in places]
    return Rectangles(np.tile(np.arange(len(nodes)), len(places)), np.concatenate(edges))
