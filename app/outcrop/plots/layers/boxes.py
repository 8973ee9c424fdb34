"""Findings as boxes, and the modes of the density."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.figures import Boxes, FindingBox, Modes, NamedBox
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import boxes, legends, marks, points
from outcrop.plots.painting.boxes import BADGE_RADIUS, FindingRectangles
from outcrop.plots.painting.canvas import with_opacity
from outcrop.table.arrays import Floats

_N_NEAR_THE_STRONGEST = 7  # the colours of the strongest findings are among so many of the palette


class BoxesDrawer(LayerDrawer[Boxes]):
    """It draws shaded boxes or bands, and outlines and numbers the strongest."""

    @property
    def n_colours_taken(self) -> int:
        if owners := self.layer.owners:
            return len(owners.names)
        theme = self.canvas.theme
        return (
            _N_NEAR_THE_STRONGEST if len(theme.groups) < len(theme.categorical) else len(self.layer)
        )

    def caption(self) -> list[str]:
        layer = self.layer
        if not layer.has_badges:
            return []
        caption = boxes.badge_caption(self.canvas, layer)
        if self.hidden_labels and len(layer) > 1 and not layer.owners:
            hidden = phrases.listed(self.hidden_labels, word="or")
            caption.append(f"{layer.noun.capitalize()}s that overlap here differ in {hidden}.")
        return caption

    def draw_key(self, room: QRectF) -> QRectF:
        return legends.draw_key(self.canvas, self.layer, room)

    def draw_background(self, subplot: Subplot) -> None:
        if not self._would_be_buried:
            boxes.draw_boxes(self.canvas, subplot.frame, self.layer, self.rectangles(subplot))

    def draw_rows(self, subplot: Subplot) -> None:
        if self._would_be_buried:
            placed = self.rectangles(subplot)
            boxes.draw_boxes(self.canvas, subplot.frame, self.layer, placed, opacity=0.75)

    def draw_labels(self, subplot: Subplot) -> None:
        if self.layer.has_badges:
            placed = self.rectangles(subplot)
            selected = self.view.selected_finding
            boxes.mark_boxes(self.canvas, subplot.frame, self.layer, placed, selected)

    def rectangles(self, subplot: Subplot) -> FindingRectangles:
        return boxes.place_boxes(
            self.layer, self.axes, subplot.frame, across=subplot.across, up=subplot.up
        )

    @property
    def _would_be_buried(self) -> bool:
        """Whether there are so many dots that the boxes must be drawn over them."""
        return self.layout != "histogram" and len(self.axes[0].values) > points.MOST_SHAPES


class FindingBoxDrawer(LayerDrawer[FindingBox]):
    """It draws one box in its finding's colour, with a badge at its top left."""

    @property
    def n_colours_taken(self) -> int:
        return self.layer.finding + 1

    def draw_background(self, subplot: Subplot) -> None:
        colour = self.canvas.theme.colour_of(self.layer.finding)
        painter = self.canvas.style(fill=with_opacity(colour, 0.15), edge=colour, width=1.5)
        painter.drawRect(self._box(subplot))

    def draw_labels(self, subplot: Subplot) -> None:
        box = self._box(subplot)
        if not box.isEmpty():
            corner = np.array([box.left(), box.top()])
            marks.draw_badges(self.canvas, subplot.area, {self.layer.finding: corner})

    def _box(self, subplot: Subplot) -> QRectF:
        margins = np.array([axis.step for axis in self.axes]) / 2
        return _box_between(subplot, self.layer.lower - margins, self.layer.upper + margins)


class ModesDrawer(LayerDrawer[Modes]):
    """It draws each mode's lettered badge, and perhaps its frame."""

    def caption(self) -> list[str]:
        if not self._is_drawn:
            return []
        letters: dict[str, list[str]] = {}
        for mode in self.layer.modes:
            letters.setdefault(mode.owner, []).append(mode.name)
        if "" not in letters:
            owned = (f"{phrases.listed(own, 26)} of {owner}" for owner, own in letters.items())
            return [f"A letter is a mode: {'; '.join(owned)}."]
        frames = ", and its frame holds most of its rows" if self.layer.has_frames else ""
        return [f"A letter is a mode{frames}."]

    def draw_labels(self, subplot: Subplot) -> None:
        if not self._is_drawn:
            return
        if self.layer.has_frames:
            painter = self.canvas.style(edge=self.canvas.theme.selection, width=1.2)
            for mode in self.layer.modes:
                painter.drawRect(_box_between(subplot, mode.lower, mode.upper))
        for mode in reversed(self.layer.modes):
            y = subplot.area.top() + 2 * BADGE_RADIUS
            if subplot.up is not None:
                y = subplot.frame.y(mode.centre[subplot.up])
            centre = QPointF(subplot.frame.x(mode.centre[subplot.across]), y)
            if subplot.area.contains(centre):
                boxes.draw_badge(self.canvas, centre, None, mode.name, self._colour_of(mode))

    def _colour_of(self, mode: NamedBox) -> str:
        index = mode.owner_index
        return "" if index is None else self.canvas.theme.categorical_colour(index)

    @property
    def _is_drawn(self) -> bool:
        gives_way = self.layer.has_frames and self.canvas.named_findings
        return bool(self.layer.modes) and not gives_way


def _box_between(subplot: Subplot, lower: Floats, upper: Floats) -> QRectF:
    """Return the part in view of the box with these corners, each (n_axes,), or of its band."""
    left, right = (subplot.frame.x(corner[subplot.across]) for corner in (lower, upper))
    top, bottom = subplot.area.top(), subplot.area.bottom()
    if subplot.up is not None:
        top, bottom = (subplot.frame.y(corner[subplot.up]) for corner in (upper, lower))
    return QRectF(QPointF(left, top), QPointF(right, bottom)).normalized().intersected(subplot.area)
