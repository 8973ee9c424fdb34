"""Reads Excel and OpenDocument spreadsheets."""

import io
import struct
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.archives import HAS_A_PASSWORD, ZIP_MAGIC
from outcrop.readers.cells.durations import format_duration
from outcrop.readers.cells.stored import CellTypes
from outcrop.readers.formats import sheet_checks
from outcrop.readers.formats.formatting import ods, xls, xlsx
from outcrop.readers.formats.library_errors import explaining_failure
from outcrop.readers.formats.sparse_sheets import SparseSheet
from outcrop.readers.grid import grid_of_rows
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.parts import place_of_part
from outcrop.readers.sheets import Formatting, Sheet
from outcrop.readers.source import File
from outcrop.readers.tabulate import tabulate
from outcrop.runtime.progress import Progress

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_FORMATTING_READERS = {"xlsx": xlsx.read, "xls": xls.read, "ods": ods.read}

Loaded = CalamineSheet | SparseSheet


def recognises(file: File) -> bool:
    """Say whether the file is a zip archive or a Compound File, as workbooks are."""
    return file.data.startswith((ZIP_MAGIC, _COMPOUND_FILE))


def read(file: File, options: Options, progress: Progress) -> Reading:
    """Read the chosen sheet, or else the first that looks like a table."""
    with explaining_failure("a workbook"):
        workbook, kind = _open(file, progress)
        with workbook:
            names = _worksheets(workbook)
            sheet, notes = _chosen_sheet(file, workbook, options, progress, kind=kind, names=names)
            types = CellTypes()
            grid = grid_of_rows(_rows_of(sheet, types, options.decimal or ".", progress))
    formatting, formatting_notes = _formatting(file, kind, sheet.name, progress)
    notes += formatting_notes
    if formatting.n_errors:
        cells = phrases.counted(formatting.n_errors, "cell")
        notes.insert(0, Note(f"{cells} with an error such as #DIV/0! became missing."))
    reading = tabulate(grid, options, progress, sheet=Sheet(types, formatting, _columns_of(sheet)))
    others = [name for name in names if name != sheet.name]
    if options.sheet is None and others:
        text = f"This is the sheet {phrases.quoted(sheet.name)}. The workbook also has"
        notes.insert(0, Note(f"{text} {phrases.named(others)}.", "Choose a sheet…"))
    return replace(
        reading,
        account=[f"{kind} sheet {phrases.quoted(sheet.name)}", *reading.account],
        notes=[*notes, *reading.notes],
        detected=replace(
            reading.detected,
            sheet=sheet.name,
            hidden=options.hidden or "keep",
            merged=options.merged or "fill",
        ),
        sheets=names,
    )


def _open(file: File, progress: Progress) -> tuple[CalamineWorkbook, str]:
    if file.data.startswith(ZIP_MAGIC):
        kind = sheet_checks.check_archive(file, progress)
    elif "EncryptedPackage".encode("utf-16-le") in file.data:
        raise OutcropError(HAS_A_PASSWORD)
    elif "WordDocument".encode("utf-16-le") in file.data and file.ending != ".xls":
        raise OutcropError("It is a Word document. Copy the table in it, and paste that.")
    else:
        kind = "xls"
    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(file.data)), kind
    except PasswordError as error:
        raise OutcropError(HAS_A_PASSWORD) from error


def _worksheets(workbook: CalamineWorkbook) -> list[str]:
    """Return the names of the worksheets, with the hidden ones last."""
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return [sheet.name for sheet in sheets]


def _chosen_sheet(
    file: File,
    workbook: CalamineWorkbook,
    options: Options,
    progress: Progress,
    *,
    kind: str,
    names: list[str],
) -> tuple[Loaded, list[Note]]:
    """Load the chosen sheet, or the first that looks like a table, or the first with any cell."""
    if options.sheet:
        names = [names[place_of_part(str(options.sheet), names, "sheet")]]
    fallback = None
    for name in names:
        sheet, notes = _load(file, workbook, progress, kind=kind, name=name)
        if min(sheet.height, sheet.width) > 1:
            return sheet, notes
        if sheet.height and fallback is None:
            fallback = sheet, notes
    if fallback is None:
        raise OutcropError(f"{'That sheet' if options.sheet else 'Every sheet in it'} is empty.")
    return fallback


def _load(
    file: File, workbook: CalamineWorkbook, progress: Progress, *, kind: str, name: str
) -> tuple[Loaded, list[Note]]:
    notes: list[Note] = []
    if kind == "xlsx":
        is_sparse, notes = sheet_checks.check_xlsx_sheet(file, name, progress)
        if is_sparse:
            return SparseSheet(file, name, progress), notes
    sheet = workbook.get_sheet_by_name(name, load_merged_cells=False)
    limits.check_shape(sheet.height, sheet.width)
    return sheet, notes


def _formatting(
    file: File, kind: str, name: str, progress: Progress
) -> tuple[Formatting, list[Note]]:
    """Read a sheet's formatting. Damage to that gives a note, since the values have been read."""
    try:
        return _FORMATTING_READERS[kind](file, name, progress), []
    except (OutcropError, ValueError, LookupError, SyntaxError, struct.error):
        progress.check()
        text = "The sheet's formatting is damaged, so merged and hidden cells were not looked for."
        return Formatting(), [Note(text)]


def _columns_of(sheet: Loaded) -> Sequence[int]:
    """Give the place in the sheet of each column that its rows have."""
    if isinstance(sheet, SparseSheet):
        return sheet.columns
    _, first = sheet.start or (0, 0)
    return range(first, first + sheet.width)


def _rows_of(
    sheet: Loaded, types: CellTypes, decimal: str, progress: Progress
) -> Iterator[list[str]]:
    """Yield the cells of each row as text, and record their types."""

    def format_cell(cell: object) -> str:
        if isinstance(cell, float):
            return repr(cell).removesuffix(".0").replace(".", decimal)
        if isinstance(cell, str):
            return cell.replace("\0", "").strip()
        if isinstance(cell, bool):
            return str(cell).upper()
        if isinstance(cell, timedelta):
            return format_duration(cell.total_seconds())
        return cell.isoformat() if isinstance(cell, date) else str(cell)

    rows: Iterator[Sequence[object]] = sheet.iter_rows()
    for index, cells in enumerate(rows):
        if index % 256 == 0:
            progress.report(0.3 * index / (sheet.total_height + 1), "Reading")
        types.add_row(cells)
        yield list(map(format_cell, cells))
