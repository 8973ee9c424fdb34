"""A left join: each row gets the cells of the first row of another table that has its key."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from outcrop import phrases
from outcrop.runtime.endings import PICTURE_ENDINGS, TABLE_ENDINGS
from outcrop.table.arrays import Integers
from outcrop.table.building import are_categories, as_categories
from outcrop.table.columns import CategoryColumn, Column, TextColumn
from outcrop.table.formatting import format_number
from outcrop.table.taking import taken_or_missing

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-][0-9]{1,3})?")
_ENDINGS = re.compile(f"({'|'.join(map(re.escape, TABLE_ENDINGS + PICTURE_ENDINGS))})+$", re.I)
_MOST_NAMED = 4

_Form = Callable[[str], Hashable]
"""Reduces the spelling of a key to what is compared."""


@dataclass(frozen=True, eq=False)
class KeyMatch:
    """Which row of the other table each row gets, with an account of the keys on both sides."""

    places: Integers
    """(n_rows,): positions in the other table, or -1 for a row with no match."""
    remarks: list[str]
    """The count of matched rows first, and then each thing that was assumed or left over."""


def match_keys(key: Column, other_key: Column, other_name: str) -> KeyMatch:
    """Match the rows of two tables by a column of each. A missing key matches nothing.

    A key with no equal is tried in looser forms, and matches only if just one key has that form.
    """
    own = _distinct(key)
    other = _distinct(other_key)
    partners = np.full(len(own.levels) + 1, -1)  # the last is for a missing key
    assumptions = []
    has_numbers = "number" in (key.kind, other_key.kind)
    for own_form, other_form, allowance in _forms(has_numbers=has_numbers):
        unmatched = np.flatnonzero(partners[:-1] < 0).tolist()
        if not unmatched:
            break
        place_of = _places_by_form(other.levels, other_form)
        partners[unmatched] = [place_of.get(own_form(own.levels[k]), -1) for k in unmatched]
        if allowance and (found := [k for k in unmatched if partners[k] >= 0]):
            pair = (own.levels[found[0]], other.levels[partners[found[0]]])
            assumptions.append(
                f"{phrases.counted(len(found), 'key')} matched {allowance}, such as "
                f"{' with '.join(map(phrases.quoted, pair))}."
            )

    rows = np.flatnonzero(other.values >= 0)
    _, firsts = np.unique(other.values[rows], return_index=True)
    places = np.append(rows[firsts], -1)[partners][own.values]
    remarks = [
        *_account_of_own(own, partners[:-1], other_name),
        *assumptions,
        *_account_of_other(other, partners[:-1], other_name),
    ]
    return KeyMatch(places, remarks)


def first_rows(key: Column) -> Integers:
    """Return the first row that has each key, or that has none, in ascending order."""
    codes = _distinct(key).values
    starts = np.flatnonzero(np.diff(codes, prepend=-2))  # a study's keys come in long runs
    return np.sort(starts[np.unique(codes[starts], return_index=True)[1]])


def joined_column(column: Column, match: KeyMatch) -> Column:
    """Lay out a column of the other table for the rows. Text that repeats becomes categories."""
    if isinstance(column, TextColumn):
        n_present = np.count_nonzero(np.append(~column.missing(), False)[match.places])
        if are_categories(len(set(column.values) - {None}), int(n_present)):
            column = replace(as_categories(column), meta=column.meta)
    return taken_or_missing(column, match.places)


def _distinct(column: Column) -> CategoryColumn:
    """Return a key as positions among the spellings that it has."""
    if column.kind in ("category", "text"):
        coded = as_categories(column)
        is_used = coded.counts() > 0
        levels = tuple(level for level, used in zip(coded.levels, is_used, strict=True) if used)
        codes = np.append(np.cumsum(is_used) - 1, -1).astype(np.int32)[coded.values]
        return CategoryColumn(column.name, codes, levels)
    is_present = ~np.isnan(column.values)
    values, places = np.unique(column.values[is_present], return_inverse=True)
    codes = np.full(len(column), -1, dtype=np.int32)
    codes[is_present] = places
    spell = format_number if column.kind == "number" else _format_moment
    return CategoryColumn(column.name, codes, tuple(map(spell, values.tolist())))


def _format_moment(moment: object) -> str:
    """Write a date by itself alone, since the two columns may differ in resolution."""
    return str(moment).removesuffix(" 00:00:00")


def _forms(*, has_numbers: bool) -> Iterator[tuple[_Form, _Form, str]]:
    """Yield the forms of both sides' keys, the strictest first, with words for what they allow.

    Between two columns of labels, 007 and 7 stay different.
    """

    def as_value(text: str) -> Hashable:
        text = _tidied(text)
        return Decimal(text) if has_numbers and _NUMBER.fullmatch(text) else text

    def as_stem(text: str) -> Hashable:
        return as_value(_ENDINGS.sub("", text.strip()))

    yield str, str, ""
    yield _tidied, _tidied, "apart from spaces or the coding of accents"
    if has_numbers:
        yield as_value, as_value, "as numbers"
    yield as_stem, as_value, "without a file's ending"
    yield as_value, as_stem, "once a file's ending was added"


def _tidied(text: str) -> str:
    # macOS spells the accents of files' names as separate marks.
    return " ".join(unicodedata.normalize("NFC", text).split())


def _places_by_form(levels: Sequence[str], form: _Form) -> dict[Hashable, int]:
    """Return the position of the level that has each form, or -1 if several have it."""
    places: dict[Hashable, int] = {}
    for place, reduced in enumerate(map(form, levels)):
        places[reduced] = -1 if reduced in places else place
    return places


def _account_of_own(own: CategoryColumn, partners: Integers, other_name: str) -> list[str]:
    counts = own.counts()
    is_matched = partners >= 0
    n_matched = int(counts[is_matched].sum())
    remarks = [
        f"Matched {n_matched:,} of {phrases.counted(len(own), 'row')} with {other_name}, "
        f"by {phrases.quoted(own.name)}."
    ]
    if (unmatched := np.flatnonzero(~is_matched)).size:
        n_rows = phrases.counted(int(counts[unmatched].sum()), "row")
        remarks.append(
            f"No match was found for {phrases.counted(len(unmatched), 'key')} in {n_rows}, "
            f"where the new cells are missing: {_named(own, unmatched)}."
        )
    if own.n_missing:
        remarks.append(f"The key is missing in {phrases.counted(own.n_missing, 'row')}.")
    if n_shared := int(np.count_nonzero(is_matched & (counts > 1))):
        remarks.append(
            f"Rows with the same key get the same cells: {phrases.counted(n_shared, 'key')} "
            f"{'is' if n_shared == 1 else 'are'} in several rows of this table."
        )
    return remarks


def _account_of_other(other: CategoryColumn, partners: Integers, other_name: str) -> list[str]:
    counts = other.counts()
    remarks = []
    if (repeated := np.flatnonzero(counts > 1)).size:
        n_rows = phrases.counted(int(counts[repeated].sum()) - len(repeated), "later row")
        remarks.append(
            f"In {other_name}, {phrases.counted(len(repeated), 'key')} "
            f"{'is' if len(repeated) == 1 else 'are'} repeated: {_named(other, repeated)}. "
            f"Only the first row with a key is used, which leaves out {n_rows}."
        )
    if (unused := np.setdiff1d(np.arange(len(counts)), partners)).size:
        remarks.append(
            f"In {other_name}, {phrases.counted(len(unused), 'key')} matched no row: "
            f"{_named(other, unused)}."
        )
    if other.n_missing:
        n_rows = phrases.counted(other.n_missing, "row")
        remarks.append(f"In {other_name}, the key is missing in {n_rows}.")
    return remarks


def _named(key: CategoryColumn, places: Integers) -> str:
    return phrases.named([key.levels[place] for place in places.tolist()], _MOST_NAMED)
