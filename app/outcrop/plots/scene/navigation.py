"""Panning and zooming, which the panes show at once, ahead of the next drawing."""

import math
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, QPointF, QRectF, Signal

from outcrop.figures import Span
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.frame import Frame, Scale
from outcrop.plots.painting.viewport import Viewport
from outcrop.plots.scene.pane import Pane


class Navigator(QObject):
    """A navigator moves a figure's viewport, within its limits, and keeps every pane on it."""

    moved = Signal(Viewport)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.viewport: Viewport | None = None
        """What the next move starts from. It runs ahead of a drawing that takes a while."""
        self._panes: Sequence[Pane] = ()
        self._free_area: QRectF | None = None
        self._filled_area: QRectF | None = None
        """The room that a map has been zoomed to fill since it was drawn."""

    def show_drawing(self, panes: Sequence[Pane], drawn: Drawn, is_up_to_date: bool) -> None:
        """Lay out the panes of a new drawing. If it is out of date, they stay on the viewport."""
        self._panes = panes
        self._free_area = drawn.free_area
        if is_up_to_date or self.viewport is None:
            self.viewport = drawn.viewport
            self._filled_area = None
            for pane in panes:
                pane.show_frame(pane.drawn_frame)
        else:
            self._show_viewport()
        for pane in panes:
            pane.setMouseEnabled(*(index is not None for index in self._dimensions_of(pane.frame)))

    def pane_to_move_at(self, point: QPointF) -> Pane | None:
        """Return the pane that a wheel at a point moves. The blank room around a map counts."""
        if self.viewport is None:
            return None
        is_in_free_area = self._free_area is not None and self._free_area.contains(point)
        panes = (pane for pane in self._panes if pane.frame.area.contains(point))
        return next(panes, self._panes[0] if is_in_free_area else None)

    def zoom(self, pane: Pane, factor: float, point: QPointF) -> None:
        """Multiply the lengths of a pane's spans by a factor, about a point on the canvas."""
        centres = _shares_at(pane.frame, point)
        self._move(pane, [(at - factor * at, at + factor * (1 - at)) for at in centres])

    def pan(self, pane: Pane, shift: QPointF) -> None:
        """Move the marks of a pane by a shift on the canvas."""
        centres = _shares_at(pane.frame, pane.frame.area.center() - shift)
        self._move(pane, [(at - 0.5, at + 0.5) for at in centres])

    def follow(self, pane: Pane) -> None:
        """Follow a drag of a pane or of one of its axes, which pyqtgraph has carried out."""
        self._move(pane, pane.shares_moved_to())

    def _move(self, pane: Pane, shares: Sequence[Span]) -> None:
        """Move to a part of what a pane shows, given across and up as shares of its spans."""
        before = self.viewport
        if before is None:
            pane.show_frame(pane.frame)
            return
        is_a_pan = all(math.isclose(stop - start, 1, rel_tol=1e-6) for start, stop in shares)
        area_to_fill = None
        if before.aspect and not is_a_pan and pane is self._panes[0]:
            area_to_fill = self._free_area
            shares = _in_proportion(shares, pane.frame, area_to_fill or pane.frame.area)
        parts: list[Span] = [(0, 1)] * len(before.dimensions)
        for index, part in zip(self._dimensions_of(pane.frame), shares, strict=True):
            if index is not None:
                parts[index] = part
        self.viewport = before.moved(parts)
        if self.viewport == before:
            pane.show_frame(pane.frame)
            return
        self._filled_area = area_to_fill or self._filled_area
        self._show_viewport()
        self.moved.emit(self.viewport)

    def _show_viewport(self) -> None:
        for pane in self._panes:
            frame = pane.drawn_frame
            across, up = map(self._on_viewport, (frame.across, frame.up))
            area = self._filled_area if self._filled_area and pane is self._panes[0] else frame.area
            pane.show_frame(replace(frame, area=area, across=across, up=up))

    def _on_viewport(self, scale: Scale) -> Scale:
        if self.viewport is None or (index := self.viewport.index_of(scale.key)) is None:
            return scale
        return replace(scale, span=self.viewport.spans[index])

    def _dimensions_of(self, frame: Frame) -> list[int | None]:
        viewport = self.viewport
        return [
            viewport.index_of(own.key) if viewport else None for own in (frame.across, frame.up)
        ]


def _shares_at(frame: Frame, point: QPointF) -> list[float]:
    """Return how far a point lies along each span, from 0 at its low end to 1 at its high end."""
    places = frame.places_at(point)
    scales = frame.across, frame.up
    return [1 - at if scale.is_reversed else at for at, scale in zip(places, scales, strict=True)]


def _in_proportion(shares: Sequence[Span], frame: Frame, area: QRectF) -> list[Span]:
    """Make a zoom equal in both directions, and extend it from the frame's own area to another."""
    factor = max((stop - start for start, stop in shares), key=lambda own: abs(own - 1))
    corners = zip(
        _shares_at(frame, area.topLeft()), _shares_at(frame, area.bottomRight()), strict=True
    )
    middles = [(start + stop) / 2 for start, stop in shares]
    return [
        (middle + factor * (min(ends) - 0.5), middle + factor * (max(ends) - 0.5))
        for middle, ends in zip(middles, corners, strict=True)
    ]
