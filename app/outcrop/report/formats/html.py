"""A report as one HTML file, which needs no other file and runs no script."""

import base64
from functools import cache
from itertools import compress
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from outcrop.plots.render.export import FORMATS, Page
from outcrop.report.blocks import Block, FigureBlock, FindingBlock, TableBlock, TextBlock
from outcrop.report.formats.cells import FormattedTable
from outcrop.runtime.bundled import resource
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.table.formula_guard import guard_table

_FIGURE_PAGE = Page(170, 115, 200, 9)
_THUMBNAIL_PAGE = Page(76, 54, 220, 7)
_MOST_ROWS = 100
_MOST_COLUMNS = 30

_TEMPLATE_KINDS = {
    TextBlock: "text",
    FigureBlock: "figure",
    FindingBlock: "finding",
    TableBlock: "table",
}


def write_html(blocks: list[Block], path: Path, progress: Progress) -> None:
    """Write a report as one web page, with its figures embedded as PNG."""

    def picture(drawing: FigureBlock, page: Page) -> dict[str, str]:
        contents = base64.b64encode(FORMATS["png"](drawing.figure, drawing.view, page)).decode()
        return {"source": f"data:image/png;base64,{contents}", "title": drawing.title}

    parts = []
    for number, block in enumerate(blocks):
        progress.report(number / len(blocks), f"Writing {path.name}")
        part: dict[str, object] = {"kind": _TEMPLATE_KINDS[type(block)], "block": block}
        if isinstance(block, FigureBlock):
            part["picture"] = picture(block, _FIGURE_PAGE)
        elif isinstance(block, FindingBlock):
            part["picture"] = block.drawing and picture(block.drawing, _THUMBNAIL_PAGE)
        elif isinstance(block, TableBlock):
            part["cells"] = FormattedTable.of(block.table, _MOST_ROWS, _MOST_COLUMNS)
        parts.append(part)
    page = _templates().get_template("report.html").render(parts=parts)
    with replacing(path) as stream:
        stream.write(page.encode(errors="replace"))


def table_as_html(table: Table, decimal: str = ".") -> str:
    """Return a whole table as HTML, for pasting into a word processor or a spreadsheet."""
    cells = FormattedTable.of(guard_table(table), table.n_rows, len(table.columns))
    for row in cells.rows:
        for place in compress(range(len(row)), cells.are_numbers):
            row[place] = row[place].replace(".", decimal)
    return _templates().get_template("table.html").render(cells=cells)


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(resource("report"))
    return Environment(
        loader=loader,
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
