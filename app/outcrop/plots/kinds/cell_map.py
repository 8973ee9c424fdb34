"""A contingency table, shaded by how far each cell is from its expected count."""

import math
from functools import partial
from itertools import product

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures.crosstab import Block, CellMap
from outcrop.plots.painting import frame, grids, legends
from outcrop.plots.painting.boxes import BADGE_RADIUS
from outcrop.plots.painting.canvas import SMALL, TINY, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.grids import GridAxis
from outcrop.plots.painting.marks import draw_badges
from outcrop.plots.painting.picking import ClickTarget, Pick
from outcrop.plots.painting.theme import Pixels
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_MOST_OUTLINED_BOLDLY = 6  # later boxes get thin lines, so as not to hide these
_MOST_PARTS = 16  # a more scattered box is outlined only when it is selected


def draw_cell_map(canvas: Canvas, figure: CellMap, view: View) -> Drawn:
    """Draw a contingency table as a heat map of observed over expected counts.

    Cells too small to see are added up with their neighbours.
    """
    room = frame.draw_title_and_caption(canvas, figure.title, [figure.caption])
    for_names = room.adjusted(0, 0, -legends.CHANGE_BAR_ROOM, 0)
    down, across = grids.lay_out(
        canvas,
        view,
        for_names,
        rows=grids.Side(figure.down, len(figure.rows), figure.rows.__getitem__),
        columns=grids.Side(figure.across, len(figure.columns), figure.columns.__getitem__),
    )
    area = grids.area_of(down, across)

    changes, expected_shares = _relative_changes(figure.cells, down, across)
    # A ratio and its inverse get equally strong shades.
    strengths = changes / (changes + 2)
    typical = math.sqrt(np.average(strengths**2, weights=expected_shares + 1e-300))
    strongest = max(min(float(abs(strengths).max()), 3 * typical, 0.9), 0.01)
    theme = canvas.theme
    places = np.clip(strengths / strongest, -1, 1) / 2 + 0.5
    pixels = theme.shades(places, (theme.below, theme.background, theme.above))
    if min(down.size, across.size) < TINY.size:
        canvas.draw_pixels(pixels, area)
    else:
        texts = [[legends.format_change(change) for change in line] for line in changes]
        if figure.writes_counts:
            texts = [
                [f"{figure.cells[row, column]:,.0f}" for column in across.shown]
                for row in down.shown
            ]
        _draw_cells(canvas, pixels, np.where(expected_shares > 0, texts, "").tolist(), down, across)
    if figure.row_of is not None:
        canvas.targets.append(ClickTarget(area, partial(_pick_cell, figure, down, across)))
    canvas.style(edge=theme.muted_foreground, width=0.8).drawRect(area)
    bar_room = QRectF(
        area.topRight(), QPointF(area.right() + legends.CHANGE_BAR_ROOM, room.bottom())
    )
    legends.draw_change_bar(canvas, strongest, bar_room, extent=(changes.min(), changes.max()))
    _outline_blocks(canvas, figure, view, down, across, area)
    _mark_selected(canvas, figure, view, down, across)
    return Drawn(area)


def _pick_cell(figure: CellMap, down: GridAxis, across: GridAxis, point: QPointF) -> Pick:
    is_inside = figure.row_of == down.index_at(point.y())
    if figure.column_of is not None:
        is_inside &= figure.column_of == across.index_at(point.x())
    return Pick(rows=np.flatnonzero(is_inside))


def _relative_changes(cells: Floats, down: GridAxis, across: GridAxis) -> tuple[Floats, Floats]:
    """Return observed over expected less 1, and the expected share, of each drawn cell.

    Both are (n_bins_down, n_bins_across). The expectation is that under independence.
    """
    rows, columns = (slice(side.shown.start, side.shown.stop) for side in (down, across))
    binned_rows = np.add.reduceat(cells[rows, columns], down.bins(), axis=0)
    observed = np.add.reduceat(binned_rows, across.bins(), axis=1)
    total = cells.sum()
    expected = np.outer(
        np.add.reduceat(cells[rows].sum(axis=1), down.bins()) / total,
        np.add.reduceat(cells[:, columns].sum(axis=0), across.bins()) / total,
    )
    ratios = np.divide(observed / total, expected, out=np.ones_like(expected), where=expected > 0)
    return ratios - 1, expected


