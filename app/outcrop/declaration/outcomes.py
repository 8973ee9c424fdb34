"""An outcome, as the settings `outcome`, `event`, `follow_up` and `risk_at` name it."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from outcrop import phrases
from outcrop.declaration.inputs import Inputs
from outcrop.declaration.parameters import Amount, ColumnName, ColumnValue
from outcrop.errors import OutcropError
from outcrop.table import CategoryColumn, Column, NumberColumn
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.formatting import format_number
from outcrop.table.measurement import Measurement
from outcrop.table.scales import LinearScale
from outcrop.table.wording import NO_WORDS, YES_WORDS, as_labelled_categories

OutcomeKind = Literal["yes/no", "number", "time to event"]

_DEATH = ("dead", "died", "death", "deceased")
_VAGUE_TITLES = ("status", "outcome", "event", "endpoint", "result", "vital status")
_EVENT_WORDS = (*YES_WORDS, *_DEATH, "event", "positive", "case", "present")
_UNITS_IN_A_YEAR = {"days": 365.25, "weeks": 365.25 / 7, "months": 12.0, "years": 1.0}
_FEWEST_YEARS_ON_AN_AXIS = 4
_USUAL_YEARS = (1, 2, 3, 5, 10, 15, 20)


def outcome_field(help: str) -> Any:
    """Declare the setting `outcome`."""
    return ColumnName(
        default=None, kinds=("category", "number"), label="Outcome", help=help
    ).field()


def event_field() -> Any:
    """Declare the setting `event`."""
    return ColumnValue(
        default=None,
        of="outcome",
        label="Event",
        help="The value of the outcome that counts as the event, such as died. Any other value "
        "means that it did not happen.",
    ).field()


def follow_up_field() -> Any:
    """Declare the setting `follow_up`."""
    return ColumnName(
        default=None,
        kinds=("number",),
        label="Follow-up",
        help="The time until the event or, for a row without it, until it was last seen. With "
        "it, risks allow for some having been followed longer than others.",
    ).field()


def risk_at_field() -> Any:
    """Declare the setting `risk_at`."""
    return Amount(
        default=None,
        label="Risk at",
        help="The time by which the risk is given, in the units of the follow-up: 1826 for five "
        "years in days. Unset, it is a round time that most groups reach.",
    ).field()


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    """An outcome's values in the rows in use, none of which is missing, and the words for it."""

    kind: OutcomeKind
    column: Column
    """That of the whole table, as is `follow_up`."""
    values: Floats
    """(n_used,): 1 for the event and else 0; or the number, or the rank of an ordered level."""
    event: str = ""
    """The value that counts, as a cell spells it."""
    follow_up: NumberColumn | None = None
    times: Floats | None = None
    """(n_used,), for a time to an event."""
    notices: tuple[str, ...] = ()

    @property
    def is_event(self) -> Mask:
        return np.asarray(self.values == 1)

    @property
    def names(self) -> list[str]:
        """The names of the outcome's column and of any follow-up."""
        return [own.name for own in (self.column, self.follow_up) if own is not None]

    @property
    def title(self) -> str:
        """The words for it, such as `cholesterol`, `death` or `status = 2`."""
        if self.kind == "number":
            return self.column.title
        answer = Measurement.of(self.column).words_for(self.event)
        if answer.casefold() in YES_WORDS and len(as_labelled_categories(self.column).levels) <= 2:
            return self.column.title
        if self.column.title.casefold() in _VAGUE_TITLES and answer[:1].isalpha():
            return "death" if answer.casefold() in _DEATH else answer
        return f"{self.column.title} = {answer}"

    @property
    def time_unit(self) -> str:
        """The follow-up's unit, or else one that its title names, such as `days`; or empty."""
        assert self.follow_up is not None
        unit = self.follow_up.unit
        words = re.findall(r"[a-z]+", (unit or self.follow_up.title).casefold())
        named = (own for own in _UNITS_IN_A_YEAR if own in words or own[:-1] in words)
        return "days" if unit == "d" else next(named, unit)

    @property
    def time_axis(self) -> tuple[float, str]:
        """The length of one step along an axis of the follow-up, and that axis's label."""
        assert self.follow_up is not None
        assert self.times is not None
        per_year = _UNITS_IN_A_YEAR.get(self.time_unit, math.inf)
        if self.times.max() >= _FEWEST_YEARS_ON_AN_AXIS * per_year:
            return per_year, "Years of follow-up"
        return 1, self.follow_up.name

    def take(self, rows: Integers | Mask) -> "Outcome":
        """Return the outcome of some of the rows in use."""
        times = None if self.times is None else self.times[rows]
        return replace(self, values=self.values[rows], times=times)

    def time_in_words(self, time: float) -> str:
        """Write a time of follow-up to follow `by`: `5 years`, `90 days` or `futime 1,826`."""
        assert self.follow_up is not None
        unit = self.time_unit
        if per_year := _UNITS_IN_A_YEAR.get(unit):
            years = round(time / per_year)
            if years and abs(time / per_year - years) < 0.002 * years:  # leap days may be ignored
                return phrases.counted(years, "year")
        number = f"{time:,.10g}"
        if not unit:
            return f"{self.follow_up.title} {number}"
        return f"{number} {unit[:-1] if per_year and time == 1 else unit}"

    def round_time(self, latest: float = math.inf) -> float:
        """Choose a round time that half the rows without the event reach, and at most `latest`.

        It is a usual number of years, if the unit is known and follow-up is that long.
        """
        assert self.times is not None
        unended = self.times[~self.is_event]
        typical = float(np.median(unended if len(unended) >= len(self.times) / 10 else self.times))
        limit = min(typical, latest) or float(self.times.max())
        per_year = _UNITS_IN_A_YEAR.get(self.time_unit, math.inf)
        if usual := [years for years in _USUAL_YEARS if years * per_year <= limit + 0.5]:
            return min(float(math.floor(usual[-1] * per_year)), limit)
        power = 10.0 ** math.floor(math.log10(limit))
        return float(f"{math.floor(limit / power + 1e-9) * power:.1g}")


