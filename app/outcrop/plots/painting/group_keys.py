"""The names and colours of the groups in a figure that sets them side by side."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF

from outcrop.figures.comparisons import GroupKey
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.frame import GAP, PAGE_MARGIN
from outcrop.plots.painting.legends import draw_legend
from outcrop.plots.painting.level_colours import colour_in
from outcrop.plots.painting.theme import Theme
from outcrop.plots.painting.view import View


def colour_of(group: GroupKey, theme: Theme) -> str:
    """Return a group's colour, which is its finding's if it is one."""
    if group.finding is not None:
        return theme.colour_of(group.finding)
    return theme.muted_foreground if group.colour is None else colour_in(theme, group.colour)


def name_of(group: GroupKey, view: View) -> str:
    """Return a group's name, or the one that the analyst has given to its finding."""
    if group.finding is not None and group.finding in view.names:
        return view.names[group.finding]
    return view.vocabulary.sentence(group.name)


def draw_group_legend(
    canvas: Canvas, view: View, groups: Sequence[GroupKey], room: QRectF
) -> QRectF:
    """Draw a swatch for each group at the top of the room, and return the room below."""
    names = [name_of(group, view) for group in groups]
    return draw_legend(canvas, names, room, [colour_of(own, canvas.theme) for own in groups])


def legend_height(canvas: Canvas, names: Sequence[str]) -> float:
    """Return the height that a legend of these names takes across the page, with a gap below."""
    if not names:
        return 0
    room = QRectF(0, 0, canvas.area.width() - 2 * PAGE_MARGIN, len(names) * SMALL.line_height)
    with canvas.measuring():
        return draw_legend(canvas, list(names), room).top() + GAP
