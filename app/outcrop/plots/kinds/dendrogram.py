"""A binary tree with its root at the top, and a cut across it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Dendrogram, Fork
from outcrop.plots.painting import frame
from outcrop.plots.painting.boxes import BADGE_RADIUS, draw_badge
from outcrop.plots.painting.canvas import LABEL, SMALL, TINY, Canvas, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_LEAST_ROOM_FOR_A_NAME = 60
_CLICK_REACH = QPointF(5, 5)
_LEAST_DROP = 1.5  # between one split and the next, so that a cut can pass between any two
_LOWEST_SHARE = 1e-4  # of the highest split


@dataclass(frozen=True)
class _LeafLabels:
    """The texts under the leaves take this height, and are names or else only sizes."""

    height: float
    has_names: bool = False
    are_horizontal: bool = False

    @classmethod
    def of(cls, root: Fork, room: QRectF) -> "_LeafLabels":
        leaves = _leaves(root)
        if not any(leaf.name for leaf in leaves):
            return cls(TINY.width_of(f"{root.size:,}") + frame.GAP)
        longest = max(SMALL.width_of(_text_under(leaf)) for leaf in leaves) + 1
        widest = min(longest, room.height() / 3)
        width_per_leaf = 0.85 * room.width() / len(leaves)
        are_horizontal = width_per_leaf > min(widest + 3, _LEAST_ROOM_FOR_A_NAME)
        height = (2 * SMALL.line_height if are_horizontal else widest) + frame.GAP
        return cls(height, has_names=True, are_horizontal=are_horizontal)

    def draw(self, canvas: Canvas, leaf: Fork, at: QPointF, spacing: float) -> None:
        """Write a leaf's text from a point downwards, unless the leaves are too close together."""
        text = _text_under(leaf)
        if self.are_horizontal:
            canvas.draw_text(SMALL.wrap(text, spacing - 2), at, SMALL, anchor=(0.5, 0))
        elif spacing > TINY.size:
            lettering = SMALL if self.has_names and spacing > SMALL.size else TINY
            lines = lettering.wrap(text, self.height - 3, most_lines=1)
            canvas.draw_text(lines, at, lettering, anchor=(1, 0.5), upwards=True)


@dataclass
class _Branches:
    """This draws the branches from left to right, and gathers what is to be written over them."""

    canvas: Canvas
    figure: Dendrogram
    area: QRectF
    ys: Floats
    """The y of each split, by rank, (n_splits,)."""
    labels: _LeafLabels
    colour_of: Callable[[Fork], str]
    tops: dict[int, QPointF] = field(default_factory=dict)
    """The highest joint of each finding."""
    captions: list[tuple[QPointF, str]] = field(default_factory=list)
    n_leaves_drawn: int = 0

    def draw(self, fork: Fork) -> QPointF:
        """Draw a fork and all beneath it, and return the point where it joins its parent."""
        joint = self._draw_split(fork, fork.children) if fork.children else self._draw_leaf(fork)
        self.canvas.targets.append(_target(self.figure, fork, joint))
        if fork.finding is not None:
            self.tops[fork.finding] = joint
        return joint

    def _draw_leaf(self, leaf: Fork) -> QPointF:
        area = self.area
        spacing = area.width() / (len(self.ys) + 1)
        joint = QPointF(area.left() + spacing * (self.n_leaves_drawn + 0.5), area.bottom())
        self.n_leaves_drawn += 1
        self.labels.draw(self.canvas, leaf, joint + QPointF(0, 3), spacing)
        return joint

    def _draw_split(self, fork: Fork, children: tuple[Fork, Fork]) -> QPointF:
        ends = list(map(self.draw, children))
        joint = QPointF((ends[0].x() + ends[1].x()) / 2, self.ys[fork.rank])
        for child, end in zip(children, ends, strict=True):
            corner = QPointF(end.x(), joint.y())
            self.canvas.draw_line(joint, corner, self.colour_of(fork), width=1.3)
            self.canvas.draw_line(corner, end, self.colour_of(child), width=1.3)
        if fork.words and fork.finding is None:
            self.captions.append((QPointF(ends[0].x(), joint.y() - 1), fork.words))
        return joint


