"""Builds a table from variables, by what the file declares of each."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from outcrop import phrases
from outcrop.readers.cells import censored
from outcrop.readers.cells.inference import with_limits_parsed
from outcrop.readers.formats import times
from outcrop.readers.formats.statistical.exported import as_exported, entries_for
from outcrop.readers.formats.statistical.levels import (
    Ambiguity,
    distinct_labels,
    numbers_or_categories,
)
from outcrop.readers.formats.statistical.loading import DataSet, Variable
from outcrop.readers.names import usable_names
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.ordering.inference import OrderInference
from outcrop.readers.units import with_unit_from_heading
from outcrop.readers.weights import note_on_declared_weight
from outcrop.runtime.progress import Progress
from outcrop.table import Column, DateColumn, NumberColumn, Table, TextColumn, dictionary
from outcrop.table.arrays import Floats
from outcrop.table.building import column_from_labels
from outcrop.table.censoring import parse_limit
from outcrop.table.metadata import DetectionLimits

_SECONDS_IN_A_YEAR = 365 * 86_400
_SIDES = {"<": -1, ">": 1}


class Calendar(Protocol):
    """Defines the unit and the epoch from which a file counts its dates."""

    def dates(self, counts: Floats) -> times.Dates:
        """Return the date of each count, or NaT if it is missing or beyond the calendar."""
        ...


@dataclass(frozen=True, kw_only=True)
class TimeFormat:
    """Holds what a display format says of the numbers that it shows.

    One that shows only a clock may be on durations or on dates, and has both of the first fields.
    """

    calendar: Calendar | None = None
    ticks_per_second: int | None = None
    """Set if the numbers may be durations."""
    counts_periods: bool = False
    """Whether they count weeks, months or years."""

    def means_durations(self, counts: Floats) -> bool:
        """Say whether the counts are durations. On a clock, most must be under a year."""
        if self.ticks_per_second is None or self.calendar is None:
            return self.calendar is None
        sizes = np.abs(counts[~np.isnan(counts)]) / self.ticks_per_second
        return not len(sizes) or bool(np.median(sizes) < _SECONDS_IN_A_YEAR)


def to_reading(
    data_set: DataSet,
    options: Options,
    progress: Progress,
    *,
    program: str,
    time_format_of: Callable[[str], TimeFormat | None],
    weight: str | None = None,
) -> Reading:
    """Make the table. `weight` names the variable by which the file weights its rows."""
    variables = data_set.variables
    pairs = list(zip(variables, entries_for(data_set), strict=True))
    names, notes = usable_names([(entry or {}).get("name", own.name) for own, entry in pairs])
    # The dictionary may give the weight back a name that SPSS does not allow.
    new_names = {own.name: name for own, name in zip(variables, names, strict=True)}
    weight = new_names.get(weight) if weight else None
    converter = _VariableConverter(options)
    columns = []
    for index, (name, (stored, entry)) in enumerate(zip(names, pairs, strict=True)):
        progress.report(index / len(names), "Reading")
        variable = replace(stored, name=name)
        if name == weight:
            variable = replace(variable, measure="scale")
        columns.append(converter.build(variable, time_format_of(variable.display_format), entry))
        variable.values.clear()  # Python's floats take four times the memory of the column
    notes += [*data_set.notes, *converter.notes(), *censored.notes_on(columns)]
    if weight:
        notes.append(note_on_declared_weight(columns[names.index(weight)]))
    return Reading(Table(columns), [f"{program} data"], notes, Options(encoding=data_set.encoding))


def _limits_among_missing_codes(variable: Variable) -> DetectionLimits | None:
    """Find the cells whose missing code has a label such as `<0.5`."""
    limit_of = {
        code: limit
        for code, label in variable.labels.items()
        if variable.is_missing_code(code) and (limit := parse_limit(label))
    }
    if not limit_of or limit_of.keys().isdisjoint(variable.values):
        return None
    found = list(map(limit_of.get, variable.values))
    sides = [0 if limit is None else _SIDES[limit[0]] for limit in found]
    bounds = [np.nan if limit is None else limit[1] for limit in found]
    return DetectionLimits(np.array(sides, dtype=np.int8), np.array(bounds))


class _VariableConverter:
    """Builds columns, and gathers what was assumed into one note of each kind."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._n_user_missing: Counter[str] = Counter()
        self._n_impossible_dates: dict[str, int] = {}
        self._durations: list[str] = []
        self._periods: list[str] = []
        self._ambiguities: defaultdict[Ambiguity, list[str]] = defaultdict(list)
        self._order = OrderInference()
        self._parsing_notes: list[Note] = []

    def build(
        self, variable: Variable, time_format: TimeFormat | None, entry: dictionary.Entry | None
    ) -> Column:
        """Make a variable's column. It has an `entry` if Outcrop wrote it, and needs no guess."""
        if entry and variable.name not in self._options.kinds:
            column = self._as_exported(variable, time_format, entry)
            if column is not None:
                return dictionary.with_entry(column.with_meta(label=variable.description), entry)
        column = self._inferred(variable, time_format)
        if (label := variable.description.strip()) not in ("", variable.name):
            column = column.with_meta(label=label)
        return with_unit_from_heading(column)

    def _as_exported(
        self, variable: Variable, time_format: TimeFormat | None, entry: dictionary.Entry
    ) -> Column | None:
        if variable.is_text:
            texts = [text or None for text in variable.values]
            return TextColumn(variable.name, np.array(texts, dtype=object))
        numbers = self._numbers(variable)
        if time_format:
            return self._times(variable.name, numbers, time_format)
        column = as_exported(variable, numbers, entry)
        if isinstance(column, NumberColumn):
            return column.with_meta(limits=self._limits(variable))
        return column

    def _inferred(self, variable: Variable, time_format: TimeFormat | None) -> Column:
        chosen = self._options.kinds.get(variable.name)
        if variable.is_text:
            column = self._labels(variable)
            if not chosen:
                column, notes = with_limits_parsed(column)
                self._parsing_notes += notes
            return self._order.by_wording(column)
        numbers = self._numbers(variable)
        if time_format:
            return self._times(variable.name, numbers, time_format)
        if limits := self._limits(variable):
            return numbers_or_categories(variable, numbers, "number")[0].with_meta(limits=limits)
        column, ambiguity = numbers_or_categories(variable, numbers, chosen)
        if not column.is_ordered:
            column = self._order.by_codes(column, variable.labels_of_valid_codes())
        if ambiguity and not chosen:
            self._ambiguities[ambiguity].append(variable.name)
        return column

    def notes(self) -> list[Note]:
        notes = []
        coded = +self._n_user_missing  # without the columns that have none
        if coded:
            cells = phrases.counted(coded.total(), "cell")
            names = phrases.named(list(coded))
            notes.append(Note(f"The file's own codes mark {cells} as missing, in {names}."))
        return [
            *notes,
            *(ambiguity.note(names) for ambiguity, names in self._ambiguities.items()),
            *self._parsing_notes,
            *self._order.notes(),
            *times.notes_on_durations(self._durations, self._options),
            *times.notes_on_periods(self._periods),
            *times.notes_on_impossible_dates(self._n_impossible_dates),
        ]

    def _labels(self, variable: Variable) -> Column:
        counts = Counter(variable.values)
        missing = {low for low, _ in variable.missing_ranges} - {""}
        self._n_user_missing[variable.name] = sum(counts[code] for code in missing)
        codes = list(counts.keys() - missing - {"", None})
        if not codes:
            return NumberColumn(variable.name, np.full(len(variable.values), np.nan))
        texts = distinct_labels(codes, variable.labels) if variable.labels else codes
        labels = dict(zip(codes, texts, strict=True))
        return column_from_labels(variable.name, list(map(labels.get, variable.values)))

    def _numbers(self, variable: Variable) -> Floats:
        values = variable.values
        self._n_user_missing[variable.name] = 0
        if variable.has_missing_tags:
            values = [None if isinstance(value, str) else value for value in values]
            self._n_user_missing[variable.name] += values.count(None) - variable.values.count(None)
        numbers = np.array(values, dtype=np.float64)
        for low, high in variable.missing_ranges:
            if not isinstance(low, str):
                is_coded = (low <= numbers) & (numbers <= high)
                self._n_user_missing[variable.name] += int(np.count_nonzero(is_coded))
                numbers[is_coded] = np.nan
        return numbers

    def _limits(self, variable: Variable) -> DetectionLimits | None:
        """Find the censored cells, and take them off the count of missing ones."""
        if limits := _limits_among_missing_codes(variable):
            self._n_user_missing[variable.name] -= int(np.count_nonzero(limits.sides))
        return limits

    def _times(self, name: str, counts: Floats, time_format: TimeFormat) -> Column:
        if time_format.means_durations(counts):
            assert time_format.ticks_per_second is not None
            self._durations.append(name)
            return times.duration_column(name, counts / time_format.ticks_per_second, self._options)
        if time_format.counts_periods:
            if self._options.kinds.get(name) == "number":
                return NumberColumn(name, counts)
            self._periods.append(name)
        assert time_format.calendar is not None
        column = DateColumn(name, time_format.calendar.dates(counts))
        self._n_impossible_dates[name] = column.n_missing - int(np.isnan(counts).sum())
        return column
