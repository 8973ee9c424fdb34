"""Rows in the colours of their groups, and the groups' covariance ellipses."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.figures import Ellipses, GroupedRows
from outcrop.figures.comparisons import GroupKey
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.group_labels import MOST_LABELLED, Group, draw_group_labels
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import marks
from outcrop.plots.painting.bins import Bins
from outcrop.plots.painting.boxes import BADGE_RADIUS, FindingRectangles
from outcrop.plots.painting.canvas import with_opacity
from outcrop.plots.painting.frame import Scale
from outcrop.plots.painting.group_keys import draw_group_legend
from outcrop.table.arrays import Floats, Integers

_N_DEVIATIONS = 2
_FADED_OPACITY = 0.15
_BACKGROUND_OPACITY = 0.35  # of the rows in no group, which may be most of them
_CROSS_SIZE = 3.5
_MOST_IN_A_KEY = 12


class GroupedRowsDrawer(LayerDrawer[GroupedRows]):
    """It draws dots or stacked bars in the groups' colours, and crosses for the outliers."""

    is_replaceable = True

    def caption(self) -> list[str]:
        groups = self.layer
        caption = self.repeats_caption()
        if len(groups.others) and groups.are_others_outliers and self.layout != "histogram":
            caption.append("A cross is an outlier.")
        has_gap = np.logical_or.reduce([np.isnan(axis.values) for axis in self.shown_axes])
        if n_undrawn := sum(int(has_gap[rows].sum()) for rows in groups.rows):
            verb = "has" if n_undrawn == 1 else "have"
            caption.append(f"{phrases.counted(n_undrawn, 'row')} {verb} no place on these axes.")
        if groups.noun and len(groups.rows) > _MOST_IN_A_KEY:
            nouns = phrases.counted(len(groups.rows), groups.noun)
            caption.append(f"The legend has the first {_MOST_IN_A_KEY} of {nouns}.")
        return caption

    def draw_key(self, room: QRectF) -> QRectF:
        if not self.layer.noun:
            return room
        keys = [
            GroupKey(name=f"{self.layer.noun.capitalize()} {place + 1}", finding=place)
            for place in range(len(self.layer.rows))[:_MOST_IN_A_KEY]
        ]
        others = GroupKey(name=f"In no {self.layer.noun}")
        return draw_group_legend(self.canvas, self.view, [*keys, others], room)

    def scale_up(self, bins: Bins) -> Scale:
        return Scale.of_counts(self._counts(bins).sum(axis=0), headroom=1.2)

    def draw_rows(self, subplot: Subplot) -> None:
        groups = self.layer
        theme = self.canvas.theme
        selected = self.view.selected_finding
        is_plain = selected is None and self.view.selected_rows is None
        if subplot.bins:
            colours = [*map(theme.colour_of, range(len(groups.rows))), theme.points]
            opacities = [
                0.85 if is_plain or group == selected else _FADED_OPACITY
                for group in range(len(colours))
            ]
            if is_plain and not groups.are_others_outliers:
                opacities[-1] = _BACKGROUND_OPACITY
            subplot.draw_stack(self._counts(subplot.bins), colours, opacities)
            return
        if not groups.are_others_outliers:
            subplot.draw_rows(groups.others, theme.muted_foreground, opacity=_BACKGROUND_OPACITY)
        subplot.draw_dots(self._sets(), opacity=0.8 if is_plain else _FADED_OPACITY)

    def draw_selection(self, subplot: Subplot) -> None:
        theme = self.canvas.theme
        group = self.view.selected_finding
        rows = self.view.selected_rows
        radius = subplot.selected_radius
        if subplot.bins:
            if group is None:  # a selected group already stands out in the stack
                subplot.draw_selection(self.view)
        elif group is not None:
            subplot.draw_dots([self._sets()[group]], opacity=0.95, radius=radius)
        elif rows is not None:
            is_selected = np.zeros(len(self.axes[0].values), dtype=bool)
            is_selected[rows] = True
            sets = [*self._sets(), (self.layer.others, theme.foreground)]
            parts = [(members[is_selected[members]], colour) for members, colour in sets]
            subplot.draw_dots(parts, opacity=0.95, radius=radius)

    def draw_outlines(self, subplot: Subplot) -> None:
        if subplot.bins or not self.layer.are_others_outliers:
            return
        colour = self.canvas.theme.foreground
        for x, y in subplot.on_canvas(*subplot.values_of(self.layer.others)).tolist():
            centre = QPointF(x, y)
            if math.isfinite(x + y) and subplot.area.contains(centre):
                for arm in (QPointF(_CROSS_SIZE, _CROSS_SIZE), QPointF(_CROSS_SIZE, -_CROSS_SIZE)):
                    self.canvas.draw_line(centre - arm, centre + arm, colour, width=1.3)

    def draw_labels(self, subplot: Subplot) -> None:
        if self.layout != "scatter":
            return
        view = self.view
        are_few = len(self.layer.rows) <= MOST_LABELLED
        words = {**(view.short_headlines if are_few else {}), **view.names}
        groups = [
            Group(f"finding:{k}", words.get(k, ""), colour, rows, number=k + 1)
            for k, (rows, colour) in enumerate(self._sets())
        ]
        subplot.labelled_findings.update(draw_group_labels(subplot, view, self.page, groups))

    def _sets(self) -> list[tuple[Integers, str]]:
        colour_of = self.canvas.theme.colour_of
        return [(rows, colour_of(group)) for group, rows in enumerate(self.layer.rows)]

    def _counts(self, bins: Bins) -> Integers:
        """Return the counts of each group and then of the others, (n_groups + 1, n_bins)."""
        return np.array([bins.counts(rows) for rows in (*self.layer.rows, self.layer.others)])


