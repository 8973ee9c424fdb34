"""The layout of figures that are lists, which show as many lines as fit and can be scrolled."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF

from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas
from outcrop.plots.painting.view import View
from outcrop.table.wording import without_shared_remark

SHARE_FOR_NAMES = 0.45
"""The most of a list's width that its names take, unless it asks for another `share`."""
SCALE_HEIGHT = SMALL.line_height + LABEL.line_height + 2 * frame.GAP
"""The height that `draw_scale` needs below the data area."""
_USUAL_HEIGHTS = 15.0, 40.0
_MOST_LINES_IN_A_NAME = 4
_ROOMY = 1.25  # times the least height of a line


@dataclass(frozen=True)
class ListLayout:
    """This says which lines of a list are in view, and where they lie on the canvas."""

    area: QRectF
    lines: range
    """The indices of the lines that are drawn."""
    height: float
    """The height of one line."""

    def middle(self, line: int) -> float:
        """Return the y of the middle of a line."""
        return self.area.top() + (line - self.lines.start + 0.5) * self.height

    def write_names(
        self, canvas: Canvas, names: list[str], share: float = SHARE_FOR_NAMES
    ) -> QRectF:
        """Write the names of the lines at the left, and return the room beside them."""
        names = list(map(canvas.vocabulary.heading, names))
        widest = max(SMALL.width_of(names[line]) for line in self.lines) + 1
        width = min(widest, share * self.area.width())
        most_lines = max(int(self.height / SMALL.line_height), 1)
        for line in self.lines:
            at = QPointF(self.area.left() + width, self.middle(line))
            canvas.draw_text(
                SMALL.wrap(names[line], width, most_lines, among=names), at, SMALL, anchor=(1, 0.5)
            )
        return self.area.adjusted(width + frame.GAP, 0, 0, 0)


def without_common_ending(canvas: Canvas, names: list[str]) -> tuple[list[str], str]:
    """Take off a long remark in brackets that ends every name, and return it as a sentence."""
    headings, sentence = without_shared_remark(list(map(canvas.vocabulary.heading, names)))
    return headings if sentence else names, sentence


def width_beside(canvas: Canvas, names: list[str], share: float) -> float:
    """Return the width that is left beside these names, whichever of them are in view."""
    whole = canvas.area.width() - 2 * frame.PAGE_MARGIN
    widest = max(SMALL.width_of(canvas.vocabulary.heading(name)) for name in names) + 1
    return whole - min(widest, share * whole) - frame.GAP


def heights_for(
    canvas: Canvas, names: list[str], share: float = SHARE_FOR_NAMES
) -> tuple[float, float]:
    """Return the least and the greatest height of a line, such that these names are not cut."""
    width = share * (canvas.area.width() - 2 * frame.PAGE_MARGIN)
    longest = sorted(map(canvas.vocabulary.heading, names), key=len)[-3:]
    n_lines = max(len(SMALL.wrap(name, width, _MOST_LINES_IN_A_NAME)) for name in longest)
    least = max(_USUAL_HEIGHTS[0], n_lines * SMALL.line_height + 2 * (n_lines > 1))
    return least, max(least, _USUAL_HEIGHTS[1])


def lay_out(
    canvas: Canvas,
    view: View,
    title: str,
    caption: str,
    n_lines: int,
    above: float = 0,
    below: float = 0,
    heights: tuple[float, float] = _USUAL_HEIGHTS,
) -> ListLayout:
    """Fit as many lines as there is room for, and draw the title and the caption.

    `above` and `below` are heights to keep free around the lines. `heights` are the least and the
    greatest height of a line. If some lines do not fit, the caption says which are shown.
    """
    least_height, greatest_height = heights
    lines = view.lines or range(n_lines)
    while True:
        captions = [*filter(None, [caption]), *extent_caption(view, lines, n_lines)]
        area = frame.room_within(canvas, title, captions).adjusted(0, above, 0, -below)
        n_fitting = max(int(area.height() / least_height), 1)
        if view.lines or len(lines) <= n_fitting:
            break
        first = max(min(view.first_line, n_lines - n_fitting), 0)
        lines = range(first, first + n_fitting)
    frame.draw_title_and_caption(canvas, title, captions)
    canvas.n_lines = n_lines
    canvas.spare_height = area.height() - len(lines) * min(_ROOMY * least_height, greatest_height)
    height = min(area.height() / len(lines), greatest_height)
    area.setHeight(height * len(lines))
    return ListLayout(area, lines, height)


def draw_scale(canvas: Canvas, area: QRectF, scale: frame.Scale) -> None:
    """Draw a horizontal axis under an area, with grid lines through the area."""
    frame.draw_frame(canvas, frame.Frame(area, scale, frame.NO_SCALE, has_border=False))
    width = canvas.area.width() - 2 * frame.PAGE_MARGIN
    label = canvas.wrap_name(canvas.reworded(scale.key, scale.label), LABEL, width, most_lines=1)
    reach = LABEL.width_of(label[0]) / 2 + frame.PAGE_MARGIN
    middle = min(max(area.center().x(), reach), canvas.area.right() - reach)
    canvas.draw_text(label, QPointF(middle, area.bottom() + SCALE_HEIGHT), LABEL, anchor=(0.5, 1))


def extent_caption(view: View, lines: range, n_lines: int) -> list[str]:
    """Return the sentences that say which part of a list this is, unless it is the whole."""
    if len(lines) == n_lines or not view.is_captioned:
        return []
    if view.lines is None:
        return [f"Lines {lines.start + 1} to {lines.stop} of {n_lines} are shown."]
    return ["Continued from the page before." if lines.start else "It continues on the next page."]
