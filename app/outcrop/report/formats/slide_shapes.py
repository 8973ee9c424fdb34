"""Text, pictures and tables on a slide. Lengths are in points."""

import io
from typing import Any

from pptx.dml.color import RGBColor
from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt
from PySide6.QtCore import QRectF

from outcrop.plots.painting.canvas import TextStyle
from outcrop.report.blocks import RULE_COLOUR, Picture
from outcrop.report.formats.table_layout import TablePart
from outcrop.report.formats.wrapping import NO_BREAK_SPACE, is_indented, wrapped
from outcrop.report.text import is_right_to_left

POINTS_PER_MM = 72 / 25.4
INSET = 7.2
"""The margin that PowerPoint keeps at either side of a text."""
GREY = "#767676"
"""It can be read on white and on black."""
SLACK = 1.15
"""How much wider than Inter a template's typeface may be, as Verdana is."""
_LINE_PITCH = 1.22
_CELL_MARGIN = 2.5
_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"


def height_of(text: str, size: float, width: float, is_bold: bool = False) -> float:
    """Return the height that a text takes in a box of this width."""
    lines = wrapped(text, TextStyle(round(size), is_bold), (width - 2 * INSET) / SLACK)
    return len(lines) * _LINE_PITCH * size


def write(paragraph: Any, text: str, size: float | None = None, is_bold: bool = False) -> list[Any]:
    """Add text to a paragraph, and return its runs. The first letters set the direction."""
    if not paragraph.runs and is_right_to_left(text):
        paragraph._p.get_or_add_pPr().set("rtl", "1")
    runs = []
    for number, line in enumerate(text.split("\n")):
        if number:
            paragraph.add_line_break()
        run = paragraph.add_run()
        run.text = line
        if size:
            run.font.size = Pt(size)
        if is_bold:
            run.font.bold = True
        runs.append(run)
    return runs


def set_colour(runs: list[Any], colour: str) -> None:
    """Give some runs a colour of their own, in place of the template's."""
    for run in runs:
        run.font.color.rgb = RGBColor.from_string(colour[1:].upper())  # type: ignore[no-untyped-call]


def add_text_box(slide: Any, area: QRectF) -> Any:
    """Add a box in which text wraps, and return its frame."""
    frame = slide.shapes.add_textbox(*sides_of(area)).text_frame
    frame.word_wrap = True
    frame.auto_size = MSO_AUTO_SIZE.NONE
    frame.margin_top = frame.margin_bottom = 0
    return frame


def add_picture(slide: Any, picture: Picture, room: QRectF) -> None:
    """Add a picture in the middle of some room, with its alternative text."""
    page = picture.page
    area = QRectF(0, 0, page.width_mm * POINTS_PER_MM, page.height_mm * POINTS_PER_MM)
    area.moveCenter(room.center())
    shape = slide.shapes.add_picture(io.BytesIO(picture.as_png(picture.page.dpi)), *sides_of(area))
    shape.name = picture.label or "Figure"
    shape.element.nvPicPr.cNvPr.set("descr", picture.alternative_text)


def row_height(part: TablePart, row: int | None) -> float:
    """Return the height of a table's row, or of its header."""
    texts = part.cells.texts_in(row)
    n_lines = max(1, *map(len, part.lines_of(texts, is_heading=row is None)))
    return n_lines * _LINE_PITCH * part.size + 2 * _CELL_MARGIN


def add_table(slide: Any, part: TablePart, rows: range, room: QRectF, name: str) -> None:
    """Add some rows of a table under its header, in the template's colour of text."""
    indices = [None, *rows]
    heights = [row_height(part, row) for row in indices]
    area = QRectF(room.left(), room.top(), sum(part.widths), sum(heights))
    shape = slide.shapes.add_table(len(indices), len(part.widths), *sides_of(area))
    shape.name = name
    table = shape.table
    table.horz_banding = False
    shape.element.xpath(".//a:tableStyleId")[0].text = _NO_STYLE
    for column, width in zip(table.columns, part.widths, strict=True):
        column.width = Pt(width)
    for line, row, height in zip(table.rows, indices, heights, strict=True):
        line.height = Pt(height)
        for place, cell in enumerate(line.cells):
            _fill_cell(cell, part, row, place)


def _fill_cell(cell: Any, part: TablePart, row: int | None, place: int) -> None:
    text = part.cells.texts_in(row)[place]
    cell.margin_left = Pt(part.padding + (part.size if is_indented(text) else 0))
    cell.margin_right = Pt(part.padding)
    cell.margin_top = cell.margin_bottom = Pt(_CELL_MARGIN)
    cell.vertical_anchor = MSO_ANCHOR.BOTTOM if row is None else MSO_ANCHOR.MIDDLE
    paragraph = cell.text_frame.paragraphs[0]
    if part.cells.are_numbers[place]:
        paragraph.alignment = PP_ALIGN.RIGHT
    # An empty cell would take the usual 18 points, and make its row higher.
    for run in write(paragraph, text.lstrip(NO_BREAK_SPACE) or " ", part.size, is_bold=row is None):
        run.font.color.theme_color = MSO_THEME_COLOR.TEXT_1
    properties = cell._tc.get_or_add_tcPr()
    if colour := part.cells.colours_in(row)[place]:
        properties.append(_rule("lnL", 3, colour))
        properties.append(parse_xml(f'<a:lnR {nsdecls("a")} w="0"><a:noFill/></a:lnR>'))
    properties.append(_rule("lnB", 1.25, GREY) if row is None else _rule("lnB", 0.5, RULE_COLOUR))


def _rule(side: str, width: float, colour: str) -> Any:
    fill = f'<a:solidFill><a:srgbClr val="{colour[1:].upper()}"/></a:solidFill>'
    return parse_xml(f'<a:{side} {nsdecls("a")} w="{Pt(width)}">{fill}</a:{side}>')


def sides_of(area: QRectF) -> list[int]:
    """Return the left, the top, the width and the height in PowerPoint's units."""
    return [Pt(side) for side in (area.left(), area.top(), area.width(), area.height())]
