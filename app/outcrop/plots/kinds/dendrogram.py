"""A binary tree with its root at the top, and a cut across it."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Dendrogram, Fork
from outcrop.plots.painting import frame
from outcrop.plots.painting.boxes import BADGE_RADIUS, draw_badge
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas, TextStyle, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.view import View

_TINY = TextStyle(9)
_LEAST_ROOM_FOR_A_NAME = 60
_CLICK_REACH = QPointF(5, 5)
_LEAST_DROP = 1.5  # between one split and the next, so that a cut can pass between any two
_LOWEST_SHARE = 1e-4  # of the highest split


def draw_dendrogram(canvas: Canvas, figure: Dendrogram, view: View) -> Drawn:
    """Draw a dendrogram with its heights on a logarithmic scale, and a dashed line at the cut."""
    theme = canvas.theme
    n_clusters = view.dragged_count or figure.n_clusters
    leaves = _leaves(figure.root)
    names = [leaf.name for leaf in leaves if leaf.name]
    has_findings = any(leaf.finding is not None for leaf in leaves)
    caption = ["The dashed line is the cut."]
    if not names:
        caption.append("Each branch ends in its number of rows.")
    elif len(names) < len(leaves):
        caption.append("Each branch ends in the names of its rows, or in their number.")
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    log_heights = np.log(np.maximum(figure.heights, _LOWEST_SHARE * figure.heights[0]))
    scale = frame.Scale(
        f"{figure.label} (log scale)",
        (log_heights[-1] - 0.5, log_heights[0] + 0.4),
        is_log=True,
        key="value",
    )
    n_leaves = len(log_heights) + 1
    label_height = _TINY.width_of(f"{figure.root.size:,}") + frame.GAP
    are_names_horizontal = False
    if names:
        widest = min(
            max(SMALL.width_of(_text_under(leaf)) for leaf in leaves) + 1, room.height() / 3
        )
        width_per_leaf = 0.85 * room.width() / n_leaves
        are_names_horizontal = width_per_leaf > min(widest + 3, _LEAST_ROOM_FOR_A_NAME)
        label_height = (2 * SMALL.line_height if are_names_horizontal else widest) + frame.GAP
    height = max(room.height() - label_height, 1)
    drop = min(_LEAST_DROP, height / n_leaves / 4)
    # The scale runs on below the lowest split, which leaves room for those that are pushed down.
    low = scale.value_at(-drop * n_leaves / (height - drop * n_leaves))
    scale = replace(scale, span=(low, scale.span[1]))
    axis_width = LABEL.line_height + frame.label_width(scale.ticks_up(height)) + 2 * frame.GAP
    area = room.adjusted(axis_width, 0, 0, -label_height)
    plot = frame.Frame(area, frame.NO_SCALE, scale, has_border=False)
    ys = plot.y(log_heights)
    for rank in range(1, len(ys)):
        ys[rank] = max(ys[rank], ys[rank - 1] + drop)

    frame.draw_frame(canvas, plot)
    label = LABEL.wrap(canvas.reworded(scale.key, scale.label), area.height(), most_lines=1)
    canvas.draw_text(
        label, QPointF(room.left(), area.center().y()), LABEL, anchor=(0.5, 0), upwards=True
    )
    levels = np.r_[area.top(), ys, area.bottom()]
    cut = float(levels[n_clusters - 1] + levels[n_clusters]) / 2
    spacing = area.width() / n_leaves
    tops: dict[int, QPointF] = {}
    captions: list[tuple[QPointF, str]] = []
    leaf_positions = iter(range(n_leaves))

    def colour_of(fork: Fork) -> str:
        if not has_findings:
            return theme.foreground if not 0 <= fork.rank < n_clusters - 1 else theme.unknown
        is_faded = fork.finding is None or view.selected_finding not in (None, fork.finding)
        return theme.muted_foreground if is_faded else theme.colour_of(fork.finding)

    def draw_subtree(fork: Fork) -> QPointF:
        """Draw a fork and all beneath it, and return the point where it joins its parent."""
        if fork.children is None:
            joint = QPointF(area.left() + spacing * (next(leaf_positions) + 0.5), area.bottom())
            below = joint + QPointF(0, 3)
            if are_names_horizontal:
                canvas.draw_text(
                    SMALL.wrap(_text_under(fork), spacing - 2), below, SMALL, anchor=(0.5, 0)
                )
            elif spacing > _TINY.size:
                lettering = SMALL if names and spacing > SMALL.size else _TINY
                lines = lettering.wrap(_text_under(fork), label_height - 3, most_lines=1)
                canvas.draw_text(lines, below, lettering, anchor=(1, 0.5), upwards=True)
        else:
            ends = [draw_subtree(child) for child in fork.children]
            joint = QPointF((ends[0].x() + ends[1].x()) / 2, ys[fork.rank])
            for child, end in zip(fork.children, ends, strict=True):
                corner = QPointF(end.x(), joint.y())
                canvas.draw_line(joint, corner, colour_of(fork), width=1.3)
                canvas.draw_line(corner, end, colour_of(child), width=1.3)
            if fork.words and fork.finding is None:
                captions.append((QPointF(ends[0].x(), joint.y() - 1), fork.words))
        canvas.targets.append(_target(figure, fork, joint))
        if fork.finding is not None:
            tops[fork.finding] = joint
        return joint

    draw_subtree(figure.root)
    if not canvas.is_live:
        painter = canvas.style(edge=theme.foreground, width=1.2, is_dashed=True)
        painter.drawLine(QPointF(area.left(), cut), QPointF(area.right(), cut))
    if view.dragged_count:
        captions.append((QPointF(area.right(), cut - 2), f"Cut into {n_clusters}"))
        tops.clear()
    _write_where_clear(canvas, area, captions[::-1])
    for finding, top in tops.items():
        y = min(max(cut + BADGE_RADIUS + 3, top.y() - BADGE_RADIUS), area.bottom() - BADGE_RADIUS)
        draw_badge(canvas, QPointF(top.x(), y), finding)
    return Drawn(area, split_levels=ys, cut_level=cut)


def _target(figure: Dendrogram, fork: Fork, joint: QPointF) -> ClickTarget:
    """Make the click target of a fork, which picks the clusters or categories beneath it."""
    area = QRectF(joint - _CLICK_REACH, joint + _CLICK_REACH)
    leaves = _leaves(fork)
    category_of = figure.category_of
    if category_of is None:
        findings = {leaf.finding for leaf in leaves if leaf.finding is not None}
        return ClickTarget.for_findings(area, sorted(findings))
    categories = [category for leaf in leaves for category in leaf.categories]
    return ClickTarget.for_rows(area, lambda: np.flatnonzero(np.isin(category_of, categories)))


def _text_under(leaf: Fork) -> str:
    return leaf.name or f"{leaf.size:,}"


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
            canvas.style(fill=with_opacity(canvas.theme.background, 0.85)).drawRect(box)
            canvas.draw_text([text], box.topLeft(), SMALL)
