"""Ordered answers to several questions, as a stacked bar for each group."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures.comparisons import StackedAnswers
from outcrop.plots.painting import frame, list_layout
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.group_keys import legend_height
from outcrop.plots.painting.legends import draw_legend
from outcrop.plots.painting.level_colours import ordered_colours
from outcrop.plots.painting.shares import draw_segment
from outcrop.plots.painting.view import View

_BAR_PITCHES = 13, 24
_BETWEEN_QUESTIONS = 0.6  # of a bar's pitch
_MOST_SHARE_FOR_GROUPS = 0.22


def draw_stacked_answers(canvas: Canvas, figure: StackedAnswers, view: View) -> Drawn:
    """Draw the bars of each question together, as a list that can be scrolled."""
    n_pitches = len(figure.groups) + _BETWEEN_QUESTIONS
    above = legend_height(canvas, figure.answers)
    least, _ = list_layout.heights_for(canvas, figure.questions)
    thinnest, thickest = (max(pitch * n_pitches, least) for pitch in _BAR_PITCHES)
    layout = list_layout.lay_out(
        canvas,
        view,
        figure.title,
        figure.caption,
        n_lines=len(figure.questions),
        above=above,
        below=list_layout.SCALE_HEIGHT,
        heights=(thinnest, thickest),
    )
    palette = ordered_colours(len(figure.answers), canvas.theme)
    draw_legend(canvas, figure.answers, layout.area.adjusted(0, -above, 0, 0), palette)
    area = layout.write_names(canvas, figure.questions)
    widest = max(map(SMALL.width_of, figure.groups)) + 1
    width = min(widest, _MOST_SHARE_FOR_GROUPS * layout.area.width())
    area.adjust(width + 2 * frame.GAP, 0, -12, 0)
    list_layout.draw_scale(
        canvas, area, frame.Scale("Share of the group, %", (0, 100), key="share")
    )
    pitch = layout.height / n_pitches
    for line in layout.lines:
        for group, name in enumerate(figure.groups):
            y = layout.middle(line) + (group - (len(figure.groups) - 1) / 2) * pitch
            canvas.draw_text(
                SMALL.wrap(name, width, most_lines=1, among=figure.groups),
                QPointF(area.left() - frame.GAP, y),
                SMALL,
                anchor=(1, 0.5),
                colour=canvas.theme.muted_foreground,
            )
            shares = figure.shares[line, group]
            starts = area.left() + area.width() * (shares.cumsum() - shares)
            for answer in np.flatnonzero(shares):
                share = float(shares[answer])
                segment = QRectF(starts[answer], y - pitch / 2 + 1, area.width() * share, pitch - 2)
                draw_segment(canvas, segment, palette[answer], share)
    return Drawn(area, lines=layout.lines)
