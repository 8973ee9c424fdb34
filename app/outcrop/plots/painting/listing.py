"""The layout of figures that are lists: as many lines as fit, and a word on the rest."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF

from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.view import View

_MOST_SHARE_FOR_NAMES = 0.38


@dataclass(frozen=True)
class Listing:
    area: QRectF
    lines: range
    """Those that are drawn."""
    height: float

    def middle(self, line: int) -> float:
        return self.area.top() + (line - self.lines.start + 0.5) * self.height

    def write_names(self, canvas: Canvas, names: list[str]) -> QRectF:
        """At the left; returns the room beside them."""
        widest = max(SMALL.width_of(names[line]) for line in self.lines) + 1
        width = min(widest, _MOST_SHARE_FOR_NAMES * self.area.width())
        most_lines = max(int(self.height / SMALL.line_height), 1)
        for line in self.lines:
            at = QPointF(self.area.left() + width, self.middle(line))
            canvas.write(SMALL.wrap(names[line], width, most_lines), at, SMALL, (1, 0.5))
        return self.area.adjusted(width + frame.GAP, 0, 0, 0)


def lay_out(
    canvas: Canvas,
    view: View,
    title: str,
    caption: str,
    n_lines: int,
    above: float = 0,
    below: float = 0,
    heights: tuple[float, float] = (15, 32),
) -> Listing:
    """Draws the title and the caption. `above` and `below` are kept free beside the lines."""
    n_shown = n_lines
    while True:
        first = max(min(view.first_line, n_lines - n_shown), 0)
        extent = f"Lines {first + 1} to {first + n_shown} of {n_lines} are shown."
        captions = list(filter(None, [caption, extent if n_shown < n_lines else ""]))
        area = frame.room_within(canvas, title, captions).adjusted(0, above, 0, -below)
        if n_shown <= (n_fitting := max(int(area.height() / heights[0]), 1)):
            break
        n_shown = n_fitting
    frame.draw_title_and_caption(canvas, title, captions)
    height = min(area.height() / n_shown, heights[1])
    area.setHeight(height * n_shown)
    return Listing(area, range(first, first + n_shown), height)