def read_outcome(inputs: Inputs, outcome: str, event: str | None, follow_up: str | None) -> Outcome:
    """Read an outcome, and leave the rows that lack it out of `inputs`.

    It is a time to an event if there is a follow-up; yes or no if an event is named, or it has two
    values; and otherwise a number.
    """
    column = inputs.table[outcome]
    if column.kind not in ("number", "category"):
        raise OutcropError(
            f"The outcome must hold numbers or categories, but {phrases.quoted(outcome)} holds "
            f"{phrases.KINDS[column.kind]}. Choose another column."
        )
    inputs.leave_out_rows(column.missing(), f"no {column.title}")
    if column.kind == "number":
        inputs.leave_out_rows(np.isinf(column.values), f"an infinite {column.title}")
    durations = None if follow_up is None else _read_follow_up(inputs, follow_up, outcome)
    if not inputs.used.any():
        raise OutcropError(f"No row has a value of the outcome, {phrases.quoted(outcome)}.")
    own = column.take(inputs.used)
    is_a_quantity = own.kind == "number" or own.is_ordered
    if is_a_quantity and event is None and durations is None:
        measures = replace(Measurement.of(column), scale=LinearScale())
        values = measures.measures_in(inputs.table)[inputs.used]
        if len(np.unique(values)) > 2:
            return Outcome(kind="number", column=column, values=values)
    levels = as_labelled_categories(own)
    level = _likely_event(levels, durations is not None) if event is None else _find(levels, event)
    is_event = levels.values == levels.levels.index(level)
    words = phrases.quoted(Measurement.of(column).words_for(level))
    if not is_event.any():
        raise OutcropError(
            f"There are no events: no row in use has {words} in {phrases.quoted(outcome)}. "
            "Choose another value as the event."
        )
    if is_event.all() and durations is None:
        raise _one_value(levels)
    return Outcome(
        kind="yes/no" if durations is None else "time to event",
        column=column,
        values=is_event.astype(float),
        event=level,
        follow_up=durations,
        times=None if durations is None else durations.values[inputs.used],
        notices=(f"{words} was taken as the event in {column.title}.",) if event is None else (),
    )


