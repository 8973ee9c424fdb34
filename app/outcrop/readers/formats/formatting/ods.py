"""Reads the formatting of an OpenDocument sheet."""

import re
from xml.parsers import expat

from outcrop.readers import limits
from outcrop.readers.archives import chunks, opened_zip
from outcrop.readers.sheets import Formatting
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress

_ANY_FORMATTING = re.compile(rb"rows-spanned|table:visibility|percentage[\"']|type=.error")
_LONGEST_MARK = 20


class _Scan:
    """Follows the rows and cells of one sheet, which carry counts of repeats and no places."""

    def __init__(self, sheet: str) -> None:
        self.formatting = Formatting()
        self._sheet = sheet
        self._is_in_sheet = False
        self._rows = range(0)
        self._declared_columns = range(0)
        self._cells = range(0)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._is_in_sheet = attributes.get("table:name") == self._sheet
        if not self._is_in_sheet:
            return
        is_hidden = attributes.get("table:visibility", "visible") != "visible"
        if tag == "table:table-column":
            self._declared_columns = _after(self._declared_columns, attributes, "columns")
            if is_hidden:
                self.formatting.hidden_columns.append(self._declared_columns)
        elif tag == "table:table-row":
            self._rows = _after(self._rows, attributes, "rows")
            self._cells = range(0)
            if is_hidden:
                self.formatting.hidden_rows.append(self._rows)
        elif tag.endswith("table-cell"):
            self._cells = _after(self._cells, attributes, "columns")
            self._add_cell(attributes)

    def _add_cell(self, attributes: dict[str, str]) -> None:
        height = int(attributes.get("table:number-rows-spanned", 1))
        if height > 1:
            rows = range(self._rows.start, self._rows.start + height)
            self.formatting.merged.append((self._cells.start, rows))
        if attributes.get("calcext:value-type") == "error":
            self.formatting.n_errors += len(self._rows) * len(self._cells)
        if attributes.get("office:value-type") == "percentage":
            for column in self._cells[: limits.MOST_COLUMNS]:
                self.formatting.n_percentages[column] += len(self._rows)


def read(file: File, sheet: str, progress: Progress) -> Formatting:
    """Return the merged, hidden and percent cells of the named sheet."""
    scan = _Scan(sheet)
    with opened_zip(file) as archive:
        size = archive.getinfo("content.xml").file_size
        tail = b""
        with archive.open("content.xml") as stream:
            for chunk in chunks(stream, size, progress):
                if _ANY_FORMATTING.search(tail + chunk):
                    break
                tail = chunk[-_LONGEST_MARK:]
            else:
                return scan.formatting
        parser = expat.ParserCreate()
        parser.StartElementHandler = scan.start
        with archive.open("content.xml") as stream:
            for chunk in chunks(stream, size, progress):
                parser.Parse(chunk)
    return scan.formatting


def _after(previous: range, attributes: dict[str, str], noun: str) -> range:
    count = abs(int(attributes.get(f"table:number-{noun}-repeated", 1)))
    return range(previous.stop, previous.stop + count)
