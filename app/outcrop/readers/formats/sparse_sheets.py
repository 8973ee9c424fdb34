"""Loads an xlsx sheet whose cells are few for the rectangle around them.

The loader takes memory for that whole rectangle. So it is given a copy of the workbook in which
the cells are packed side by side, and their values are put back in their own places afterwards.
"""

import io
import re
import shutil
from collections import defaultdict
from collections.abc import Iterator
from string import ascii_uppercase
from zipfile import ZIP_DEFLATED, ZipFile

from python_calamine import CalamineWorkbook

from outcrop.readers import limits
from outcrop.readers.archives import opened_zip
from outcrop.readers.formats import sheet_checks, xlsx_parts
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress

_PACKED_WIDTH = len(ascii_uppercase)
_FILLED_CELL = re.compile(sheet_checks.FILLED_CELL.encode())

Place = tuple[int, int]


class SparseSheet:
    """Stands in for a `CalamineSheet`, as far as reading needs. Empty columns are left out."""

    def __init__(self, file: File, name: str, progress: Progress) -> None:
        self.name = name
        self._rows = _values_by_row(file, name, progress)
        columns = sorted({column for cells in self._rows.values() for column in cells})
        self._ranks = {column: rank for rank, column in enumerate(columns)}
        self.columns = [column - 1 for column in columns]
        """The place of each in the sheet, from 0."""
        self.height = len(self._rows)
        self.width = len(columns)
        self.total_height = max(self._rows, default=0)
        n_cells = sum(map(self._n_used, self._rows.values()))
        limits.check_counts(self.total_height, self.width, n_cells)
        if n_cells > limits.MOST_SPARSE_CELLS:
            sheet_checks.check_area(self.height, self.width, len(file.data))

    def iter_rows(self) -> Iterator[list[object]]:
        """Yield each row from the first, up to its last value."""
        for row in range(1, self.total_height + 1):
            values = self._rows.get(row, {})
            cells: list[object] = [""] * self._n_used(values)
            for column, value in values.items():
                cells[self._ranks[column]] = value
            yield cells

    def _n_used(self, values: dict[int, object]) -> int:
        return self._ranks[max(values)] + 1 if values else 0


def _values_by_row(file: File, name: str, progress: Progress) -> dict[int, dict[int, object]]:
    packed, places = _pack(file, name, progress)
    with CalamineWorkbook.from_filelike(packed) as workbook:
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=False)
        packed_rows = sheet.to_python(skip_empty_area=False)
    rows: defaultdict[int, dict[int, object]] = defaultdict(dict)
    for packed_row, values in enumerate(packed_rows):
        for index, value in enumerate(values, packed_row * _PACKED_WIDTH):
            if value != "":
                row, column = places[index]
                rows[row][column] = value
    return rows


def _pack(file: File, name: str, progress: Progress) -> tuple[io.BytesIO, list[Place]]:
    """Return the copy of the workbook, and the row and column that each of its cells came from."""
    places: list[Place] = []

    def move(cell: re.Match[bytes]) -> bytes:
        row, column = divmod(len(places), _PACKED_WIDTH)
        places.append((int(cell["row"]), sheet_checks.column_number(cell["column"].decode())))
        return cell["before"] + f"{ascii_uppercase[column]}{row + 1}".encode() + cell["after"]

    packed = io.BytesIO()
    with opened_zip(file) as archive, ZipFile(packed, "w", ZIP_DEFLATED, compresslevel=1) as copy:
        sheet_part = xlsx_parts.sheet_part(archive, name)
        for part in dict.fromkeys(archive.namelist()):
            with copy.open(part, "w", force_zip64=True) as target:
                if part == sheet_part:
                    for xml in sheet_checks.xml_pieces(archive, part, progress):
                        target.write(_FILLED_CELL.sub(move, xml))
                elif not part.startswith("xl/media/"):
                    with archive.open(part) as source:
                        shutil.copyfileobj(source, target)
    packed.seek(0)
    return packed, places
