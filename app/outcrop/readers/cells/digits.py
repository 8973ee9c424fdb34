"""Converts full-width digits and marks, and the digits of other scripts, to ASCII."""

import polars as pl

_ZEROS = "\uff10\u0660\u06f0\u0966"  # full-width, Arabic-Indic, Persian and Devanagari
_ASCII_FORMS = {
    **{chr(ord(zero) + digit): str(digit) for zero in _ZEROS for digit in range(10)},
    **dict(zip("．，－＋％／：（）＜＞＄￥Ｅｅ\u3000", ".,-+%/:()<>$¥Ee ", strict=True)),
    "\u066b": ".",  # the Arabic decimal mark
}
_TRANSLATION = str.maketrans(_ASCII_FORMS)


def to_ascii(cell: str) -> str:
    """Return a cell with its digits and numeric marks in ASCII."""
    return cell if cell.isascii() else cell.translate(_TRANSLATION)


def all_to_ascii(cells: pl.Series) -> pl.Series:
    """Return the cells with their digits and numeric marks in ASCII."""
    if cells.str.len_bytes().sum() == cells.str.len_chars().sum():
        return cells
    return cells.str.replace_many(list(_ASCII_FORMS), list(_ASCII_FORMS.values()))
