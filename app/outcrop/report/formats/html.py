"""A report as one HTML file, which needs no other file and runs no script."""

import base64
from functools import cache
from itertools import compress
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from outcrop.report.blocks import Block, FigureBlock, FindingBlock, Picture, TableBlock, TextBlock
from outcrop.report.formats.cells import FormattedTable
from outcrop.report.formats.table_layout import printed_parts
from outcrop.runtime.bundled import resource
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.table.formula_guard import guard_table

_DPI = 200
_TEMPLATE_KINDS = {
    TextBlock: "text",
    FigureBlock: "figure",
    FindingBlock: "finding",
    TableBlock: "table",
}


def write_html(blocks: list[Block], path: Path, progress: Progress) -> None:
    """Write a report as one web page, with its figures embedded as PNG."""
    parts = []
    for number, block in enumerate(blocks):
        progress.report(number / len(blocks), f"Writing {path.name}")
        part: dict[str, object] = {"kind": _TEMPLATE_KINDS[type(block)], "block": block}
        if isinstance(block, FigureBlock):
            part["pictures"] = [(picture, _source_of(picture)) for picture in block.printed]
        elif isinstance(block, FindingBlock):
            part["source"] = block.thumbnail and _source_of(block.thumbnail)
        elif isinstance(block, TableBlock):
            cells = FormattedTable.for_reading(block.table, block.least_separated)
            part["pieces"] = list(printed_parts(cells, block.title))
            part["remark"] = cells.remark
        parts.append(part)
    page = _templates().get_template("report.html").render(parts=parts)
    with replacing(path) as stream:
        stream.write(page.encode(errors="replace"))


def table_as_html(table: Table, decimal: str = ".") -> str:
    """Return a whole table as HTML, for pasting into a word processor or a spreadsheet."""
    cells = FormattedTable.of(guard_table(table))
    for row in cells.rows:
        for place in compress(range(len(row)), cells.are_numbers):
            row[place] = row[place].replace(".", decimal)
    return _templates().get_template("table.html").render(cells=cells)


def _source_of(picture: Picture) -> str:
    return f"data:image/png;base64,{base64.b64encode(picture.as_png(_DPI)).decode()}"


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
