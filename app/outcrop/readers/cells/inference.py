"""Infers the kind of a column of text, and says what that assumed."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import polars as pl

from outcrop import phrases
from outcrop.readers.cells import (
    censored,
    codes,
    dates,
    digits,
    durations,
    missing,
    months,
    numbers,
    percentages,
    strays,
    zones,
)
from outcrop.readers.cells.stored import CellType, StoredColumn
from outcrop.readers.options import DateOrder, Note, note_offering_text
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
from outcrop.table.censoring import censored_column
from outcrop.table.frames import as_series, as_text_column

_SAMPLE_CELLS = 200
_LONG_SAMPLE = 20_000
_CELLS_SEARCHED_FOR_CODES = 2_000
_OFFSET = r"[-+−][0:]*[1-9][0-9:]*$"


@dataclass(frozen=True)
class Conventions:
    """Says how the rest of the file is written. A column may prove to differ."""

    decimal: str = "."
    decimal_is_fixed: bool = False
    decimal_is_proven: bool = False
    date_order: DateOrder | None = None
    date_order_is_fixed: bool = False
    missing: tuple[str, ...] | None = None
    has_formula_guards: bool = False
    """Whether an apostrophe before text such as -ve is only there for a spreadsheet's sake."""

    @property
    def missing_values(self) -> list[str]:
        """Return the spellings of a missing cell among numbers or dates, the empty one included."""
        return ["", *(missing.AMONG_VALUES if self.missing is None else self.missing)]


@dataclass
class Inference:
    """Holds an inferred column, with what its cells proved and what had to be assumed."""

    column: Column
    notes: list[Note] = field(default_factory=list)
    missing_spellings: set[str] = field(default_factory=set)
    proven_order: DateOrder | None = None
    assumed_order: DateOrder | None = None
    decimal: str | None = None
    ambiguous_number: str = ""
    """A cell such as 1,234, if no other cell of the column says how to read it."""

    @property
    def remark_on_thousands(self) -> str:
        """Say how the ambiguous number was read, under the default conventions."""
        return f"The comma of {self.ambiguous_number} was taken for a thousands mark."


class _ParsedNumbers(NamedTuple):
    """Holds a column's numbers, the decimal mark that fits the most, and any cell in doubt."""

    numbers: pl.Series
    decimal: str
    ambiguous: str = ""


@dataclass(frozen=True)
class _Values:
    """Holds the cells of a column that may be numbers or dates."""

    name: str
    cells: pl.Series
    """As they are written."""
    values: pl.Series
    """In ASCII digits, and null where missing."""
    sample: list[str]
    conventions: Conventions
    stored: StoredColumn | None
    is_forced: bool

    def fits(self, parsed: pl.Series, *cell_types: CellType) -> bool:
        """Say whether enough cells parsed, or the workbook stores most of them as these types."""
        n_stored = sum(map(self.stored.count, cell_types)) if self.stored else 0
        is_declared = 2 * min(n_stored, parsed.count()) > self.values.count()
        return self.is_forced or is_declared or strays.are_few(self.values, parsed)

    def as_labels(self, note: Note) -> Inference:
        inference = _as_labels(self.name, self.cells, self.conventions)
        inference.notes.append(note)
        return inference


