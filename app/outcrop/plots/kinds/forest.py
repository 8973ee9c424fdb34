"""Lists with marks for each group on one scale: the forest plot, and shares sample by sample."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures.comparisons import Forest, ForestLine, GroupKey, SampleShares
from outcrop.plots.painting import frame, list_layout
from outcrop.plots.painting.canvas import BADGE, SMALL, Canvas, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.group_keys import colour_of, draw_group_legend, legend_height, name_of
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.view import View

_MARKER_RADIUS = 3
_LEAST_ROOM_FOR_AN_ESTIMATE = 5
_LEAST_ROOM_FOR_SAMPLES = 12
_MOST_ROOM_FOR_A_GROUP = 22
_MOST_SHARE_FOR_TEXTS = 0.3
_LEAST_SHARE_FOR_MARKS = 0.36
_LONGEST_INTERVAL = 3  # times the range of the estimates; a vague one must not squeeze the others
_ARROW = 4


@dataclass(frozen=True)
class _Lines:
    """Where the lines of a list lie, and the area between their names and their texts."""

    layout: list_layout.ListLayout
    plot: frame.Frame
    n_groups: int

    @property
    def room_for_a_group(self) -> float:
        return min(self.layout.height / (self.n_groups + 0.8), _MOST_ROOM_FOR_A_GROUP)

    def y(self, line: int, group: int) -> float:
        """Return the height of one group's marks within a line."""
        return self.layout.middle(line) + (group - (self.n_groups - 1) / 2) * self.room_for_a_group

    def strip(self, line: int) -> QRectF:
        """Return the whole of a line, from its name to its text."""
        area, height = self.layout.area, self.layout.height
        return QRectF(area.left(), self.layout.middle(line) - height / 2, area.width(), height)


def draw_forest(canvas: Canvas, figure: Forest, view: View) -> Drawn:
    """Draw a marker on an interval for each estimate, as a list that can be scrolled."""
    lines = _lay_out(
        canvas,
        view,
        figure,
        names=[line.name for line in figure.lines],
        texts=[line.text for line in figure.lines],
        scale=frame.Scale(figure.label, _span_of(figure), key="value"),
        least_for_a_group=_LEAST_ROOM_FOR_AN_ESTIMATE,
    )
    area = lines.plot.area
    theme = canvas.theme
    x = lines.plot.x(figure.reference)
    canvas.draw_line(QPointF(x, area.top()), QPointF(x, area.bottom()), theme.muted_foreground)
    for index in lines.layout.lines:
        line = figure.lines[index]
        if line.finding is not None:
            canvas.targets.append(ClickTarget.for_findings(lines.strip(index), [line.finding]))
            if line.finding == view.selected_finding:
                canvas.style(fill=with_opacity(theme.selection, 0.1)).drawRect(lines.strip(index))
        own = theme.points
        if figure.has_finding_colours:
            own = colour_of(GroupKey(name=line.name, finding=line.finding), theme)
        colours = [colour_of(group, theme) for group in figure.groups] or [own]
        for group, colour in enumerate(colours):
            _draw_estimate(canvas, lines.plot, line, group, lines.y(index, group), colour)
    return Drawn(area, lines=lines.layout.lines)


def draw_sample_shares(canvas: Canvas, figure: SampleShares, view: View) -> Drawn:
    """Draw a dot for each sample and a bar at each group's mean, as a list that can be scrolled."""
    greatest = float(figure.shares.max()) or 1
    lines = _lay_out(
        canvas,
        view,
        figure,
        names=figure.categories,
        texts=figure.texts,
        scale=frame.Scale(figure.label, (-0.015 * greatest, 1.04 * greatest), key="value"),
        least_for_a_group=_LEAST_ROOM_FOR_SAMPLES,
    )
    reach = 0.42 * lines.room_for_a_group
    for line in lines.layout.lines:
        for group, key in enumerate(figure.groups):
            xs = np.sort(lines.plot.x(figure.shares[line, figure.sample_groups == group]))
            if not len(xs):
                continue
            y = lines.y(line, group)
            ends = QPointF(xs.mean(), y - reach), QPointF(xs.mean(), y + reach)
            canvas.draw_line(*ends, canvas.theme.foreground, width=1.6)
            fill = with_opacity(colour_of(key, canvas.theme), 0.85)
            painter = canvas.style(fill=fill, edge=canvas.theme.background, width=0.5)
            for place, x in enumerate(xs):  # staggered, so that equal shares can be counted
                offset = (0, -1, 1)[place % 3] * 0.55 * reach
                painter.drawEllipse(QPointF(x, y + offset), _MARKER_RADIUS, _MARKER_RADIUS)
    return Drawn(lines.plot.area, lines=lines.layout.lines)


