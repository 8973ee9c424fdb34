"""Rows with their peaks: triangles where confirmed, circles where not (Bolton and Hand, 7)."""

import numpy as np
from PySide6.QtCore import QPointF

from outcrop.figures import Marks, PeakMap, PeakMatrix
from outcrop.plots.kinds import matrix
from outcrop.plots.painting import frame, marks, points
from outcrop.plots.painting.boxes import Rectangles
from outcrop.plots.painting.canvas import Canvas, tinted
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.framing import Framing
from outcrop.plots.painting.plane import draw_plane
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_MOST_RINGED = 60
_MOST_NUMBERED = 12
_CIRCLE = np.c_[np.cos(marks.ANGLES), np.sin(marks.ANGLES)]
_REACH = 7  # of a click


def draw_peak_map(canvas: Canvas, figure: PeakMap, view: View) -> Drawn:
    pair = view.across, view.up
    x, y = (figure.axes[index].values for index in pair)
    caption = [*_key(figure.marks, has_rings=True), *points.repeats_caption(x, y)]
    aspect = (
        figure.aspect ** (-1 if view.across else 1) if figure.aspect and max(pair) == 1 else None
    )
    plot = draw_plane(canvas, figure, view, caption, aspect=aspect)
    _draw_rows(canvas, plot, figure, view, pair)
    _draw_rings(canvas, plot, figure.marks, view, pair)
    centres = _draw_peaks(canvas, plot, figure.marks, view, pair, size=1)

    n_numbered = min(figure.marks.n_confirmed, _MOST_NUMBERED)
    beside = {
        peak: centre
        for peak, centre in enumerate(centres)
        if (peak < n_numbered or peak == view.selected_finding) and plot.area.contains(*centre)
    }
    marks.draw_badges(
        canvas, plot.area, beside, avoiding=centres[: figure.marks.n_confirmed][:_MOST_RINGED]
    )
    last_first = np.arange(len(centres))[::-1]
    targets = Rectangles(last_first, np.c_[centres - _REACH, centres + _REACH][last_first])
    return Drawn(plot.area, targets)


def draw_peak_matrix(canvas: Canvas, figure: PeakMatrix, view: View) -> Drawn:
    spans, beyond = Framing(figure.axes, is_pairwise=True).apply(canvas, view)
    n_hidden = figure.marks.centres.shape[1] - len(spans)
    caption = [
        *_key(figure.marks, has_rings=False),
        *[f"The first {len(spans)} columns are shown."] * (n_hidden > 0),
        *beyond,
    ]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    targets = []
    for pair, plot in matrix.panels(canvas, figure, view, room):
        _draw_rows(canvas, plot, figure, view, pair)
        targets.append(_draw_peaks(canvas, plot, figure.marks, view, pair, size=0.8))
    centres = np.concatenate(targets)
    findings = np.tile(np.arange(len(targets[0])), len(targets))
    return Drawn(room, Rectangles(findings[::-1], np.c_[centres - _REACH, centres + _REACH][::-1]))


def _key(found: Marks, has_rings: bool) -> list[str]:
    if found.flagged is not None:
        return ["Those rows are coloured. By chance, one in a hundred would be."]
    rings = ", and rings their neighbourhoods" if has_rings else ""
    key = [f"Triangles are confirmed peaks{rings}."] * bool(found.n_confirmed)
    if has_rings and found.n_confirmed > _MOST_NUMBERED:
        key.append(f"The first {_MOST_NUMBERED} are numbered.")
    return [*key, "Small circles are bumps that could be chance."]


def _draw_rows(
    canvas: Canvas,
    plot: frame.Frame,
    figure: PeakMap | PeakMatrix,
    view: View,
    pair: tuple[int, int],
) -> None:
    x, y = (figure.axes[index].values for index in pair)
    radius = max(points.dot_radius(len(x), plot), 1.1 if len(x) <= points.MOST_SHAPES else 0)
    is_panel = isinstance(figure, PeakMatrix)
    points.draw_points(
        canvas, plot, x, y, canvas.theme.faint_ink, radius, 0.7, as_image=is_panel and len(x) > 500
    )
    for rows, finding in [(figure.marks.flagged, 1), (view.selected_rows, view.selected_finding)]:
        if rows is not None:
            colour = canvas.theme.colour_of(finding)
            points.draw_points(canvas, plot, x[rows], y[rows], colour, radius + 0.3, 0.9)


def _draw_rings(
    canvas: Canvas, plot: frame.Frame, found: Marks, view: View, pair: tuple[int, int]
) -> None:
    chosen = view.selected_finding
    for peak in range(len(found.centres)):
        if peak < min(found.n_confirmed, _MOST_RINGED) or peak == chosen:
            x, y = (found.centres[peak, pair] + found.radii[peak, pair] * _CIRCLE).T
            colour = tinted(canvas.theme.colour_of(peak), 0.9 if chosen in (None, peak) else 0.3)
            marks.draw_outline(canvas, plot, np.c_[plot.x(x), plot.y(y)], colour)


def _draw_peaks(
    canvas: Canvas, plot: frame.Frame, found: Marks, view: View, pair: tuple[int, int], size: float
) -> Floats:
    """Returns where the findings are on the canvas."""
    both = np.concatenate([found.centres, found.others])
    places, theme = np.c_[plot.x(both[:, pair[0]]), plot.y(both[:, pair[1]])], canvas.theme
    n_drawn = len(both) if size == 1 else len(found.centres)
    for peak in reversed(range(n_drawn)):
        centre = QPointF(*places[peak])
        if not plot.area.contains(centre):
            continue
        if peak < found.n_confirmed:
            painter = canvas.style(theme.paper, theme.colour_of(peak), 1.9 * size)
            painter.drawPolygon(marks.regular_polygon(centre, 3, 5.5 * size))
        else:
            colour = theme.colour_of(peak) if peak == view.selected_finding else theme.ink
            canvas.style(theme.paper, colour, 0.9).drawEllipse(centre, 2.6 * size, 2.6 * size)
    return np.asarray(places[: len(found.centres)])
