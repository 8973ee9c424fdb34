"""Deciding what a column of text holds, and saying what that assumed."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from outcrop import phrases
from outcrop.readers.cells import dates, missing, numbers
from outcrop.readers.options import DateOrder, Note
from outcrop.table import (
    CategoryColumn,
    Column,
    DateColumn,
    Kind,
    NumberColumn,
    formula_guard,
    long_integers,
)
from outcrop.table.building import are_categories, natural_order
from outcrop.table.frames import as_text_column

_SAMPLE_CELLS = 200
_LONG_SAMPLE = 20_000
_MOST_STRAYS = 0.1
_FEW_LEVELS = 25


@dataclass(frozen=True)
class Conventions:
    """How the rest of the file is written. A column may prove to differ."""

    decimal: str = "."
    decimal_is_fixed: bool = False
    date_order: DateOrder | None = None
    date_order_is_fixed: bool = False
    missing: tuple[str, ...] | None = None
    has_date_cells: bool = False
    """Whether the file has a way to mark dates, so that text in it is meant as text."""
    has_formula_guards: bool = False
    """Whether an apostrophe before text such as -ve is only there for a spreadsheet's sake."""

    @property
    def missing_values(self) -> list[str]:
        return ["", *(missing.AMONG_VALUES if self.missing is None else self.missing)]


@dataclass
class Inference:
    column: Column
    notes: list[Note] = field(default_factory=list)
    missing_spellings: set[str] = field(default_factory=set)
    proven_order: DateOrder | None = None
    assumed_order: DateOrder | None = None
    decimal: str | None = None
    ambiguous_number: str = ""
    """A cell such as 1,234, if no other cell of the column says how to read it."""


