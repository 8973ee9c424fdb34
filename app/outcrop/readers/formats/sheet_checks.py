"""Checks the size of a zipped workbook's sheets before they are loaded.

The loader takes memory for the whole rectangle around a sheet's cells, and ends the program if
there is not enough; a few bytes can put one cell a billion places from the rest.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from xml.parsers import expat
from zipfile import ZipFile

import polars as pl

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.archives import chunks, opened_zip
from outcrop.readers.formats import xlsx_parts
from outcrop.readers.options import Note
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress

FILLED_CELL = (
    r"""(?P<before><(?:\w+:)?c\s(?:[^>]*\s)?r=["'])"""
    r"(?P<column>[A-Za-z]+)(?P<row>[0-9]+)"
    r"""(?P<after>["'](?:[^>]*[^/>])?>)"""
)
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s>/])(?![^>]*\sr=)")
_FAR_CELL = re.compile(rb"""r=["'](?:[A-Za-z]{2,}[0-9]|[A-Za-z][0-9]{7})""")
_UNCALCULATED = re.compile(rb'(?<!t="str")><f\b[^<]*</f>(?:</c>|<v ?/>|<v></v>)')
_LEAST_BYTES_FOR_A_CELL = 4  # a real one takes over 20, so this allows a sparse sheet
_HARMLESS_CELLS = 1_000_000
_ONE_LETTER_COLUMNS = 26


def check_archive(file: File, progress: Progress) -> str:
    """Return `xlsx` or `ods`, and raise if the archive is no workbook or is too large."""
    with opened_zip(file) as archive:
        names = archive.namelist()
        for name in names:
            # The sizes that an archive states may be false; this fails if they are.
            if not name.startswith("xl/media/"):
                with archive.open(name) as stream:
                    for _ in chunks(stream, len(file.data), progress):
                        pass
        if xlsx_parts.workbook_part(archive):
            return "xlsx"
        if "mimetype" in names and b"spreadsheet" in archive.read("mimetype"):
            _check_ods(archive, progress)
            return "ods"
    if "xl/workbook.bin" in names:
        raise OutcropError("It is a binary Excel workbook (xlsb). Save it as xlsx.")
    if "word/document.xml" in names or "content.xml" in names:
        raise OutcropError(
            "It is a document, not a workbook. Copy the table in it, and paste that."
        )
    raise OutcropError(f"It is a zip archive of {len(names):,} files. Unpack it, and open one.")


def check_xlsx_sheet(file: File, sheet: str, progress: Progress) -> tuple[bool, list[Note]]:
    """Return whether to load it as a `SparseSheet`, and a note on any formulas with no result."""
    n_rows = n_columns = n_uncalculated = 0
    with opened_zip(file) as archive:
        part = xlsx_parts.sheet_part(archive, sheet)
        for xml in xml_pieces(archive, part, progress):
            n_uncalculated += len(_UNCALCULATED.findall(xml)) if b"</f>" in xml else 0
            if _FAR_CELL.search(xml) or n_columns:
                last_row, last_column = _farthest_cell(xml)
                n_rows = max(n_rows, last_row)
                n_columns = max(n_columns, last_column)
            elif rows := re.findall(rb'r="[A-Z]([0-9]+)"[^>]*[^/>]>', xml[-4096:]):
                n_rows = max(n_rows, int(rows[-1]))
        n_bytes = archive.getinfo(part).file_size
        # A cell that states no place follows the one before it, so neither can be moved.
        is_sparse = _is_sparse(n_rows, n_columns, n_bytes) and not any(
            map(_UNPLACED_CELL.search, xml_pieces(archive, part, progress))
        )
        if not is_sparse:
            check_area(n_rows, n_columns, n_bytes)
    notes = []
    if n_uncalculated:
        formulas = phrases.counted(n_uncalculated, "formula")
        notes.append(
            Note(
                f"{formulas} had no stored result, and became missing. Open and save the workbook."
            )
        )
    return is_sparse, notes


def _is_sparse(n_rows: int, n_columns: int, n_bytes: int) -> bool:
    """Say whether a sheet is mostly empty. `n_columns` is 0 if no column is beyond Z."""
    if not n_columns:
        return n_rows * _ONE_LETTER_COLUMNS > max(_HARMLESS_CELLS, n_bytes)
    return n_rows * n_columns > max(_HARMLESS_CELLS, n_bytes / _LEAST_BYTES_FOR_A_CELL)


def xml_pieces(archive: ZipFile, part: str, progress: Progress) -> Iterator[bytes]:
    """Yield the XML of a part in pieces that each end with a whole row."""
    rest = b""
    with archive.open(part) as stream:
        for chunk in chunks(stream, archive.getinfo(part).compress_size * 10, progress):
            whole, row_end, rest = (rest + chunk).rpartition(b"row>")
            yield whole + row_end
    yield rest


@lru_cache(maxsize=2**14)
def column_number(letters: str) -> int:
    """Return the number of the column with these letters, from 1 for A."""
    digits = (ord(letter) - ord("A") + 1 for letter in reversed(letters[:20].upper()))
    return sum(digit * 26**power for power, digit in enumerate(digits))


def _farthest_cell(xml: bytes) -> tuple[int, int]:
    tags = pl.Series([xml.decode(errors="replace")]).str.extract_all(FILLED_CELL)[0]
    places = tags.str.extract_groups(r"""\sr=["']([A-Za-z]+)([0-9]+)""").struct.unnest()
    letters, digits = places.get_columns()
    columns = map(column_number, letters.drop_nulls().unique())
    return int(digits.cast(pl.Float64).max() or 0), max(columns, default=0)


def _check_ods(archive: ZipFile, progress: Progress) -> None:
    """Raise if the sheets are too large once their repeated rows and cells are spelled out."""
    size = archive.getinfo("content.xml").file_size
    row = column = n_columns = n_cells_before = n_rows = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, n_rows, n_columns, n_cells_before
        if tag == "table:table":
            n_cells_before += n_rows * n_columns
            row = n_rows = n_columns = 0
        elif tag == "table:table-row":
            row += abs(int(attributes.get("table:number-rows-repeated", 1)))
            column = 0
        elif tag.endswith("table-cell"):
            column += abs(int(attributes.get("table:number-columns-repeated", 1)))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                n_rows = row
                n_columns = max(n_columns, column)
                check_area(n_rows, n_columns, size, n_cells_before)
        elif tag == "text:s":
            limits.check_unpacking(0, 1000 * int(attributes.get("text:c", 1)))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open("content.xml") as stream:
        for chunk in chunks(stream, size, progress):
            parser.Parse(chunk)


def check_area(n_rows: int, n_columns: int, n_bytes: int, n_other_cells: int = 0) -> None:
    """Raise if the rectangle around a sheet's cells is too large for its `n_bytes` of XML."""
    allowed = max(limits.MOST_SPARSE_CELLS, n_bytes / _LEAST_BYTES_FOR_A_CELL)
    if n_rows * n_columns + n_other_cells > min(allowed, limits.MOST_CELLS):
        raise OutcropError(
            f"A sheet is too large: its cells reach over {n_rows:,} rows and {n_columns:,} "
            f"columns, beyond the limit of {int(min(allowed, limits.MOST_CELLS)):,} cells. "
            "Copy the table into a new workbook."
        )
