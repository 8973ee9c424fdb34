"""Reads the formatting of an xlsx sheet."""

import re
from collections import Counter
from xml.etree import ElementTree
from zipfile import ZipFile

import polars as pl

from outcrop.readers.archives import opened_zip
from outcrop.readers.formats import xlsx_parts
from outcrop.readers.formats.formatting.percent import percent_styles
from outcrop.readers.formats.sheet_checks import FILLED_CELL, column_number, xml_pieces
from outcrop.readers.sheets import Formatting
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Za-z]+)([0-9]+):[A-Za-z]+([0-9]+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)(\s[^>]*?(?<=\s)hidden=["'](?:1|true)["'][^>]*)>""")
_WHOLE_NUMBER = re.compile(rb"""\s(\w+)=["']([0-9]+)["']""")


def read(file: File, sheet: str, progress: Progress) -> Formatting:
    """Return the merged, hidden and percent cells of the named sheet."""
    formatting = Formatting()
    with opened_zip(file) as archive:
        styles = _percent_styles(archive)
        for xml in xml_pieces(archive, xlsx_parts.sheet_part(archive, sheet), progress):
            for letters, top, bottom in _MERGED.findall(xml):
                rows = range(int(top) - 1, int(bottom))
                formatting.merged.append((column_number(letters.decode()) - 1, rows))
            formatting.n_errors += xml.count(b' t="e"')
            if b"hidden=" in xml:
                _add_hidden(xml, formatting)
            if styles:
                formatting.n_percentages += _count_numbers(xml, styles)
    return formatting


def _add_hidden(xml: bytes, formatting: Formatting) -> None:
    for tag, attributes in _HIDDEN.findall(xml):
        numbers = {name: int(value) for name, value in _WHOLE_NUMBER.findall(attributes)}
        if tag == b"row" and b"r" in numbers:
            formatting.hidden_rows.append(range(numbers[b"r"] - 1, numbers[b"r"]))
        elif b"min" in numbers and b"max" in numbers:
            formatting.hidden_columns.append(range(numbers[b"min"] - 1, numbers[b"max"]))


def _percent_styles(archive: ZipFile) -> set[int]:
    part = xlsx_parts.styles_part(archive)
    if not part:
        return set()
    root = ElementTree.fromstring(archive.read(part))
    custom = {
        int(found.get("numFmtId", 0)): found.get("formatCode", "")
        for found in root.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = [int(found.get("numFmtId", 0)) for found in root.iterfind("{*}cellXfs/{*}xf")]
    return percent_styles(formats, custom)


def _count_numbers(xml: bytes, styles: set[int]) -> Counter[int]:
    """Count by column the cells that hold a number in one of these styles."""
    tags = pl.Series([xml.decode(errors="replace")]).str.extract_all(FILLED_CELL)[0]
    has_style = tags.str.extract(r"""\ss=["']([0-9]+)""").is_in(list(map(str, styles)))
    numbers = tags.filter(has_style & ~tags.str.contains(r"""\st=["'][^n]"""))
    letters = numbers.str.extract(r"""\sr=["']([A-Za-z]+)""").value_counts()
    return Counter({column_number(own) - 1: count for own, count in letters.iter_rows()})
