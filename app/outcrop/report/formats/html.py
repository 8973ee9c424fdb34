"""A report as one HTML file, which needs no other file and runs no script."""

import base64
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from outcrop.plots.render.export import FORMATS, Page
from outcrop.report.blocks import Block, Drawing, Listing, Point
from outcrop.report.formats.cells import Cells
from outcrop.runtime.bundled import resource
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.table.formula_guard import guard_table

_LARGE, _SMALL = Page(170, 115, 200, 9), Page(76, 54, 220, 7)
_MOST_ROWS, _MOST_COLUMNS = 100, 30


def write_html(blocks: list[Block], path: Path, progress: Progress) -> None:
    def picture(drawing: Drawing, page: Page) -> dict[str, str]:
        contents = base64.b64encode(FORMATS["png"](drawing.figure, drawing.view, page)).decode()
        return {"source": f"data:image/png;base64,{contents}", "title": drawing.title}

    parts = []
    for number, block in enumerate(blocks):
        progress.report(number / len(blocks), f"Writing {path.name}")
        part: dict[str, object] = {"kind": type(block).__name__, "block": block}
        if isinstance(block, Drawing):
            part["picture"] = picture(block, _LARGE)
        elif isinstance(block, Point):
            part["picture"] = block.drawing and picture(block.drawing, _SMALL)
        elif isinstance(block, Listing):
            part["cells"] = Cells.of(block.table, _MOST_ROWS, _MOST_COLUMNS)
        parts.append(part)
    page = _templates().get_template("report.html").render(parts=parts)
    with replacing(path) as stream:
        stream.write(page.encode(errors="replace"))


def table_as_html(table: Table) -> str:
    """For pasting into a word processor or a spreadsheet."""
    cells = Cells.of(guard_table(table), table.n_rows, len(table.columns))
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