def _read_follow_up(inputs: Inputs, name: str, outcome: str) -> NumberColumn:
    column = inputs.table[name]
    if name == outcome:
        raise OutcropError(
            f"{phrases.quoted(name)} cannot be both the outcome and the follow-up. The outcome "
            "says whether the event happened, and the follow-up says when."
        )
    if not isinstance(column, NumberColumn):
        raise OutcropError(
            f"The follow-up must be a length of time in numbers, but {phrases.quoted(name)} holds "
            f"{phrases.KINDS[column.kind]}. Choose another column, or compute one by a formula."
        )
    inputs.leave_out_rows(~np.isfinite(column.values), f"no {column.title}")
    times = column.values[inputs.used]
    if n_negative := int(np.count_nonzero(times < 0)):
        raise OutcropError(
            f"{phrases.quoted(name)} has {phrases.counted(n_negative, 'negative time')}, down to "
            f"{times.min():g}. Follow-up starts at 0, so correct those rows or leave them out."
        )
    if len(times) and not times.any():
        raise OutcropError(f"Every time in {phrases.quoted(name)} is 0, so nobody was followed.")
    return column


def _present(column: CategoryColumn) -> dict[str, str]:
    """Return the words for each level that some row has."""
    meaning = Measurement.of(column)
    levels = (column.levels[place] for place in np.flatnonzero(column.counts()))
    return {level: meaning.words_for(level) for level in levels}


def _one_value(column: CategoryColumn) -> OutcropError:
    [words] = _present(column).values()
    return OutcropError(
        f"The outcome {phrases.quoted(column.name)} has only one value, {phrases.quoted(words)}, "
        "so it cannot be higher in some rows than in others. Choose another column."
    )


def _likely_event(column: CategoryColumn, is_followed: bool) -> str:
    """Choose between two values: one that reads as an event, the greater, or else the rarer."""
    present = _present(column)
    if len(present) > 2:
        raise OutcropError(
            f"{phrases.quoted(column.name)} has {len(present):,} values. Choose which of them is "
            f"the event: {phrases.listed([*map(phrases.quoted, present.values())], 6, 'or')}."
        )
    named = [level for level, words in present.items() if words.casefold() in _EVENT_WORDS]
    if len(present) == 1 and not (is_followed and named):
        if is_followed and next(iter(present.values())).casefold() in NO_WORDS:
            raise OutcropError(
                f"There are no events: {phrases.quoted(column.name)} has only one value, "
                f"{phrases.named(list(present.values()))}. Choose another outcome."
            )
        raise _one_value(column)
    are_numbers = all(not math.isnan(_as_number(words)) for words in present.values())
    if len(named) == 1 and not are_numbers:
        return named[0]
    if are_numbers or column.is_ordered:
        return list(present)[-1]
    counts = column.counts()
    return min(reversed(present), key=lambda level: counts[column.levels.index(level)])


def _find(column: CategoryColumn, event: str) -> str:
    """Find the level that a setting names by its spelling, its label or its code in the file."""
    meaning = Measurement.of(column)
    wanted = event.strip().casefold()
    synonyms = {"true": YES_WORDS, "false": NO_WORDS}.get(wanted, (wanted,))
    number = _as_number(event)
    by_spelling = [level for level in column.levels if level == event]
    by_words = [
        level
        for level in column.levels
        if level.casefold() in synonyms or meaning.words_for(level).casefold() in synonyms
    ]
    by_number = [
        level
        for level in column.levels
        if number in (_as_number(level), column.meta.level_codes.get(level))
    ]
    if found := by_spelling or by_words or by_number:
        return found[0]
    spelling = event if math.isnan(number) else format_number(number)
    raise OutcropError(
        f"There are no events: no row in use has {phrases.quoted(spelling)} in "
        f"{phrases.quoted(column.name)}. It has {phrases.named([*_present(column).values()], 6)}."
    )


def _as_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
