"""A tree as an outline, with a line for each branch."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Branch, Tree
from outcrop.plots.painting import listing
from outcrop.plots.painting.boxes import Rectangles, draw_badge
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.picking import Target
from outcrop.plots.painting.view import View

_INDENT = 26
_JOINT_RADIUS = 3.5
_TEXT_OFFSET = 19


def draw_tree(canvas: Canvas, figure: Tree, view: View) -> Drawn:
    branches = list(_outline(figure.root, 0))
    lines = listing.lay_out(canvas, view, figure.title, figure.caption, len(branches))
    area, theme = lines.area, canvas.theme
    indent = min(_INDENT, area.width() / 3 / max(depth + 1 for _, depth in branches))

    def joint(line: int) -> QPointF:
        y = min(max(lines.middle(line), area.top()), area.bottom())
        return QPointF(area.left() + 12 + indent * branches[line][1], y)

    latest_at_depth: dict[int, int] = {}
    for line, (_, depth) in enumerate(branches):
        latest_at_depth[depth] = line
        if depth:
            parent, own = joint(latest_at_depth[depth - 1]), joint(line)
            corner = QPointF(parent.x(), own.y())
            canvas.line(parent, corner, theme.faint_ink, 0.8)
            if line in lines.lines:
                canvas.line(corner, own, theme.faint_ink, 0.8)

    targets = []
    for line in lines.lines:
        branch, at = branches[line][0], joint(line)
        text, offset = branch.text, _TEXT_OFFSET
        if branch.finding is not None and branch.name:
            draw_badge(canvas, at, branch.finding, branch.name)
        else:
            colour = theme.faint_ink if branch.finding is None else theme.colour_of(branch.finding)
            canvas.style(fill=colour).drawEllipse(at, _JOINT_RADIUS, _JOINT_RADIUS)
            text, offset = f"{branch.name}: {text}" if branch.name else text, _TEXT_OFFSET // 2
        is_faded = view.selected_finding is not None and branch.finding != view.selected_finding
        width, most_lines = area.right() - at.x() - offset, int(lines.height / SMALL.line_height)
        wrapped = SMALL.wrap(text, width, max(most_lines, 1))
        ink = theme.faint_ink if is_faded else theme.ink
        canvas.write(wrapped, at + QPointF(offset, 0), SMALL, (0, 0.5), ink)
        top = at.y() - lines.height / 2
        if branch.finding is not None:
            targets.append([branch.finding, area.left(), top, area.right(), top + lines.height])
        else:
            beneath = {own.finding for own, _ in _outline(branch, 0) if own.finding is not None}
            whole_line = QRectF(area.left(), top, area.width(), lines.height)
            canvas.targets.append(Target.for_findings(whole_line, sorted(beneath)))
    found = np.array(targets).reshape(-1, 5)
    return Drawn(area, Rectangles(found[:, 0].astype(int), found[:, 1:]), lines=lines.lines)


def _outline(branch: Branch, depth: int) -> Iterator[tuple[Branch, int]]:
    yield branch, depth
    for child in branch.children:
        yield from _outline(child, depth + 1)