def _draw_cells(
    canvas: Canvas, shades: Pixels, texts: list[list[str]], down: GridAxis, across: GridAxis
) -> None:
    longest = max((text for line in texts for text in line), key=len)
    fitting = [
        lettering
        for lettering in (SMALL, TINY)
        if lettering.width_of(longest) < across.size - 2 and lettering.size < down.size
    ]
    for (i, row), (j, column) in product(enumerate(down.shown), enumerate(across.shown)):
        cell = QRectF(across.at(column), down.at(row), across.size, down.size)
        canvas.style(
            fill=f"#{shades[i, j] & 0xFFFFFF:06x}", edge=canvas.theme.grid, width=0.5
        ).drawRect(cell)
        if fitting:
            canvas.draw_text([texts[i][j]], cell.center(), fitting[0], anchor=(0.5, 0.5))


def _outline_blocks(
    canvas: Canvas, figure: CellMap, view: View, down: GridAxis, across: GridAxis, area: QRectF
) -> None:
    def parts_of(block: Block) -> list[tuple[float, float, float, float]]:
        pairs = product(down.runs(block.rows), across.runs(block.columns))
        return [(left, top, right, bottom) for (top, bottom), (left, right) in pairs]

    parts = {block.finding: parts_of(block) for block in figure.blocks}
    parts = {finding: found for finding, found in parts.items() if found}
    outlined = [finding for finding in parts if len(parts[finding]) <= _MOST_PARTS]
    if view.selected_finding is not None:
        outlined = [view.selected_finding] if view.selected_finding in parts else []
    badged = list(parts) if view.selected_finding is None else outlined
    inset = min(1.5, min(down.size, across.size) / 8)
    for finding in reversed(outlined):
        is_bold = finding < _MOST_OUTLINED_BOLDLY or finding == view.selected_finding
        painter = canvas.style(edge=canvas.theme.colour_of(finding), width=2 if is_bold else 1)
        for left, top, right, bottom in parts[finding]:
            part = QRectF(QPointF(left, top), QPointF(right, bottom))
            painter.drawRect(part.adjusted(inset, inset, -inset, -inset))
    corners = {finding: np.array(parts[finding][0][:2]) + BADGE_RADIUS / 2 for finding in badged}
    draw_badges(canvas, area.adjusted(-4, -4, 4, 4), corners)


def _mark_selected(
    canvas: Canvas, figure: CellMap, view: View, down: GridAxis, across: GridAxis
) -> None:
    """Draw a bar at the foot of each cell, as long as the share of its rows that are selected."""
    rows = view.selected_rows
    if (
        rows is None
        or view.selected_finding is not None
        or figure.row_of is None
        or down.size < TINY.size
    ):
        return
    if figure.column_of is None:
        n_columns = 1
        cells = np.where(figure.row_of < 0, -1, figure.row_of)
    else:
        n_columns = len(figure.columns)
        cells = figure.row_of * n_columns + figure.column_of
        cells[(figure.row_of < 0) | (figure.column_of < 0)] = -1
    n_selected, n_all = (
        np.bincount(some_cells + 1, minlength=len(figure.rows) * n_columns + 1)[1:]
        for some_cells in (cells[rows], cells)
    )
    painter = canvas.style(fill=canvas.theme.colour_of(None))
    for cell in np.flatnonzero(n_selected).tolist():
        row, column = divmod(cell, n_columns)
        if row in down.shown and (n_columns == 1 or column in across.shown):
            left = across.start if n_columns == 1 else across.at(column)
            full_length = across.length if n_columns == 1 else across.size
            length = max(full_length * n_selected[cell] / n_all[cell], 2)
            painter.drawRect(QRectF(left, down.at(row + 1) - 4, length, 3))
