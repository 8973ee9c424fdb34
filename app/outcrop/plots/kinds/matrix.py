"""Every pair of axes once, in a triangle of small scatters."""

from collections.abc import Iterator
from itertools import combinations

from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Matrix, RowsFigure
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.colouring import colouring_by
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.framing import Framing
from outcrop.plots.painting.view import View

_PANEL_GAP = 4


def draw_matrix(canvas: Canvas, figure: Matrix, view: View) -> Drawn:
    colouring = colouring_by(view.colours_of(figure))
    _, beyond = Framing(figure.axes, is_pairwise=True).apply(canvas, view)
    caption = [*frame.rows_without_a_place(list(figure.axes)), *beyond]
    room = colouring.draw_key(canvas, frame.draw_title_and_caption(canvas, figure.title, caption))
    for pair, plot in panels(canvas, figure, view, room):
        x, y = (figure.axes[index].values for index in pair)
        colouring.draw_rows(canvas, plot, x, y, view)
    return Drawn(room)


def panels(
    canvas: Canvas, figure: RowsFigure, view: View, room: QRectF
) -> Iterator[tuple[tuple[int, int], frame.Frame]]:
    """Draws the frames and the labels, and leaves each panel to be filled."""
    scales = [frame.Scale.of(axis, view.span(axis)).reworded(canvas) for axis in figure.axes]
    n_panels = len(scales) - 1
    side_ticks = [scale.ticks(room.height() / n_panels / 26) for scale in scales]
    beside = max(map(frame.label_width, side_ticks[1:])) + SMALL.line_height + 2 * frame.GAP
    n_lines_below = 3 if any(scale.is_date for scale in scales) else 2
    area = room.adjusted(beside, 0, -frame.GAP, -n_lines_below * SMALL.line_height - frame.GAP)
    width, height = (area.width() + _PANEL_GAP) / n_panels, (area.height() + _PANEL_GAP) / n_panels

    for across, up in combinations(range(len(scales)), 2):
        corner = area.topLeft() + QPointF(across * width, (up - 1) * height)
        panel = QRectF(corner, corner + QPointF(width - _PANEL_GAP, height - _PANEL_GAP))
        plot = frame.Frame(panel, scales[across], scales[up])
        canvas.style(edge=canvas.theme.faint_ink, width=0.6).drawRect(panel)
        canvas.fields.append(plot.field(figure.axes[across].values, figure.axes[up].values))
        yield (across, up), plot
        if across == 0:
            ticks = [(plot.y(value), text) for value, text in side_ticks[up]]
            inner = [(y, text) for y, text in ticks if abs(y - panel.center().y()) < height / 2 - 5]
            frame.draw_ticks_up(canvas, panel.left(), inner)
            name = SMALL.wrap(scales[up].label, height, most_lines=1)
            canvas.write(
                name, QPointF(room.left(), panel.center().y()), SMALL, (0.5, 0), upwards=True
            )
        if up == n_panels:
            _label_below(canvas, plot, room.bottom())


def _label_below(canvas: Canvas, plot: frame.Frame, bottom: float) -> None:
    panel = plot.area
    for value, text in plot.across.ticks_across(panel.width()):
        foot, half = QPointF(plot.x(value), panel.bottom()), frame.label_width([(value, text)]) / 2
        if abs(foot.x() - panel.center().x()) + half <= (panel.width() + _PANEL_GAP) / 2:
            canvas.line(foot, foot + QPointF(0, frame.TICK_LENGTH), canvas.theme.faint_ink, 0.8)
            canvas.write(text.splitlines(), foot + QPointF(0, frame.TICK_LENGTH), SMALL, (0.5, 0))
    name = SMALL.wrap(plot.across.label, panel.width(), most_lines=1)
    canvas.write(name, QPointF(panel.center().x(), bottom), SMALL, (0.5, 1))
