"""A binary tree with its root at the top, and a cut across it."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Dendrogram, Fork
from outcrop.plots.painting import frame
from outcrop.plots.painting.boxes import BADGE_RADIUS, draw_badge
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas, Lettering, tinted
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.picking import Target
from outcrop.plots.painting.view import View

_TINY = Lettering(9)
_LEAST_ROOM_FOR_A_NAME = 60
_REACH = QPointF(5, 5)
_LEAST_DROP = 1.5  # between one split and the next, so that a cut can pass between any two
_LOWEST_SHARE = 1e-4  # of the highest split


def draw_dendrogram(canvas: Canvas, figure: Dendrogram, view: View) -> Drawn:
    theme, count = canvas.theme, view.dragged_count or figure.n_clusters
    names = [leaf.name for leaf in _leaves(figure.root) if leaf.name]
    caption = ["The dashed line is the cut."]
    caption += [] if names else ["Each branch ends in its number of rows."]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    logs = np.log(np.maximum(figure.heights, _LOWEST_SHARE * figure.heights[0]))
    scale = frame.Scale(
        f"{figure.label} (log scale)", (logs[-1] - 0.5, logs[0] + 0.4), is_log=True, key="value"
    )
    n_leaves = len(logs) + 1
    foot = _TINY.width_of(f"{figure.root.size:,}") + frame.GAP
    is_level = False
    if names:
        widest = min(max(map(SMALL.width_of, names)) + 1, room.height() / 3)
        is_level = 0.85 * room.width() / n_leaves > min(widest + 3, _LEAST_ROOM_FOR_A_NAME)
        foot = (2 * SMALL.line_height if is_level else widest) + frame.GAP
    ticks = scale.ticks_up(room.height() - foot)
    area = room.adjusted(LABEL.line_height + frame.label_width(ticks) + 2 * frame.GAP, 0, 0, -foot)
    drop = min(_LEAST_DROP, area.height() / n_leaves / 4)
    plot = frame.Frame(area.adjusted(0, 0, 0, -drop * n_leaves), scale, scale)
    ys = plot.y(logs)
    for rank in range(1, len(ys)):
        ys[rank] = max(ys[rank], ys[rank - 1] + drop)

    frame.draw_ticks_up(canvas, area.left(), [(plot.y(value), text) for value, text in ticks])
    canvas.line(area.topLeft(), area.bottomLeft(), theme.faint_ink, 0.8)
    label = LABEL.wrap(canvas.reworded(scale.key, scale.label), area.height(), most_lines=1)
    canvas.write(label, QPointF(room.left(), area.center().y()), LABEL, (0.5, 0), upwards=True)
    levels = np.r_[area.top(), ys, area.bottom()]
    cut = float(levels[count - 1] + levels[count]) / 2
    spacing, tops, captions = (
        area.width() / n_leaves,
        dict[int, QPointF](),
        list[tuple[QPointF, str]](),
    )
    leaves = iter(range(n_leaves))

    def colour_of(fork: Fork) -> str:
        if names:
            return theme.ink if not 0 <= fork.rank < count - 1 else theme.unknown
        is_faded = fork.finding is None or view.selected_finding not in (None, fork.finding)
        return theme.faint_ink if is_faded else theme.colour_of(fork.finding)

    def draw(fork: Fork) -> QPointF:
        if fork.children is None:
            joint = QPointF(area.left() + spacing * (next(leaves) + 0.5), area.bottom())
            below = joint + QPointF(0, 3)
            if is_level:
                canvas.write(SMALL.wrap(fork.name, spacing - 2), below, SMALL, (0.5, 0))
            elif spacing > _TINY.size:
                lettering = SMALL if names and spacing > SMALL.size else _TINY
                lines = lettering.wrap(fork.name or f"{fork.size:,}", foot - 3, most_lines=1)
                canvas.write(lines, below, lettering, (1, 0.5), upwards=True)
        else:
            ends = [draw(child) for child in fork.children]
            joint = QPointF((ends[0].x() + ends[1].x()) / 2, ys[fork.rank])
            for child, end in zip(fork.children, ends, strict=True):
                corner = QPointF(end.x(), joint.y())
                canvas.line(joint, corner, colour_of(fork), 1.3)
                canvas.line(corner, end, colour_of(child), 1.3)
            if fork.words and fork.finding is None:
                captions.append((QPointF(ends[0].x(), joint.y() - 1), fork.words))
        canvas.targets.append(_target(figure, fork, joint))
        if fork.finding is not None:
            tops[fork.finding] = joint
        return joint

    draw(figure.root)
    painter = canvas.style(edge=theme.ink, width=1.2, is_dashed=True)
    painter.drawLine(QPointF(area.left(), cut), QPointF(area.right(), cut))
    if view.dragged_count:
        captions.append((QPointF(area.right(), cut - 2), f"Cut into {count}"))
        tops.clear()
    _write_where_clear(canvas, area, captions[::-1])
    for finding, top in tops.items():
        y = min(max(cut + BADGE_RADIUS + 3, top.y() - BADGE_RADIUS), area.bottom() - BADGE_RADIUS)
        draw_badge(canvas, QPointF(top.x(), y), finding)
    return Drawn(area, split_levels=ys)


def _target(figure: Dendrogram, fork: Fork, joint: QPointF) -> Target:
    """A fork stands for the clusters, or the categories, beneath it."""
    area, leaves = QRectF(joint - _REACH, joint + _REACH), _leaves(fork)
    if (category_of := figure.category_of) is None:
        return Target.for_findings(
            area, sorted({leaf.finding for leaf in leaves if leaf.finding is not None})
        )
    categories = [category for leaf in leaves for category in leaf.categories]
    return Target.for_rows(area, lambda: np.flatnonzero(np.isin(category_of, categories)))


def _leaves(fork: Fork) -> list[Fork]:
    return [leaf for child in fork.children for leaf in _leaves(child)] if fork.children else [fork]


def _write_where_clear(canvas: Canvas, area: QRectF, captions: list[tuple[QPointF, str]]) -> None:
    taken: list[QRectF] = []
    for at, words in captions:
        [text] = SMALL.wrap(words, area.width() / 2, most_lines=1)
        width = math.ceil(SMALL.width_of(text))
        box = QRectF(
            min(at.x(), area.right() - width), at.y() - SMALL.line_height, width, SMALL.line_height
        )
        if not any(box.intersects(other) for other in taken):
            taken.append(box)
            canvas.style(fill=tinted(canvas.theme.paper, 0.85)).drawRect(box)
            canvas.write([text], box.topLeft(), SMALL)