class EllipsesDrawer(LayerDrawer[Ellipses]):
    """It draws each group's covariance ellipse, and a badge at its mean unless it has a label."""

    @property
    def n_colours_taken(self) -> int:
        return len(self.layer.means)

    def caption(self) -> list[str]:
        if self.layout == "histogram" or len(self.layer.bent) == len(self.layer.means):
            return []
        return [
            f"An ellipse lies {_N_DEVIATIONS} standard deviations "
            f"from the middle of its {self.layer.noun}."
        ]

    def draw_outlines(self, subplot: Subplot) -> None:
        if subplot.bins:
            return
        subplot.obstacles.extend(_ellipses(self.layer, subplot))
        viewport = self.canvas.viewport
        is_zoomed = viewport is not None and viewport.is_zoomed
        for group, outline in enumerate(self._outlines(subplot)):
            opacity = 1 if self.view.selected_finding in (None, group) else 2 * _FADED_OPACITY
            # A group of strays lies beyond the first view, which then leaves out its ellipse too.
            is_in_view = subplot.area.contains(*_centre_of(outline)) or is_zoomed
            if is_in_view and group not in self.layer.bent:
                colour = with_opacity(self.canvas.theme.colour_of(group), opacity)
                subplot.draw_line(outline, colour)

    def draw_labels(self, subplot: Subplot) -> None:
        area = subplot.area
        specks = []  # the centres of groups so small that a badge would hide them
        if subplot.bins:
            across = subplot.frame.x(self.layer.means[:, subplot.across])
            centres = [np.array([x, area.top() + 2 * BADGE_RADIUS]) for x in across]
        else:
            outlines = self._outlines(subplot)
            centres = list(map(_centre_of, outlines))
            specks = [
                _centre_of(outline)
                for outline in outlines
                if np.ptp(outline, axis=0).max() < 2 * BADGE_RADIUS
            ]
        in_view = {
            group: at
            for group, at in enumerate(centres)
            if area.contains(*at) and group not in subplot.labelled_findings
        }
        marks.draw_badges(self.canvas, area, in_view, avoiding=np.reshape(specks, (-1, 2)))

    def rectangles(self, subplot: Subplot) -> FindingRectangles:
        if subplot.bins:
            means = self.layer.means[:, subplot.across]
            sizes = _N_DEVIATIONS * self.layer.deviations[:, subplot.across]
            area = subplot.area
            top, bottom = (np.full(len(means), y) for y in (area.top(), area.bottom()))
            left, right = np.sort(subplot.frame.x(np.array([means - sizes, means + sizes])), axis=0)
            edges = np.c_[left, top, right, bottom]
        else:
            outlines = self._outlines(subplot)
            edges = np.array([[*line.min(axis=0), *line.max(axis=0)] for line in outlines])
            sizes = np.prod(edges[:, 2:] - edges[:, :2], axis=1)
        smallest_last = np.argsort(-sizes)
        return FindingRectangles(smallest_last, edges[smallest_last])

    def _outlines(self, subplot: Subplot) -> list[Floats]:
        """Return the points on the canvas of each group's ellipse, (n_points, 2)."""
        return [subplot.on_canvas(*ellipse) for ellipse in _ellipses(self.layer, subplot)]


def _ellipses(layer: Ellipses, subplot: Subplot) -> list[Floats]:
    """Return the values across and up along each group's ellipse, (2, n_points)."""
    pair = subplot.shown
    ellipses = []
    for group, correlation in enumerate(layer.correlations[:, pair[0], pair[1]]):
        phase = math.acos(np.clip(correlation, -1, 1))
        circle = np.c_[np.cos(marks.ANGLES), np.cos(marks.ANGLES + phase)]
        offsets = _N_DEVIATIONS * layer.deviations[group, pair] * circle
        ellipses.append((layer.means[group, pair] + offsets).T)
    return ellipses


def _centre_of(outline: Floats) -> Floats:
    """Return the centre, (2,), of a closed outline whose last point repeats its first."""
    return np.asarray(outline[:-1].mean(axis=0))
