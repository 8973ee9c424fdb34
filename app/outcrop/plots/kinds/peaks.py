"""Rows with their peaks: triangles where confirmed, circles where not (Bolton and Hand, 7)."""

import numpy as np
from PySide6.QtCore import QPointF

from outcrop.figures import PeakMap, PeakMarks, PeakMatrix
from outcrop.plots.kinds import matrix
from outcrop.plots.painting import frame, marks, points
from outcrop.plots.painting.boxes import FindingRectangles
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_MOST_RINGED = 60
_MOST_NUMBERED = 12
_CIRCLE = np.c_[np.cos(marks.ANGLES), np.sin(marks.ANGLES)]
_CLICK_RADIUS = 7


def draw_peak_map(canvas: Canvas, figure: PeakMap, view: View) -> Drawn:
    """Draw a scatter plot with the peaks marked, and rings around their neighbourhoods."""
    pair = view.across, view.up
    x, y = (figure.axes[index].values for index in pair)
    caption = [*_caption(figure.marks, has_rings=True), *points.repeats_caption(x, y)]
    aspect = None
    if figure.aspect and max(pair) == 1:  # it holds only for the first two axes
        aspect = figure.aspect ** (-1 if view.across else 1)
    plot = draw_scatter_axes(canvas, figure, view, caption, aspect=aspect)
    _draw_rows(canvas, plot, figure, view, pair)
    _draw_rings(canvas, plot, figure.marks, view, pair)
    centres = _draw_peaks(canvas, plot, figure.marks, view, pair, size=1)

    n_numbered = min(figure.marks.n_confirmed, _MOST_NUMBERED)
    numbered = {
        peak: centre
        for peak, centre in enumerate(centres)
        if (peak < n_numbered or peak == view.selected_finding) and plot.area.contains(*centre)
    }
    marks.draw_badges(
        canvas, plot.area, numbered, avoiding=centres[: figure.marks.n_confirmed][:_MOST_RINGED]
    )
    last_first = np.arange(len(centres))[::-1]
    edges = np.c_[centres - _CLICK_RADIUS, centres + _CLICK_RADIUS]
    return Drawn(plot.area, FindingRectangles(last_first, edges[last_first]))


def draw_peak_matrix(canvas: Canvas, figure: PeakMatrix, view: View) -> Drawn:
    """Draw a scatter-plot matrix with the findings' peaks marked in every panel."""
    spans, beyond = AxisLimits(figure.axes, is_pairwise=True).apply(canvas, view)
    n_hidden = figure.marks.centres.shape[1] - len(spans)
    caption = _caption(figure.marks, has_rings=False)
    if n_hidden > 0:
        caption.append(f"The first {len(spans)} columns are shown.")
    caption += beyond
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    panel_centres = []
    for pair, plot in matrix.draw_matrix_panels(canvas, figure, view, room):
        _draw_rows(canvas, plot, figure, view, pair)
        panel_centres.append(_draw_peaks(canvas, plot, figure.marks, view, pair, size=0.8))
    centres = np.concatenate(panel_centres)
    findings = np.tile(np.arange(len(panel_centres[0])), len(panel_centres))
    edges = np.c_[centres - _CLICK_RADIUS, centres + _CLICK_RADIUS]
    return Drawn(room, FindingRectangles(findings[::-1], edges[::-1]))


def _caption(peaks: PeakMarks, has_rings: bool) -> list[str]:
    if peaks.flagged is not None:
        return ["Those rows are coloured. By chance, one in a hundred would be."]
    rings = ", and rings their neighbourhoods" if has_rings else ""
    sentences = [f"Triangles are confirmed peaks{rings}."] if peaks.n_confirmed else []
    if has_rings and peaks.n_confirmed > _MOST_NUMBERED:
        sentences.append(f"The first {_MOST_NUMBERED} are numbered.")
    return [*sentences, "Small circles are bumps that could be chance."]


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
        canvas,
        plot,
        x,
        y,
        colour=canvas.theme.muted_foreground,
        radius=radius,
        opacity=0.7,
        as_image=is_panel and len(x) > 500,
    )
    for rows, finding in [(figure.marks.flagged, 1), (view.selected_rows, view.selected_finding)]:
        if rows is not None:
            colour = canvas.theme.colour_of(finding)
            points.draw_points(
                canvas, plot, x[rows], y[rows], colour=colour, radius=radius + 0.3, opacity=0.9
            )


def _draw_rings(
    canvas: Canvas, plot: frame.Frame, peaks: PeakMarks, view: View, pair: tuple[int, int]
) -> None:
    selected = view.selected_finding
    for peak in range(len(peaks.centres)):
        if peak < min(peaks.n_confirmed, _MOST_RINGED) or peak == selected:
            x, y = (peaks.centres[peak, pair] + peaks.radii[peak, pair] * _CIRCLE).T
            colour = with_opacity(
                canvas.theme.colour_of(peak), 0.9 if selected in (None, peak) else 0.3
            )
            marks.draw_outline(canvas, plot, np.c_[plot.x(x), plot.y(y)], colour)


def _draw_peaks(
    canvas: Canvas,
    plot: frame.Frame,
    peaks: PeakMarks,
    view: View,
    pair: tuple[int, int],
    size: float,
) -> Floats:
    """Draw the peaks' markers, and return the findings' places on the canvas, (n_findings, 2).

    `size` scales the markers. Lesser peaks are drawn only at full size.
    """
    all_centres = np.concatenate([peaks.centres, peaks.others])
    places = np.c_[plot.x(all_centres[:, pair[0]]), plot.y(all_centres[:, pair[1]])]
    theme = canvas.theme
    n_drawn = len(all_centres) if size == 1 else len(peaks.centres)
    for peak in reversed(range(n_drawn)):
        centre = QPointF(*places[peak])
        if not plot.area.contains(centre):
            continue
        if peak < peaks.n_confirmed:
            painter = canvas.style(
                fill=theme.background, edge=theme.colour_of(peak), width=1.9 * size
            )
            painter.drawPolygon(marks.regular_polygon(centre, n_corners=3, radius=5.5 * size))
        else:
            colour = theme.colour_of(peak) if peak == view.selected_finding else theme.foreground
            painter = canvas.style(fill=theme.background, edge=colour, width=0.9)
            painter.drawEllipse(centre, 2.6 * size, 2.6 * size)
    return np.asarray(places[: len(peaks.centres)])