def infer_column(
    name: str,
    cells: pl.Series,
    conventions: Conventions,
    kind: Kind | None = None,
    *,
    is_declared: bool = False,
) -> Inference:
    """`kind` is the user's choice, if any. Cells that do not fit it become missing.

    If the file declared the kind instead, long integers are still kept as labels.
    """
    cells = cells.str.strip_chars().fill_null("")
    if conventions.has_formula_guards and formula_guard.has_guards(cells):
        if kind not in ("number", "date"):
            return _as_labels(name, cells, conventions, kind, is_guarded=True)
        cells = formula_guard.unguard(cells)
    spread = cells.gather_every(len(cells) // _SAMPLE_CELLS + 1).to_list()
    absent = set(conventions.missing_values)
    sample = [cell for cell in spread if cell not in absent]
    are_words = len(sample) > 10 and not any(map(_is_value, sample))
    if kind in ("category", "text") or (are_words and not kind):
        return _as_labels(name, cells, conventions, kind)
    is_missing = cells.is_in(conventions.missing_values)
    values = cells.set(is_missing, None) if is_missing.any() else cells
    if len(sample) < len(spread) / 2:  # most cells are missing, so look again among the others
        sample = values.drop_nulls().gather_every(values.count() // _SAMPLE_CELLS + 1).to_list()

    inference = None
    if kind == "number" or (not kind and any(map(numbers.decimals_that_fit, sample))):
        inference = _as_numbers(
            name,
            values,
            sample,
            conventions,
            is_forced=kind is not None,
            may_round=kind is not None and not is_declared,
        )
    if kind == "date" or (not kind and not inference and any(map(dates.format_of, sample))):
        inference = _as_dates(name, values, conventions, is_forced=kind is not None)
    if inference is None:
        return _as_labels(name, cells, conventions)
    inference.missing_spellings |= set(cells.filter(is_missing).unique()) - {""}
    return inference


def note_on_long_integers(name: str) -> Note:
    return Note(long_integers.notice(name), "Read as numbers", {"kinds": {name: "number"}})


def _as_numbers(
    name: str,
    values: pl.Series,
    sample: list[str],
    conventions: Conventions,
    *,
    is_forced: bool,
    may_round: bool,
) -> Inference | None:
    fits = [numbers.decimals_that_fit(cell) for cell in sample]
    n_words = sum(
        not (fit or missing.marks_failure(c)) for fit, c in zip(fits, sample, strict=True)
    )
    if n_words > len(sample) / 2 and not is_forced:
        return None
    decimal = conventions.decimal
    parsed = numbers.parse_numbers(values, decimal)
    is_ambiguous = False
    if not conventions.decimal_is_fixed and decimal not in fits:
        rival = numbers.parse_numbers(values, numbers.OTHER_DECIMAL[decimal])
        is_ambiguous = rival.count() == parsed.count() and not rival.equals(parsed)
        if rival.count() > parsed.count():
            parsed = rival
            decimal = numbers.OTHER_DECIMAL[decimal]
    written = values.filter(parsed.is_not_null())
    if not is_forced and not _strays_are_few(values, parsed):
        return None
    are_codes = not is_forced and numbers.are_codes(written)
    is_large = (parsed.abs() >= long_integers.EXACT_LIMIT).any()
    if is_large and not may_round and (are_codes or numbers.has_long_integers(written, decimal)):
        return Inference(column_of_labels(name, values), [note_on_long_integers(name)])
    if are_codes:
        return None

    inference = Inference(NumberColumn(name, parsed.to_numpy()), _strays(name, values, parsed))
    inference.decimal = decimal
    if is_ambiguous:
        inference.ambiguous_number = written.filter(written.str.contains("[.,]"))[0]
    if len(units := numbers.units_among(written)) > 1:
        inference.notes.append(
            Note(
                f"{phrases.quoted(name)} mixes {phrases.listed(units)}. The signs were dropped "
                "and nothing was converted.",
                "Keep as text",
                {"kinds": {name: "text"}},
            )
        )
    return inference


def _as_dates(
    name: str, values: pl.Series, conventions: Conventions, is_forced: bool
) -> Inference | None:
    formats = dates.formats_among(values.drop_nulls())
    templates = "".join(found.template for found in formats)
    order = conventions.date_order or ("month-first" if "%p" in templates else "day-first")
    parsed = dates.parse_dates(values, formats, order)
    is_proven = is_assumed = False
    if "{0}" in templates and not conventions.date_order_is_fixed:
        other: DateOrder = "month-first" if order == "day-first" else "day-first"
        rival = dates.parse_dates(values, formats, other)
        is_proven = rival.count() != parsed.count()
        is_assumed = not is_proven and not rival.equals(parsed)
        if rival.count() > parsed.count():
            parsed, order = rival, other
    if not is_forced and not _strays_are_few(values, parsed):
        return None
    if conventions.has_date_cells and not is_forced and not all(f.is_iso for f in formats):
        inference = _as_labels(name, values.fill_null(""), conventions)
        text = f"{phrases.quoted(name)} looks like dates, but the workbook stores it as text."
        inference.notes.append(Note(text, "Read as dates", {"kinds": {name: "date"}}))
        return inference

    notes = _strays(name, values, parsed, "date")
    if "%#z" in templates and values.str.contains(r"[-+][0:]*[1-9][0-9:]*$").any():
        notes.append(Note(f"The times in {phrases.quoted(name)} have offsets, and are now UTC."))
    if "%y" in templates:
        notes.append(Note(f"Two-digit years in {phrases.quoted(name)} were taken as 1970 to 2069."))
    return Inference(
        DateColumn(name, parsed.to_numpy()),
        notes,
        proven_order=order if is_proven else None,
        assumed_order=order if is_assumed else None,
    )


def _as_labels(
    name: str,
    cells: pl.Series,
    conventions: Conventions,
    kind: Kind | None = None,
    *,
    is_guarded: bool = False,
) -> Inference:
    if conventions.missing is None:
        # Only short labels can spell a missing cell.
        short = set(cells.filter(cells.str.len_bytes() < 5).unique())
        spellings = missing.among_labels(short | set(cells.head(_SAMPLE_CELLS)))
        absent = spellings | (short & {""})
    else:
        listed = conventions.missing_values
        if is_guarded:
            listed += formula_guard.guard_each(listed)
        absent = set(cells.filter(cells.is_in(listed)).unique())
    labels = cells.set(cells.is_in(list(absent)), None) if absent else cells
    if is_guarded:  # only now, since a guarded -- is a label
        labels = formula_guard.unguard(labels)
    return Inference(column_of_labels(name, labels, kind), missing_spellings=absent - {""})


def column_of_labels(name: str, labels: pl.Series, kind: Kind | None = None) -> Column:
    if not kind and labels.count() == 0:
        return NumberColumn(name, np.full(len(labels), np.nan))
    is_text = kind == "text" or (not kind and _hardly_repeat(labels))
    distinct = labels.clear() if is_text else labels.unique().drop_nulls()
    if is_text or not (kind or are_categories(len(distinct), labels.count())):
        return as_text_column(name, labels)
    levels = sorted(distinct, key=natural_order)
    codes = labels.cast(pl.Enum(levels)).to_physical().cast(pl.Int32).fill_null(-1)
    return CategoryColumn(name, codes.to_numpy(), tuple(levels))


def _hardly_repeat(labels: pl.Series) -> bool:
    """Spares counting a million different names. Both a run and a spread of them must show it."""
    samples = labels.head(_LONG_SAMPLE), labels.gather_every(len(labels) // _LONG_SAMPLE + 1)
    return len(labels) > _LONG_SAMPLE and all(s.n_unique() > 0.99 * s.count() > 0 for s in samples)


def _is_value(cell: str) -> bool:
    return bool(
        numbers.decimals_that_fit(cell) or dates.format_of(cell) or missing.marks_failure(cell)
    )


def _strays_are_few(values: pl.Series, parsed: pl.Series) -> bool:
    """Whether the cells that did not parse are accidents, and not what the column is about."""
    if parsed.count() in (0, values.count()):
        return parsed.count() > 0
    strays = values.filter(parsed.is_null()).drop_nulls().to_frame("cell")
    counts = dict(strays.group_by("cell").len().iter_rows())
    words = {cell: count for cell, count in counts.items() if not missing.marks_failure(cell)}
    n_words = sum(words.values())
    is_a_scale = any(count > 2 and cell[0].isdigit() for cell, count in words.items())
    if is_a_scale and parsed.n_unique() <= _FEW_LEVELS:
        return False  # 0, 1, 2, 3+
    return n_words <= max(_MOST_STRAYS * values.count(), min(parsed.count() // 4, 2))


def _strays(name: str, values: pl.Series, parsed: pl.Series, noun: str = "number") -> list[Note]:
    is_stray = values.is_not_null() & parsed.is_null()
    strays = values.filter(is_stray)
    if len(strays) == 0:
        return []
    examples = [phrases.quoted(cell, 20) for cell in strays.unique(maintain_order=True).head(3)]
    is_one = len(strays) == 1
    text = (
        f"{phrases.counted(len(strays), 'cell')} of {phrases.quoted(name)} "
        f"{f'is not a {noun} and was' if is_one else f'are not {noun}s and were'} read as "
        f"missing: {', '.join(examples)}{', …' if strays.n_unique() > 3 else ''} "
        f"({'' if is_one else 'first in '}row {is_stray.arg_true()[0] + 1:,})."
    )
    return [Note(text, "Keep as text", {"kinds": {name: "text"}})]
