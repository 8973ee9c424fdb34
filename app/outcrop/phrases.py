"""Counts, lists, shares and p-values, worded the same way everywhere."""

import math
from collections.abc import Sequence

KINDS = {"number": "numbers", "category": "categories", "date": "dates", "text": "text"}


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 row`, `1,200 rows`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def rows_of(count: int, total: int) -> str:
    """`61 rows (7%)`."""
    return f"{counted(count, 'row')} ({percent(count / total)})"


def listed(items: Sequence[str], most: int = 8, word: str = "and") -> str:
    """`a, b and c`; a long list ends in `and 12 more`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {word} {items[-1]}"


def quoted(text: str, longest: int = 40) -> str:
    text = " ".join(text.splitlines())
    return f"“{text if len(text) <= longest else text[: longest - 1] + '…'}”"


def named(names: Sequence[str], most: int = 4) -> str:
    """A list of names, each in quotes."""
    return listed([quoted(name) for name in names], most)


def percent(share: float) -> str:
    """A share that is neither nothing nor everything is never rounded to either."""
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1:
        return "over 99.9%"
    return f"{share:.1%}" if 0 < share < 0.0095 or 0.99 < share < 1 else f"{share:.0%}"


def multiple(ratio: float) -> str:
    """Two significant digits, or enough to tell the ratio from 1."""
    if ratio >= 1e9:
        return "over a billion"
    if ratio >= 9.95:
        return f"{float(f'{ratio:.2g}'):,.0f}"
    return f"{ratio:.2f}" if ratio < 1.1 else f"{ratio:.1f}"


def about(value: float, spread: float) -> str:
    """To the second digit of `spread`."""
    decimals = max(1 - math.floor(math.log10(spread)), 0) if spread > 0 else 0
    if decimals > 8 or abs(value) >= 1e15:
        n_digits = 2 + math.log10(max(abs(value) / spread, 1)) if spread > 0 else 4
        return f"{value:.{min(int(n_digits), 17)}g}"
    return f"{round(value, decimals) + 0.0:{',' if abs(value) >= 1e4 else ''}.{decimals}f}"


def duration(seconds: float) -> str:
    for unit, length in [("hour", 3600), ("minute", 60)]:
        if seconds >= 1.5 * length:
            return counted(round(seconds / length), unit)
    return counted(max(round(seconds), 1), "second")


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else "p > 0.99" if p > 0.99 else f"p = {p:.3f}"
