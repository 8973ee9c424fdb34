"""Tables as xlsx. Text is always written as text, so nothing in it can run as a formula."""

import io
import math
import re
import tempfile
import traceback
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress
from outcrop.table import Column, DateColumn, Table
from outcrop.table.censoring import format_limit

_MOST_ROWS = 1_048_575
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_LONGEST_NAME = 31
_LONGEST_QUOTED_TEXT = 120  # a formula holds texts of up to 255 characters
_MOST_LEVELS_COLOURED = 64
_CELLS_PER_STEP = 20_000
_FIRST_SURE_DATE = datetime(1900, 3, 1)  # Excel has none before 1900, and invents its 29 February

LevelColours = Callable[[Column], list[str]]
"""A function that gives the colour of each level of a column, or no colours at all."""


def fits_a_sheet(n_rows: int, n_columns: int) -> bool:
    """Say whether Excel holds a table of this size, below a row of names."""
    return n_rows <= _MOST_ROWS and n_columns <= _MOST_COLUMNS


def write_xlsx(table: Table, path: Path, progress: Progress) -> None:
    """Write a table as a workbook of one sheet."""
    write_sheets([("Data", table)], path, progress)


def write_sheets(
    sheets: list[tuple[str, Table]],
    path: Path,
    progress: Progress,
    colours_of: LevelColours = lambda _: [],
) -> None:
    """Write named tables as the sheets of a workbook. The names must differ early on."""
    for _, table in sheets:
        if not fits_a_sheet(table.n_rows, len(table.columns)):
            raise OutcropError(
                f"A sheet holds {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns, and the table "
                f"has {table.size_in_words}. Save it as CSV or Parquet."
            )
    with replacing(path) as stream:
        try:
            contents = _workbook_of(sheets, colours_of, progress, f"Writing {path.name}")
        except OSError as error:
            # Another place for the workbook itself would not help.
            raise OutcropError(
                f"Cannot write {path}: {error.strerror or error}, in the folder for temporary "
                "files. Make room there, or save the table as CSV or Parquet."
            ) from error
        stream.write(contents.getbuffer())


def _workbook_of(
    sheets: list[tuple[str, Table]], colours_of: LevelColours, progress: Progress, activity: str
) -> io.BytesIO:
    """Pack the workbook in memory. Its rows, which are far larger unpacked, go to scratch files."""
    contents = io.BytesIO()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        settings = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        workbook = xlsxwriter.Workbook(contents, settings)
        try:
            for name, table in sheets:
                sheet = workbook.add_worksheet(re.sub(r"[^\w ,()-]", " ", name)[:_LONGEST_NAME])
                _fill(workbook, sheet, table, progress, activity)
                for place, column in enumerate(table.columns):
                    _colour_levels(workbook, sheet, place, column, colours_of(column))
            workbook.close()
        except FileCreateError as error:
            cause = error.args[0]
            # This closes the half-written archive now, while `contents` is still open.
            traceback.clear_frames(cause.__traceback__)
            raise cause from None
        finally:
            _close_scratch_files(workbook)
    return contents


def _close_scratch_files(workbook: Any) -> None:
    """Close what a failure has left open. Closing the workbook would first pack every row."""
    for sheet in workbook.worksheets():
        for stream in (sheet.row_data_fh, sheet.fh):
            with suppress(OSError):  # flushing fails again on a full disk
                stream.close()


def _fill(workbook: Any, sheet: Any, table: Table, progress: Progress, activity: str) -> None:
    bold = workbook.add_format({"bold": True})
    day = workbook.add_format({"num_format": "yyyy-mm-dd"})
    moment = workbook.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
    styles = [
        day if isinstance(c, DateColumn) and c.resolution == "D" else moment for c in table.columns
    ]
    sheet.freeze_panes(1, 0)
    for place, column in enumerate(table.columns):
        sheet.set_column(place, place, _width_of(column))
        _write_text(sheet, 0, place, column.name, bold)

    step = max(_CELLS_PER_STEP // max(len(table.columns), 1), 20)
    for start in range(0, table.n_rows, step):
        progress.report(start / table.n_rows, activity)
        block = map(_cells_of, table.take(slice(start, start + step)).columns)
        for row, cells in enumerate(zip(*block, strict=True), start + 1):
            for place, cell in enumerate(cells):
                if isinstance(cell, float) and math.isfinite(cell):
                    sheet.write_number(row, place, cell)
                elif isinstance(cell, datetime) and cell >= _FIRST_SURE_DATE:
                    sheet.write_datetime(row, place, cell, styles[place])
                elif cell is not None:
                    _write_text(sheet, row, place, str(cell))


def _width_of(column: Column) -> int:
    """Return a width, in characters, that shows the name and a date or a number."""
    least = 19 if column.kind == "date" else 11
    return min(max(len(column.name) + 2, least), 40)


def _cells_of(column: Column) -> list[Any]:
    """List the cells, with text such as `<0.5` for one that is beyond a detection limit."""
    cells = column.to_list()
    if column.kind != "number" or column.meta.limits is None:
        return cells
    pairs = zip(cells, column.limits, strict=True)
    return [format_limit(limit) if limit else cell for cell, limit in pairs]


def _colour_levels(
    workbook: Any, sheet: Any, place: int, column: Column, colours: list[str]
) -> None:
    """Write the levels of a sheet's column in their colours, by rules that survive sorting."""
    for level, colour in zip(column.levels[:_MOST_LEVELS_COLOURED], colours, strict=False):
        if colour and len(level) <= _LONGEST_QUOTED_TEXT:
            rule = {
                "type": "cell",
                "criteria": "==",
                "value": '"{}"'.format(level.replace('"', '""')),
                "format": workbook.add_format({"font_color": colour, "bold": True}),
            }
            sheet.conditional_format(1, place, max(len(column), 1), place, rule)


def _write_text(sheet: Any, row: int, place: int, text: str, style: Any = None) -> None:
    if len(text) > _LONGEST_TEXT:
        raise OutcropError(
            f"Row {row:,} has a text, {phrases.quoted(text)}, longer than the {_LONGEST_TEXT:,} "
            "characters that a cell holds. Save the table as CSV or Parquet."
        )
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take it for its own markup, and write it unescaped.
        sheet.write_rich_string(row, place, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, place, text, style)
