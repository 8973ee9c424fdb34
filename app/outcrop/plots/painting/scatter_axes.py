"""Two axes that can both be zoomed, with all that surrounds them.

In true proportions, the data area takes the shape of the ranges, whatever the shape of the page.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF

from outcrop.figures import Span
from outcrop.plots.painting import frame, old_zoom
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.finding_names import draw_finding_names
from outcrop.plots.painting.limits import AxisLimits, beyond_caption
from outcrop.plots.painting.view import View
from outcrop.plots.painting.viewport import Viewport

KeyDrawer = Callable[[QRectF], QRectF]
"""A function that draws a legend or a colour bar in some room, and returns the room left."""

_LEAST_ROOM = 130  # in height, for a colour bar and its label


def _no_key(room: QRectF) -> QRectF:
    return room


@dataclass(frozen=True)
class ScatterAxes:
    """These are the two axes of a scatter plot, with its title, its caption and its key."""

    title: str
    caption: list[str]
    scales: Sequence[frame.Scale]
    """The scales across and up, each spanning its own first view."""
    draw_key: KeyDrawer = _no_key

    def restore(self, canvas: Canvas, view: View, first: Viewport) -> Viewport:
        """Return the viewport that a view asks for.

        An old zoom in true proportions depended on the layout, so that is measured again.
        """
        if view.zoom == View.zoom or first.aspect is None:
            return old_zoom.restore(first, view)

        def area_for(spans: Sequence[Span]) -> QRectF:
            with canvas.measuring():
                canvas.area = QRectF(old_zoom.USUAL_CANVAS)
                if view.names:
                    draw_finding_names(canvas, view.names)
                room = frame.draw_title_and_caption(canvas, self.title, self.caption)
                return self._area(canvas, self.draw_key(room), spans)

        first_spans = [scale.span for scale in self.scales]
        spans = old_zoom.spans_in_proportion(first_spans, view.zoom, first.aspect, area_for)
        return first.showing(spans) if spans else first

    def draw(self, canvas: Canvas, viewport: Viewport) -> frame.Frame:
        """Draw everything but the data, for this viewport, and return the frame."""
        canvas.viewport = viewport
        inset = (
            self._shrink_to_data(canvas, viewport.spans, viewport.shape) if viewport.shape else 0
        )
        room = frame.draw_title_and_caption(canvas, self.title, self.caption)
        room = self.draw_key(room.adjusted(inset, 0, -inset, 0))
        across, up = self._scales(viewport.spans)
        return frame.draw_axes(canvas, room, across, up, viewport.shape)

    def _shrink_to_data(self, canvas: Canvas, spans: Sequence[Span], shape: float) -> float:
        """Keep the caption and a colour bar next to a data area that does not fill its room.

        Shorten the canvas, and return how far to come in from either side.
        """
        with canvas.measuring():
            room = frame.draw_title_and_caption(canvas, self.title, self.caption)
            beside_key = self.draw_key(room)
        canvas.free_area = free = self._area(canvas, beside_key, spans)
        used = frame.fit_to_shape(free, shape)
        spare_height = min(free.height() - used.height(), beside_key.height() - _LEAST_ROOM)
        canvas.area.setBottom(canvas.area.bottom() - max(spare_height, 0))
        has_a_bar = beside_key.right() < room.right()
        return (free.width() - used.width()) / 2 if has_a_bar else 0

    def _area(self, canvas: Canvas, room: QRectF, spans: Sequence[Span]) -> QRectF:
        return frame.data_area(room, *(scale.as_viewed(canvas) for scale in self._scales(spans)))

    def _scales(self, spans: Sequence[Span]) -> list[frame.Scale]:
        pairs = zip(self.scales, spans[:2], strict=True)
        return [replace(scale, span=span) for scale, span in pairs]


def draw_scatter_axes(
    canvas: Canvas,
    view: View,
    limits: AxisLimits,
    title: str,
    caption: list[str],
    draw_key: KeyDrawer,
) -> frame.Frame:
    """Draw all that surrounds a scatter plot on the two axes of `limits`, and return its frame.

    The rows can then be brushed.
    """
    axes = limits.axes
    scales = [frame.Scale.of(axis, view.span(axis)) for axis in axes]
    # An old zoom was laid out with a sentence on the rows beyond it, of about this length.
    longest = beyond_caption(len(axes[0].values), are_strays=False)
    scatter_axes = ScatterAxes(title, [*caption, *longest], scales, draw_key)
    viewport = scatter_axes.restore(canvas, view, limits.first_viewport(view))
    _, beyond = limits.apply(canvas, view, viewport)
    plot = replace(scatter_axes, caption=[*caption, *beyond]).draw(canvas, viewport)
    canvas.brush_areas.append(plot.brush_area(axes[0].values, axes[1].values))
    return plot
