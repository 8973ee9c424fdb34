"""Single rows that are findings, as large dots with badges."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.figures import NumberedRows
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import marks
from outcrop.plots.painting.boxes import BADGE_RADIUS, FindingRectangles
from outcrop.plots.painting.canvas import SMALL, with_opacity
from outcrop.table.arrays import Floats

_DOT_RADIUS = 4.2
_RING_RADIUS = 8.5
_MOST_BADGES = 20
_PADDING = 2


class NumberedRowsDrawer(LayerDrawer[NumberedRows]):
    """It rings and names the row of the selected finding, and numbers the leading others."""

    def caption(self) -> list[str]:
        has_gap = np.any([np.isnan(axis.values[self.layer.rows]) for axis in self.shown_axes], 0)
        names = [self.layer.names[index] for index in np.flatnonzero(has_gap)]
        verb = "has" if len(names) == 1 else "have"
        return [f"{phrases.listed(names, 3)} {verb} no place on these axes."] if names else []

    def draw_outlines(self, subplot: Subplot) -> None:
        theme = self.canvas.theme
        for finding, place in reversed(self._places(subplot).items()):
            centre = QPointF(*place)
            colour = theme.colour_of(finding)
            painter = self.canvas.style(fill=colour, edge=theme.background, width=0.8)
            painter.drawEllipse(centre, _DOT_RADIUS, _DOT_RADIUS)
            if finding == self._ringed:
                painter = self.canvas.style(edge=colour, width=1.5)
                painter.drawEllipse(centre, _RING_RADIUS, _RING_RADIUS)
                reach = QPointF(_RING_RADIUS, _RING_RADIUS)
                subplot.reserve(QRectF(centre - reach, centre + reach))

    def draw_labels(self, subplot: Subplot) -> None:
        places = self._places(subplot)
        if self._ringed in places:
            centre = QPointF(*places.pop(self._ringed))
            subplot.reserve(self._draw_name(subplot.area, self._ringed, centre))
        taken = list(places.values())
        for box in subplot.reserved:
            across = np.arange(box.left(), box.right(), BADGE_RADIUS)
            taken += [np.array([x, box.center().y()]) for x in across]
        numbered = {finding: at for finding, at in places.items() if finding < _MOST_BADGES}
        if numbered and self.layer.has_badges:
            marks.draw_badges(self.canvas, subplot.area, numbered, avoiding=np.array(taken))

    def rectangles(self, subplot: Subplot) -> FindingRectangles | None:
        places = dict(reversed(self._places(subplot).items()))
        if not places:
            return None
        centres = np.array(list(places.values()))
        edges = np.c_[centres - _RING_RADIUS, centres + _RING_RADIUS]
        return FindingRectangles(np.array(list(places)), edges)

    @property
    def _ringed(self) -> int | None:
        is_alone = len(self.layer.rows) == 1
        return self.layer.first_finding if is_alone else self.view.selected_finding

    def _places(self, subplot: Subplot) -> dict[int, Floats]:
        """Return the place on the canvas, (2,), of each finding that is in view."""
        places = subplot.on_canvas(*subplot.values_of(self.layer.rows))
        return {
            finding: place
            for finding, place in enumerate(places, self.layer.first_finding)
            if np.isfinite(place).all() and subplot.area.contains(*place)
        }

    def _draw_name(self, area: QRectF, finding: int, centre: QPointF) -> QRectF:
        """Write a row's name beside its ring, on the side with more room, and return its box."""
        own = self.view.vocabulary.sentence(self.layer.names[finding - self.layer.first_finding])
        lines = SMALL.wrap(self.view.names.get(finding, own), 0.42 * area.width(), most_lines=1)
        width = sum(map(SMALL.width_of, lines)) + 2 * _PADDING
        reach = _RING_RADIUS + _PADDING
        left = centre.x() + reach if centre.x() < area.center().x() else centre.x() - reach - width
        height = SMALL.line_height
        top = min(max(centre.y() - height / 2, area.top()), area.bottom() - height)
        box = QRectF(left, top, width, height)
        self.canvas.style(fill=with_opacity(self.canvas.theme.background, 0.8)).drawRect(box)
        self.canvas.draw_text(lines, box.topLeft() + QPointF(_PADDING, 0), SMALL)
        return box