def draw_dendrogram(canvas: Canvas, figure: Dendrogram, view: View) -> Drawn:
    """Draw a dendrogram with its heights on a logarithmic scale, and a dashed line at the cut."""
    theme = canvas.theme
    n_clusters = view.dragged_count or figure.n_clusters
    leaves = _leaves(figure.root)
    has_findings = any(leaf.finding is not None for leaf in leaves)
    room = frame.draw_title_and_caption(canvas, figure.title, _caption(leaves))
    labels = _LeafLabels.of(figure.root, room)
    area, ys = _draw_axis(canvas, figure, room, below=labels.height)
    levels = np.r_[area.top(), ys, area.bottom()]
    cut = float(levels[n_clusters - 1] + levels[n_clusters]) / 2

    def colour_of(fork: Fork) -> str:
        if not has_findings:
            is_above_the_cut = 0 <= fork.rank < n_clusters - 1
            return theme.unknown if is_above_the_cut else theme.foreground
        is_faded = fork.finding is None or view.selected_finding not in (None, fork.finding)
        return theme.muted_foreground if is_faded else theme.colour_of(fork.finding)

    branches = _Branches(canvas, figure, area, ys, labels, colour_of)
    branches.draw(figure.root)
    if not canvas.is_live:
        painter = canvas.style(edge=theme.foreground, width=1.2, is_dashed=True)
        painter.drawLine(QPointF(area.left(), cut), QPointF(area.right(), cut))
    if view.dragged_count:
        branches.captions.append((QPointF(area.right(), cut - 2), f"Cut into {n_clusters}"))
        branches.tops.clear()
    _write_where_clear(canvas, area, branches.captions[::-1])
    for finding, top in branches.tops.items():
        y = min(max(cut + BADGE_RADIUS + 3, top.y() - BADGE_RADIUS), area.bottom() - BADGE_RADIUS)
        draw_badge(canvas, QPointF(top.x(), y), finding)
    return Drawn(area, split_levels=ys, cut_level=cut)


def _caption(leaves: list[Fork]) -> list[str]:
    caption = ["The dashed line is the cut."]
    if not any(leaf.name for leaf in leaves):
        caption.append("Each branch ends in its number of rows.")
    elif not all(leaf.name for leaf in leaves):
        caption.append("Each branch ends in the names of its rows, or in their number.")
    return caption


def _draw_axis(
    canvas: Canvas, figure: Dendrogram, room: QRectF, below: float
) -> tuple[QRectF, Floats]:
    """Draw the axis of heights. Return the data area, and the y of each split, (n_splits,)."""
    log_heights = np.log(np.maximum(figure.heights, _LOWEST_SHARE * figure.heights[0]))
    span = log_heights[-1] - 0.5, log_heights[0] + 0.4
    scale = frame.Scale(f"{figure.label} (log scale)", span, is_log=True, key="value")
    n_leaves = len(log_heights) + 1
    height = max(room.height() - below, 1)
    drop = min(_LEAST_DROP, height / n_leaves / 4)
    # The scale runs on below the lowest split, which leaves room for those that are pushed down.
    low = scale.value_at(-drop * n_leaves / (height - drop * n_leaves))
    scale = replace(scale, span=(low, scale.span[1]))
    axis_width = LABEL.line_height + frame.label_width(scale.ticks_up(height)) + 2 * frame.GAP
    area = room.adjusted(axis_width, 0, 0, -below)
    plot = frame.Frame(area, frame.NO_SCALE, scale, has_border=False)
    frame.draw_frame(canvas, plot)
    label = LABEL.wrap(canvas.reworded(scale.key, scale.label), area.height(), most_lines=1)
    at = QPointF(room.left(), area.center().y())
    canvas.draw_text(label, at, LABEL, anchor=(0.5, 0), upwards=True)
    ys = plot.y(log_heights)
    for rank in range(1, len(ys)):
        ys[rank] = max(ys[rank], ys[rank - 1] + drop)
    return area, ys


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
