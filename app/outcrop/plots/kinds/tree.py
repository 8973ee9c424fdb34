"""A tree as an outline, with a line for each branch."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Branch, Tree
from outcrop.plots.painting import list_layout
from outcrop.plots.painting.boxes import FindingRectangles, draw_badge
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.view import View

_INDENT = 26
_JOINT_RADIUS = 3.5
_TEXT_OFFSET = 19


def draw_tree(canvas: Canvas, figure: Tree, view: View) -> Drawn:
    """Draw a tree as an indented list that can be scrolled. A click picks a branch's findings."""
    branches = list(_preorder(figure.root, 0))
    layout = list_layout.lay_out(canvas, view, figure.title, figure.caption, n_lines=len(branches))
    area = layout.area
    theme = canvas.theme
    indent = min(_INDENT, area.width() / 3 / max(depth + 1 for _, depth in branches))

    def joint(line: int) -> QPointF:
        y = min(max(layout.middle(line), area.top()), area.bottom())
        return QPointF(area.left() + 12 + indent * branches[line][1], y)

    latest_at_depth: dict[int, int] = {}
    for line, (_, depth) in enumerate(branches):
        latest_at_depth[depth] = line
        if depth:
            parent = joint(latest_at_depth[depth - 1])
            child = joint(line)
            corner = QPointF(parent.x(), child.y())
            canvas.draw_line(parent, corner, theme.muted_foreground, width=0.8)
            if line in layout.lines:
                canvas.draw_line(corner, child, theme.muted_foreground, width=0.8)

    finding_lines = []
    for line in layout.lines:
        branch = branches[line][0]
        at = joint(line)
        text = branch.text
        offset = _TEXT_OFFSET
        if branch.finding is not None and branch.name:
            draw_badge(canvas, at, branch.finding, branch.name)
        else:
            colour = (
                theme.muted_foreground
                if branch.finding is None
                else theme.colour_of(branch.finding)
            )
            canvas.style(fill=colour).drawEllipse(at, _JOINT_RADIUS, _JOINT_RADIUS)
            if branch.name:
                text = f"{branch.name}: {text}"
            offset = _TEXT_OFFSET // 2
        is_faded = view.selected_finding is not None and branch.finding != view.selected_finding
        width = area.right() - at.x() - offset
        most_lines = int(layout.height / SMALL.line_height)
        wrapped = SMALL.wrap(text, width, most_lines=max(most_lines, 1))
        ink = theme.muted_foreground if is_faded else theme.foreground
        canvas.draw_text(wrapped, at + QPointF(offset, 0), SMALL, anchor=(0, 0.5), colour=ink)
        top = at.y() - layout.height / 2
        if branch.finding is not None:
            finding_lines.append(
                [branch.finding, area.left(), top, area.right(), top + layout.height]
            )
        else:
            beneath = {node.finding for node, _ in _preorder(branch, 0) if node.finding is not None}
            whole_line = QRectF(area.left(), top, area.width(), layout.height)
            canvas.targets.append(ClickTarget.for_findings(whole_line, sorted(beneath)))
    found = np.array(finding_lines).reshape(-1, 5)
    return Drawn(area, FindingRectangles(found[:, 0].astype(int), found[:, 1:]), lines=layout.lines)


def _preorder(branch: Branch, depth: int) -> Iterator[tuple[Branch, int]]:
    """Yield a branch and all that are beneath it, in preorder, each with its depth."""
    yield branch, depth
    for child in branch.children:
        yield from _preorder(child, depth + 1)
