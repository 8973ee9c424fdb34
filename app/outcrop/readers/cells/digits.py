"""Full-width digits and marks, and the digits of other scripts, in their ASCII forms."""

import polars as pl

_ZEROS = "\uff10\u0660\u06f0\u0966"  # full-width, Arabic-Indic, Persian and Devanagari
_ASCII_FORMS = {
    **{chr(ord(zero) + digit): str(digit) for zero in _ZEROS for digit in range(10)},
    **dict(zip("．，－＋％／：（）＜＞＄￥Ｅｅ\u3000", ".,-+%/:()<>$¥Ee ", strict=True)),
    "\u066b": ".",  # the Arabic decimal mark
}
_TRANSLATION = str.maketrans(_ASCII_FORMS)


def to_ascii(cell: str) -> str:
    return cell if cell.isascii() else cell.translate(_TRANSLATION)


def all_to_ascii(cells: pl.Series) -> pl.Series:
    if cells.str.len_bytes().sum() == cells.str.len_chars().sum():
        return cells
    return cells.str.replace_many(list(_ASCII_FORMS), list(_ASCII_FORMS.values()))