def _lay_out(
    canvas: Canvas,
    view: View,
    figure: Forest | SampleShares,
    *,
    names: list[str],
    texts: list[str],
    scale: frame.Scale,
    least_for_a_group: float,
) -> _Lines:
    """Draw all but the marks: the legend, the names, the texts at the right and the axis."""
    groups: Sequence[GroupKey] = figure.groups
    scale = scale.as_shared(canvas)
    n_groups = max(len(groups), 1)
    for_the_legend = legend_height(canvas, [name_of(group, view) for group in groups])
    above = for_the_legend + (BADGE.line_height if figure.heading else 0)
    whole = canvas.area.width() - 2 * frame.PAGE_MARGIN
    widest = max(BADGE.width_of(figure.heading), *map(SMALL.width_of, texts)) + 1
    width = min(widest, _MOST_SHARE_FOR_TEXTS * whole)
    for_names = min(list_layout.SHARE_FOR_NAMES, 1 - _LEAST_SHARE_FOR_MARKS - width / whole)
    least, greatest = list_layout.heights_for(canvas, names, for_names)
    least = max(least, least_for_a_group * (n_groups + 0.8))
    layout = list_layout.lay_out(
        canvas,
        view,
        figure.title,
        figure.caption,
        n_lines=len(names),
        above=above,
        below=list_layout.SCALE_HEIGHT,
        heights=(least, max(greatest, 2.5 * least)),
    )
    if groups:
        draw_group_legend(canvas, view, groups, layout.area.adjusted(0, -above, 0, 0))
    area = layout.write_names(canvas, names, for_names)
    heading = BADGE.wrap(figure.heading, layout.area.width(), most_lines=1)
    canvas.draw_text(heading, area.topRight(), BADGE, anchor=(1, 1))
    most_lines = max(int(layout.height / SMALL.line_height), 1)
    for line in layout.lines:
        at = QPointF(area.right(), layout.middle(line))
        canvas.draw_text(SMALL.wrap(texts[line], width, most_lines), at, SMALL, anchor=(1, 0.5))
    area.adjust(0, 0, -width - 2 * frame.GAP, 0)
    list_layout.draw_scale(canvas, area, scale)
    lines = _Lines(layout, frame.Frame(area, scale, frame.NO_SCALE), n_groups)
    if n_groups > 1:
        for strip in map(lines.strip, layout.lines[1:]):
            canvas.draw_line(strip.topLeft(), strip.topRight(), canvas.theme.grid)
    return lines


def _span_of(figure: Forest) -> tuple[float, float]:
    estimates = np.vstack([*(line.estimates for line in figure.lines), [[figure.reference] * 3]])
    values = estimates[np.isfinite(estimates[:, 0]), 0]
    ends = estimates[np.isfinite(estimates)]
    lengths = np.diff(estimates[:-1, 1:])
    typical = float(np.median(lengths[np.isfinite(lengths)])) if np.isfinite(lengths).any() else 0
    reach = max(_LONGEST_INTERVAL * float(np.ptp(values)) / 2, typical)
    low = max(float(ends.min()), float(values.min()) - reach)
    high = min(float(ends.max()), float(values.max()) + reach)
    margin = 0.04 * (high - low) or 1
    return low - margin, high + margin


def _draw_estimate(
    canvas: Canvas, plot: frame.Frame, line: ForestLine, group: int, y: float, colour: str
) -> None:
    """Draw an interval, with an arrow at an end that is cut, and a marker on it."""
    x, *ends = plot.x(line.estimates[group]).tolist()
    if np.isnan(x):
        return
    for end in (end for end in ends if not np.isnan(end)):
        cut = QPointF(min(max(end, plot.area.left()), plot.area.right()), y)
        canvas.draw_line(QPointF(x, y), cut, colour, width=1.3)
        if cut.x() == end:
            continue
        for side in (-1, 1):
            barb = QPointF(np.sign(x - end) * _ARROW, side * _ARROW / 2)
            canvas.draw_line(cut, cut + barb, colour, width=1.3)
    fill = colour if line.is_confirmed else canvas.theme.background
    painter = canvas.style(fill=fill, edge=colour, width=1.2)
    painter.drawEllipse(QPointF(x, y), _MARKER_RADIUS - 0.4, _MARKER_RADIUS - 0.4)