def infer_column(
    name: str,
    cells: pl.Series,
    conventions: Conventions,
    kind: Kind | None = None,
    stored: StoredColumn | None = None,
    *,
    is_declared: bool = False,
) -> Inference:
    """Convert cells of text to a column of the kind that fits them.

    `kind` is the user's choice, if any. Cells that do not fit it become missing.

    If the file declared the kind instead, long integers are still kept as labels. `stored` gives
    the types of a workbook's cells.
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
    values = digits.all_to_ascii(cells.set(is_missing, None) if is_missing.any() else cells)
    if len(sample) < len(spread) / 2:  # most cells are missing, so look again among the others
        sample = _sample_of(values)
    column = _Values(
        name=name,
        cells=cells,
        values=values,
        sample=sample,
        conventions=conventions,
        stored=stored,
        is_forced=kind is not None,
    )
    inference = _as_quantities(column, kind, may_round=not is_declared)
    if inference is None:
        return _as_labels(name, cells, conventions)
    inference.missing_spellings |= set(cells.filter(is_missing).unique()) - {""}
    return inference


def with_limits_parsed(column: Column) -> tuple[Column, list[Note]]:
    """Read labels as numbers if they are measurements of which some are beyond a limit.

    A format with types can keep such cells only as strings.
    """
    if column.kind not in ("category", "text"):
        return column, []
    labels = column.levels or filter(None, column.values[:_LONG_SAMPLE])
    if not any(map(censored.is_limit, labels)):
        return column, []
    inference = infer_column(column.name, as_series(column), Conventions())
    if inference.column.meta.limits is None:
        return column, []
    if inference.ambiguous_number:
        inference.notes.append(note_offering_text(inference.remark_on_thousands, [column.name]))
    return inference.column, inference.notes


def note_on_long_integers(name: str) -> Note:
    """Return the note that a column was kept as labels so as not to round its integers."""
    return Note(long_integers.notice(name), "Read as numbers", {"kinds": {name: "number"}})


def _as_quantities(column: _Values, kind: Kind | None, *, may_round: bool) -> Inference | None:
    """Try durations, numbers and dates in turn, or only the chosen kind."""
    if kind == "date":
        return _as_dates(column)
    sample = column.sample
    if any(map(durations.is_duration, sample)) and (inference := _as_durations(column)):
        return inference
    if kind == "number":
        return _as_numbers(column, may_round=may_round)
    has_numbers = any(numbers.decimals_that_fit(cell) or censored.is_limit(cell) for cell in sample)
    has_stored_numbers = column.stored and column.stored.count(CellType.NUMBER)
    are_months = months.are_dotted(sample) and not has_stored_numbers
    if has_numbers and not are_months and (inference := _as_numbers_or_codes(column)):
        return inference
    return _as_dates(column) if any(map(dates.day_or_month_format_of, sample)) else None


def _as_numbers_or_codes(column: _Values) -> Inference | None:
    conventions = column.conventions
    is_all_stored = column.stored and column.stored.count(CellType.NUMBER) >= column.values.count()
    evidence = None
    if not is_all_stored:
        head = column.values.drop_nulls().head(_CELLS_SEARCHED_FOR_CODES)
        cells = head.to_list()
        if len(head) < column.values.count():
            cells += column.sample
        decimal = conventions.decimal if conventions.decimal_is_proven else None
        evidence = codes.evidence_of_codes(column.name, cells, decimal=decimal)
    if evidence and evidence.is_strong:
        return column.as_labels(evidence.note(column.name))
    inference = _as_numbers(column, may_round=False)
    if evidence and inference and inference.column.kind == "number":
        inference.notes.append(evidence.note(column.name))
    return inference


def _as_numbers(column: _Values, *, may_round: bool) -> Inference | None:
    name = column.name
    as_typed = column.values
    sides = None
    if split := censored.split_signs(as_typed):
        bare, sides = split
        sample = [censored.without_sign(cell) for cell in column.sample]
        column = replace(column, values=bare, sample=sample)
    values = column.values
    n_words = sum(
        not (numbers.decimals_that_fit(cell) or missing.marks_failure(cell))
        for cell in column.sample
    )
    if n_words > len(column.sample) / 2 and not column.is_forced:
        return None
    parsed, decimal, ambiguous = _stored_and_typed_numbers(column)
    if not replace(column, values=as_typed).fits(parsed):
        return None
    if sides is not None and not column.is_forced and censored.are_bands(parsed, sides):
        return None
    written = values.filter(parsed.is_not_null())
    are_codes = not column.is_forced and numbers.are_codes(written)
    is_large = (parsed.abs() >= long_integers.EXACT_LIMIT).any()
    if is_large and not may_round and (are_codes or numbers.has_long_integers(written, decimal)):
        return Inference(column_of_labels(name, as_typed), [note_on_long_integers(name)])
    if are_codes:
        return None

    notes = strays.notes_on(name, as_typed, parsed, "number")
    units = numbers.units_among(written)
    if len(units) > 1:
        text = (
            f"{phrases.quoted(name)} mixes {phrases.listed(units)}. The signs were dropped "
            "and nothing was converted."
        )
        notes.append(note_offering_text(text, [name]))
    elif units == ["%"]:
        are_fractions = column.stored is not None and column.stored.is_percent
        parsed, scaling = percentages.on_one_scale(
            name, values, parsed, are_fractions=are_fractions
        )
        notes += scaling
    found = NumberColumn(name, parsed.to_numpy())
    if sides is not None:
        found = censored_column(name, found.values, sides)
    return Inference(found, notes, decimal=decimal, ambiguous_number=ambiguous)


def _stored_and_typed_numbers(column: _Values) -> _ParsedNumbers:
    """Parse a column. The numbers that a workbook stores have no say in the decimal mark."""
    values = column.values
    if not column.stored:
        return _parse_numbers(values, column.sample, column.conventions)
    is_stored = column.stored.are(CellType.NUMBER)
    typed = values.set(is_stored, None)
    parsed = _parse_numbers(typed, _sample_of(typed), column.conventions)
    exact = values.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return parsed._replace(numbers=exact.zip_with(is_stored, parsed.numbers))


def _parse_numbers(
    values: pl.Series, sample: list[str], conventions: Conventions
) -> _ParsedNumbers:
    decimal = conventions.decimal
    parsed = numbers.parse_numbers(values, decimal)
    if conventions.decimal_is_fixed or numbers.votes_for_decimal(sample)[decimal]:
        return _ParsedNumbers(parsed, decimal)
    other = numbers.OTHER_DECIMAL[decimal]
    alternative = numbers.parse_numbers(values, other)
    if numbers.has_mistyped_mark(sample):
        is_ambiguous = not conventions.decimal_is_proven
    elif alternative.count() > parsed.count():
        return _ParsedNumbers(alternative, other)
    else:
        is_ambiguous = alternative.count() == parsed.count()
    in_doubt = values.filter(alternative != parsed)
    return _ParsedNumbers(parsed, decimal, in_doubt[0] if is_ambiguous and len(in_doubt) else "")


def _as_durations(column: _Values) -> Inference | None:
    name = column.name
    if not (column.is_forced or durations.are_durations(column.values, column.stored)):
        return None
    seconds = durations.parse_durations(column.values, column.stored)
    is_mostly_others = 2 * seconds.count() < column.values.count()
    if is_mostly_others or not column.fits(seconds, CellType.DURATION, CellType.TIME):
        return None
    notes = [
        durations.note_on_seconds([name]),
        *strays.notes_on(name, column.values, seconds, "duration"),
    ]
    return Inference(NumberColumn(name, seconds.to_numpy()), notes)


def _as_dates(column: _Values) -> Inference | None:
    name = column.name
    values = dates.standardise_all(column.values)
    conventions = column.conventions
    formats = dates.formats_among(values.drop_nulls())
    templates = "".join(found.template for found in formats)
    order = conventions.date_order or ("month-first" if "%p" in templates else "day-first")
    parsed = dates.parse_dates(values, formats, order)
    is_proven = False
    is_assumed = False
    if "{0}" in templates and not conventions.date_order_is_fixed:
        other: DateOrder = "month-first" if order == "day-first" else "day-first"
        alternative = dates.parse_dates(values, formats, other)
        is_proven = alternative.count() != parsed.count()
        is_assumed = not is_proven and not alternative.equals(parsed)
        if alternative.count() > parsed.count():
            parsed = alternative
            order = other
    if not column.fits(parsed, CellType.DATE):
        return None
    written = values
    if parsed.count() < values.count():  # the format of a mistyped date says nothing
        written = values.filter(parsed.is_not_null())
        formats = [found for found in formats if written.str.contains(found.shape).any()]
    are_months = bool(formats) and all(found.is_month for found in formats)
    if not column.is_forced:
        if are_months and months.are_other_periods(values, parsed):
            return None
        if reason := _reason_against_dates(column, formats, parsed):
            text = f"{phrases.quoted(name)} looks like dates, but {reason}."
            return column.as_labels(Note(text, "Read as dates", {"kinds": {name: "date"}}))
    return Inference(
        DateColumn(name, parsed.to_numpy()),
        [
            *strays.notes_on(name, column.values, parsed, "date"),
            *_notes_on_dates(name, written, formats),
        ],
        proven_order=order if is_proven else None,
        assumed_order=order if is_assumed else None,
    )


def _reason_against_dates(
    column: _Values, formats: list[dates.DateFormat], parsed: pl.Series
) -> str:
    has_stored_dates = column.stored and column.stored.count(CellType.DATE)
    if column.stored and not has_stored_dates and not all(found.is_iso for found in formats):
        return "the workbook stores it as text"
    has_short_years = all(found.is_month and "%y" in found.template for found in formats)
    if has_short_years and months.may_be_days(parsed):
        return "its numbers may be days and not years"
    return ""


def _notes_on_dates(name: str, written: pl.Series, formats: list[dates.DateFormat]) -> list[Note]:
    """Say what reading these dates assumed or changed."""
    notes = []
    quoted = phrases.quoted(name)
    templates = "".join(found.template for found in formats)
    has_letters = any(found.has_zone_in_letters for found in formats)
    taken = zones.describe_abbreviations(written) if has_letters else []
    if taken:
        notes.append(Note(f"The times in {quoted} are now UTC, taking {phrases.listed(taken)}."))
    elif (has_letters or "%#z" in templates) and written.str.contains(_OFFSET).any():
        notes.append(Note(f"The times in {quoted} have offsets, and are now UTC."))
    unknown = zones.unknown_abbreviations(written) if has_letters else []
    if unknown:
        text = f"The {phrases.listed(unknown)} times in {quoted} stay as written, and are not UTC."
        notes.append(Note(text))
    if any(found.is_month for found in formats):
        text = f"The months in {quoted} were read as their first days."
        notes.append(note_offering_text(text, [name]))
    if "%y" in templates:
        notes.append(dates.note_on_two_digit_years([name]))
    return notes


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
        if kind and "-" in short and cells.is_in(["-", ""]).all():
            spellings = set()  # every test was negative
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
    """Make categories or text, by `kind` or else by how often the labels repeat."""
    if not kind and labels.count() == 0:
        return NumberColumn(name, np.full(len(labels), np.nan))
    is_text = kind == "text" or (not kind and _are_mostly_distinct(labels))
    distinct = labels.clear() if is_text else labels.unique().drop_nulls()
    if is_text or not (kind or are_categories(len(distinct), labels.count())):
        return as_text_column(name, labels)
    levels = sorted(distinct, key=natural_order)
    places = labels.cast(pl.Enum(levels)).to_physical().cast(pl.Int32).fill_null(-1)
    return CategoryColumn(name, places.to_numpy(), tuple(levels))


def _are_mostly_distinct(labels: pl.Series) -> bool:
    """Say whether both the first labels and a spread of them are nearly all distinct.

    That spares counting a million different names.
    """
    samples = labels.head(_LONG_SAMPLE), labels.gather_every(len(labels) // _LONG_SAMPLE + 1)
    return len(labels) > _LONG_SAMPLE and all(s.n_unique() > 0.99 * s.count() > 0 for s in samples)


def _sample_of(values: pl.Series) -> list[str]:
    return values.drop_nulls().gather_every(values.count() // _SAMPLE_CELLS + 1).to_list()


def _is_value(cell: str) -> bool:
    return bool(
        numbers.decimals_that_fit(cell)
        or dates.day_or_month_format_of(cell)
        or durations.is_duration(cell)
        or missing.marks_failure(cell)
        or censored.is_limit(cell)
    )
