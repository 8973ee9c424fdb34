"""Recognises and parses numbers as people write them: `1.234,5`, `12%`, `($1,200)`."""

import re
from collections import Counter
from functools import lru_cache

import polars as pl

from outcrop.readers.cells import digits
from outcrop.table import long_integers

OTHER_DECIMAL = {".": ",", ",": "."}

_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₪₺¢]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|kr\.?|zł|Kč)"
_SPACE = "[ \u00a0\u2009\u202f]"
_SIGN = "[-+−–]"
_LONGEST_INTEGER = 400  # beyond float64, and within what Python converts


def _grammar(decimal: str) -> str:
    point = re.escape(decimal)
    mark = re.escape(OTHER_DECIMAL[decimal])
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:{mark}|['’]|{_SPACE})[0-9]{{3}})+"
    in_lakhs = rf"[1-9][0-9]?(?:{mark}[0-9]{{2}})+{mark}[0-9]{{3}}"
    unsigned = rf"(?:(?:[0-9]+|{grouped}|{in_lakhs})(?:{point}[0-9]*)?|{point}[0-9]+)"
    before = rf"(?:{_SIGN}?(?:{_CURRENCY}{_SPACE}*)?|{_CURRENCY}{_SPACE}*{_SIGN})"
    after = rf"(?:{_SPACE}*(?:%|{_CURRENCY}))?"
    number = rf"{before}{unsigned}(?:[eE]{_SIGN}?[0-9]+)?{after}"
    in_brackets = rf"(?:{_CURRENCY}{_SPACE}*)?\((?:{_CURRENCY}{_SPACE}*)?{unsigned}{after}\)"
    return rf"^(?:{number}|{in_brackets}|{unsigned}-|[-+]?(?:[iI]nf(?:inity)?|INF))$"


_GRAMMARS = {decimal: _grammar(decimal) for decimal in OTHER_DECIMAL}
_PATTERNS = {decimal: re.compile(grammar) for decimal, grammar in _GRAMMARS.items()}


@lru_cache(maxsize=8192)
def decimals_that_fit(cell: str) -> str:
    """Return the decimal marks with which the cell is a number: none, one or both."""
    cell = digits.to_ascii(cell)
    return "".join(decimal for decimal, pattern in _PATTERNS.items() if pattern.match(cell))


def votes_for_decimal(cells: list[str]) -> Counter[str]:
    """Count the cells of a column that only one decimal mark fits, by that mark."""
    fits = Counter(map(decimals_that_fit, cells))
    if fits[".,"] and has_mistyped_mark(cells):
        return Counter()
    return Counter({decimal: fits[decimal] for decimal in OTHER_DECIMAL})


def has_mistyped_mark(cells: list[str]) -> bool:
    """Say whether a rare cell such as 1,05 is all that would make thousands of 1.013 and 1.025."""
    for decimal, other in OTHER_DECIMAL.items():
        minority = [cell for cell in cells if decimals_that_fit(cell) == other]
        if not 0 < len(minority) <= max(len(cells) // 10, 1):
            continue
        ambiguous = [
            cell for cell in cells if decimal in cell and len(decimals_that_fit(cell)) == 2
        ]
        if len(ambiguous) >= max(0.75 * len(cells), 3):
            largest = max(len(cell.partition(decimal)[0]) for cell in ambiguous)
            return all(
                decimal not in cell and len(cell.partition(other)[0]) <= largest
                for cell in minority
            )
    return False


def parse_numbers(cells: pl.Series, decimal: str) -> pl.Series:
    """Return the numbers, with null for any other cell. 12% is 12, and (12) is negative."""
    return _bare_numbers(cells, decimal).cast(float, strict=False)


def has_long_integers(cells: pl.Series, decimal: str) -> bool:
    """Say whether these numbers hold whole ones that must be labels to keep their digits."""
    bare = _bare_numbers(cells, decimal).drop_nulls()
    wholes = bare.str.extract(r"^([-+]?[0-9]+)(?:\.0*)?$").drop_nulls()
    long = wholes.filter(wholes.str.len_bytes() > 15).str.head(_LONGEST_INTEGER)
    return long_integers.need_labels(list(map(int, long)), has_fractions=len(wholes) < len(bare))


def _bare_numbers(cells: pl.Series, decimal: str) -> pl.Series:
    """Write each number with a decimal point and no other mark; give null for any other cell."""
    cell = pl.col("cell")
    symbols = rf"{_CURRENCY}|{_SPACE}|[%'’){re.escape(OTHER_DECIMAL[decimal])}]"
    bare = cell.str.replace_all(symbols, "").str.replace_many(
        ["−", "–", "(", decimal], ["-", "-", "-", "."]
    )
    bare = pl.when(bare.str.ends_with("-")).then("-" + bare.str.head(-1)).otherwise(bare)
    number = pl.when(cell.str.contains(_GRAMMARS[decimal])).then(bare)
    return cells.to_frame("cell").select(number).to_series()


def units_among(cells: pl.Series) -> list[str]:
    """Return the percent and currency signs that these numbers carry."""
    return sorted(cells.str.extract(f"(%|{_CURRENCY})").drop_nulls().unique())


def are_codes(cells: pl.Series) -> bool:
    """Say whether reading these numbers as quantities would lose something of what they say."""
    if cells.str.contains(r"^(?:\([0-9]{1,4}\)|[0-9]-)$").all():
        return True  # footnote marks or grades, not debts
    has_meaningful_digits = cells.str.contains(r"^(?:0[0-9]+|[0-9]{17,}|9[0-9]{15})$").any()
    return has_meaningful_digits and not cells.str.contains(r"[.,]").any()
