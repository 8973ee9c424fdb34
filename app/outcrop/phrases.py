"""Counts, lists, shares and p-values, worded the same way everywhere."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

KINDS = {"number": "numbers", "category": "categories", "date": "dates", "text": "text"}
_IRREGULAR_PLURALS = {
    "child": "children",
    "man": "men",
    "mouse": "mice",
    "person": "people",
    "stimulus": "stimuli",
    "woman": "women",
}


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write a count with its noun, such as `1 row` or `1,200 rows`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def plural_of(word: str) -> str:
    """Guess an English plural."""
    if not word:
        return ""
    if word in _IRREGULAR_PLURALS:
        return _IRREGULAR_PLURALS[word]
    if word.endswith("y") and word[-2:-1] not in "aeiou":
        return f"{word[:-1]}ies"
    return f"{word}es" if word.endswith(("s", "x", "z", "ch", "sh")) else f"{word}s"


def with_unit(number: str, unit: str) -> str:
    """Put a unit, if there is one, after a number or a range that has been written."""
    return f"{number}{unit}" if unit in ("", "%") else f"{number} {unit}"


def all_of(conditions: Sequence[str]) -> str:
    """Join conditions that all hold, with semicolons if any quotes answers or has an "and"."""
    are_wordy = any(": “" in own or " and " in own for own in conditions)
    return ("; and " if are_wordy else " and ").join(conditions)


def rows_of(count: int, total: int) -> str:
    """Write a count of rows with its share, such as `61 rows (7%)`."""
    return f"{counted(count, 'row')} ({percent(count / total)})"


def weighted_rows(count: int, share: float) -> str:
    """Write a count of rows with its weighted share, such as `61 rows (7% by weight)`."""
    return f"{counted(count, 'row')} ({percent(share)} by weight)"


def listed(items: Sequence[str], most: int = 8, word: str = "and") -> str:
    """Join items as `a, b and c`. A long list ends in `and 12 more`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {word} {items[-1]}"


def capitalised(text: str) -> str:
    """Return a text with a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def quoted(text: str, longest: int = 40) -> str:
    """Put a text in quotes, on one line, and cut it short if it is long."""
    text = " ".join(text.splitlines())
    return f"“{text if len(text) <= longest else text[: longest - 1] + '…'}”"


def abridgements(name: str, others: Iterable[str]) -> Iterator[str]:
    """Yield ever shorter forms of a name, which lose only words of a stem that others share.

    So `How was your visit? Price` becomes `How was… Price`, and in the end `…Price`.
    A text that only holds such names, as a title may, has each of them in its shortest form.
    """
    others = list(others)
    words = name.split()

    def n_shared(other: str) -> int:
        pairs = zip(words[:-1], other.split(), strict=False)
        return len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))

    stems = {n_shared(other) for other in others if other.split() != words} - {0}
    for n_stem in sorted(stems):
        ending = " ".join(words[n_stem:])
        for n_kept in range(n_stem - 1, 0, -1):
            yield f"{' '.join(words[:n_kept])}… {ending}"
        yield f"…{ending}"
    if not stems:
        yield from _with_names_abridged(name, others)


def _with_names_abridged(text: str, names: Sequence[str]) -> Iterator[str]:
    """Yield a text as each name within it takes its shortest form, the longest name first."""
    for name in sorted(set(names), key=len, reverse=True):
        if name in text and name != text:
            forms = [name, *abridgements(name, names)]
            text = text.replace(name, forms[-1])
            yield text


def named(names: Sequence[str], most: int = 4) -> str:
    """List names, each in quotes."""
    return listed([quoted(name) for name in names], most)


def percent(share: float) -> str:
    """Write a share as a percentage, never rounding it to nothing or to everything."""
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1:
        return "over 99.9%"
    return f"{share:.1%}" if 0 < share < 0.0095 or 0.99 < share < 1 else f"{share:.0%}"


def multiple(ratio: float) -> str:
    """Write a ratio to two significant digits, or enough to tell it from 1."""
    if ratio >= 1e9:
        return "over a billion"
    if ratio >= 9.95:
        return f"{float(f'{ratio:.2g}'):,.0f}"
    if ratio < 0.01:
        return "under 0.01" if ratio else "0"
    return f"{ratio:.2f}" if ratio < 1.1 else f"{ratio:.1f}"


def about(value: float, spread: float) -> str:
    """Write a value to the second significant digit of `spread`."""
    decimals = max(1 - math.floor(math.log10(spread)), 0) if spread > 0 else 0
    if decimals > 8 or abs(value) >= 1e15:
        n_digits = 2 + math.log10(max(abs(value) / spread, 1)) if spread > 0 else 4
        return f"{value:.{min(int(n_digits), 17)}g}"
    separator = "," if abs(value) >= 1e4 else ""
    rounded = round(value, decimals) + 0.0  # the sum turns -0 into 0
    return f"{rounded:{separator}.{decimals}f}"


def duration(seconds: float) -> str:
    """Write a time in whole seconds, minutes or hours."""
    for unit, length in [("hour", 3600), ("minute", 60)]:
        if seconds >= 1.5 * length:
            return counted(round(seconds / length), unit)
    return counted(max(round(seconds), 1), "second")


def p_value(p: float) -> str:
    """Write a p-value to three decimals, or as a bound at either extreme."""
    if p < 0.001:
        return "p < 0.001"
    return "p > 0.99" if p > 0.99 else f"p = {p:.3f}"
