"""A few small sets of bars, each bar with a tick for comparison."""

import math

from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.figures import Panel, Panels
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import BADGE, Canvas, Lettering, tinted
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

_HIGHEST_LINE = 26


def draw_panels(canvas: Canvas, figure: Panels, view: View) -> Drawn:
    room = frame.draw_title_and_caption(canvas, figure.title, [figure.caption])
    tiers = [figure.panels[first : first + 2] for first in range(0, len(figure.panels), 2)]
    n_lines = [max(len(panel.names) for panel in tier) for tier in tiers]
    heading = BADGE.line_height + frame.GAP
    line = min(max(room.height() - len(tiers) * heading, 1) / sum(n_lines), _HIGHEST_LINE)
    top, width = room.top(), room.width() / 2 - frame.GAP
    for tier, count in zip(tiers, n_lines, strict=True):
        for panel, left in zip(tier, (room.left(), room.right() - width), strict=False):
            canvas.write(BADGE.wrap(panel.title, width, most_lines=1), QPointF(left, top), BADGE)
            area = QRectF(left, top + BADGE.line_height, width, line * len(panel.names))
            _draw_bars(canvas, panel, area, canvas.theme.colour_of(figure.finding))
        top += heading + count * line
    return Drawn(room)


def _draw_bars(canvas: Canvas, panel: Panel, area: QRectF, colour: str) -> None:
    line, theme = area.height() / len(panel.names), canvas.theme
    lettering = Lettering(max(min(math.floor(line / 1.1), 11), 1))
    names = min(max(map(lettering.width_of, panel.names)) + 1, area.width() / 2)
    texts = [phrases.percent(value / 100).replace("under ", "<") for value in panel.values]
    left = area.left() + names + max(map(lettering.width_of, texts)) + 2 * frame.GAP
    scale = (area.right() - left) / max(panel.values.max(), panel.references.max())
    for place, name in enumerate(panel.names):
        middle = area.top() + (place + 0.5) * line
        end, tick = left + scale * panel.values[place], left + scale * panel.references[place]
        words = lettering.wrap(name, names, most_lines=1)
        canvas.write(words, QPointF(area.left() + names, middle), lettering, (1, 0.5))
        fill = tinted(colour, 0.85) if panel.is_marked[place] else tinted(theme.faint_ink, 0.35)
        canvas.style(fill).drawRect(QRectF(left, middle - 0.35 * line, end - left, 0.7 * line))
        reach = 0.42 * line
        canvas.line(QPointF(tick, middle - reach), QPointF(tick, middle + reach), theme.ink, 1.3)
        canvas.write(
            [texts[place]], QPointF(left - 4, middle), lettering, (1, 0.5), theme.faint_ink
        )
