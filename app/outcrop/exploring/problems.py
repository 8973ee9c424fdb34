"""Faults in the data, which are set aside so that they do not pass for discoveries."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.sampling import Sampling
from outcrop.sampling.repeats import count_repeated_records, n_sharing, repeating_rows
from outcrop.statistics.rules.censoring import Censoring
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.formatting import format_for_reading, format_number
from outcrop.table.measurement import Measurement
from outcrop.table.quality import likely_missing_codes
from outcrop.table.recording_step import inferred_step
from outcrop.table.wording import brief_title

# A pile is a run of equal values at a column's minimum or maximum: a floor or ceiling effect.
_FEWEST_ROWS_IN_A_PILE = 10
_LEAST_SHARE_IN_A_PILE = 0.01
_PILE_OVER_ITS_NEIGHBOURS = 5
_MOST_VALUES_OF_A_DISCRETE_COLUMN = 12  # in which every value is common, so none is a pile
_GAP_BEFORE_AN_ANSWER = 0.1  # of the range; the labelled end of a scale is nearer
_MOST_DUPLICATES_BY_CHANCE = 1e-3  # expected in the whole table


@dataclass(frozen=True, eq=False)
class Problem:
    """A fault in the data, with the sentence that reports it and the rows that it affects."""

    headline: str
    text: str
    rows: Integers
    column: str | None = None
    set_aside: tuple[float, ...] = ()
    """The values of that column that were taken as missing."""


def without_bad_cells(column: Column, may_pile_up: bool) -> tuple[Column, list[Problem]]:
    """Make infinities, codes and piles missing, and report each as a problem.

    A pile at a plain zero is reported but kept. A column that needs no change is returned as it is.
    A study's time `may_pile_up`, since every subject has a first visit.
    """
    if not isinstance(column, NumberColumn):
        return column, []
    values = column.values
    problems = []
    name = column.name
    meaning = Measurement.of(column)
    title = meaning.title
    brief = brief_title(meaning)

    def set_aside(rows: Integers, headline: str, words: str) -> None:
        nonlocal values
        text = f"{_rows_have(rows, column)} {words} Explore took them as missing."
        problems.append(
            Problem(headline, text, rows, name, tuple(np.unique(values[rows]).tolist()))
        )
        values = values.copy()
        values[rows] = np.nan

    infinite = np.flatnonzero(np.isinf(values))
    if len(infinite):
        set_aside(infinite, f"Some values of {brief} are infinite", f"an infinite {title}.")
    if codes := likely_missing_codes(replace(column, values=values)):
        listed = phrases.listed(list(map(meaning.words_for, codes)), word="or")
        set_aside(
            np.flatnonzero(np.isin(values, codes)),
            f"{brief} = {listed} may stand for missing",
            f"{title} = {listed}, which looks like a code for missing.",
        )
    if answers := _answers_among(values, meaning):
        listed = phrases.listed([f"“{meaning.words_for(own)}”" for own in answers], word="or")
        set_aside(
            np.flatnonzero(np.isin(values, answers)),
            f"Some values of {brief} are not amounts",
            f"{listed} for {title}, coded as a number that lies apart from the amounts.",
        )
    piles = [] if may_pile_up else _piles(replace(column, values=values))
    for value, end in piles:
        rows = np.flatnonzero(values == value)
        cell = meaning.level_labels.get(format_number(value))
        cell = cell or meaning.with_unit(format_for_reading(value))
        words = f"{title} at exactly its {end} value, {cell}"
        headline = f"Rows pile up at {brief} = {cell}"
        if value == 0 and format_number(value) not in meaning.level_labels:
            advice = "It was taken to mean none. If it means not measured, mark it as missing."
            text = f"{_rows_have(rows, column)} {words}. {advice}"
            problems.append(Problem(headline, text, rows, name))
        else:
            set_aside(
                rows, headline, f"{words}: a pile, as at the limit of an instrument or a form."
            )
    cleaned = column if values is column.values else replace(column, values=values)
    return cleaned, problems


def _rows_have(rows: Integers, column: Column) -> str:
    return f"{phrases.rows_of(len(rows), len(column))} {'has' if len(rows) == 1 else 'have'}"


def _answers_among(values: Floats, meaning: Measurement) -> list[float]:
    """List the labelled values that lie apart from a column's amounts, as 111 for "Never" does."""
    if not meaning.level_labels:
        return []
    distinct = np.unique(values[np.isfinite(values)])
    has_label = np.isin(list(map(format_number, distinct.tolist())), list(meaning.level_labels))
    amounts = distinct[~has_label]
    if len(amounts) <= _MOST_VALUES_OF_A_DISCRETE_COLUMN:
        return []
    margin = _GAP_BEFORE_AN_ANSWER * np.ptp(amounts)
    is_apart = (distinct < amounts[0] - margin) | (distinct > amounts[-1] + margin)
    return list(distinct[is_apart].tolist())


def _piles(column: NumberColumn) -> list[tuple[float, str]]:
    """Return each extreme value at which rows pile up, with "lowest" or "highest".

    An end that is censored has none: the limit cuts the values off there, where they may be common.
    """
    known = column.values[~np.isnan(column.values)]
    least = max(_FEWEST_ROWS_IN_A_PILE, _LEAST_SHARE_IN_A_PILE * len(known))
    if not len(known) or all(
        np.count_nonzero(known == end) < least for end in (known.min(), known.max())
    ):
        return []
    values, counts = np.unique(known, return_counts=True)
    if len(values) <= _MOST_VALUES_OF_A_DISCRETE_COLUMN:
        return []
    ends = []
    if not Censoring.of(column, -1):
        ends.append((0, counts[1:6], "lowest"))
    if not Censoring.of(column, 1):
        ends.append((-1, counts[-6:-1], "highest"))
    return [
        (float(values[end]), word)
        for end, neighbours, word in ends
        if counts[end] >= max(least, _PILE_OVER_ITS_NEIGHBOURS * neighbours.max())
    ]


def duplicates_in(
    columns: list[Column], measures: list[Column], sampling: Sampling, rng: np.random.Generator
) -> Problem | None:
    """Report the rows that repeat an earlier row, where that is unlikely to be chance.

    Answers to a few questions repeat by nature, so it takes the measurements, `measures`, to tell.
    Rows that differ in their subject, time, place or weight are separate observations.
    """
    if not measures:
        return None
    n_rows = len(columns[0])
    repeats = repeating_rows([*map(_with_substitutes, columns), *_columns_of(sampling)])
    is_first = np.bincount(repeats, minlength=n_rows) == 0
    repeats = repeats[np.any([~np.isnan(column.values[repeats]) for column in measures], axis=0)]
    if len(repeats):
        by_chance = np.full(len(repeats), n_rows**2 / 2)
        for column in measures:
            by_chance *= n_sharing(column.values, repeats) / n_rows
        is_duplicate = by_chance < _MOST_DUPLICATES_BY_CHANCE
        if _are_beyond_rounding(measures, rng):
            if _are_beyond_rounding([column.take(is_first) for column in measures], rng):
                return None  # distinct records share them too, as those of one household would
            # Censored cells agree by nature, so such a row needs enough other values to tell.
            has_censored = np.any([_is_censored(own)[repeats] for own in measures], axis=0)
            is_duplicate = ~has_censored | (by_chance < 1)
        repeats = repeats[is_duplicate]
    if not len(repeats):
        return None
    verb = "is a duplicate" if len(repeats) == 1 else "are duplicates"
    text = (
        f"{phrases.rows_of(len(repeats), n_rows)} {verb} of an earlier row. Explore counted each "
        "record once."
    )
    return Problem("Some rows are duplicates", text, repeats)


def _columns_of(sampling: Sampling) -> list[Column]:
    """Return the parts of a design as columns. Subjects that are only copied records are none."""
    subjects = sampling.subjects if sampling.design.subject else None
    places = () if sampling.places is None else sampling.places.T
    parts = [subjects, sampling.times, sampling.weights, *places]
    return [NumberColumn("design", part.astype(float)) for part in parts if part is not None]


def _is_censored(column: Column) -> Mask:
    return np.asarray(np.isnan(column.values) & ~column.missing())


def _with_substitutes(column: Column) -> Column:
    if isinstance(column, NumberColumn) and column.meta.limits is not None:
        return NumberColumn(column.name, column.as_numbers())
    return column


def _are_beyond_rounding(measures: list[Column], rng: np.random.Generator) -> bool:
    is_complete = np.all([~np.isnan(column.values) for column in measures], axis=0)
    values = [column.values[is_complete] for column in measures]
    steps = [
        inferred_step(np.sort(cells)) if len(cells) and cells.min() < cells.max() else None
        for cells in values
    ]
    usable = [(cells, step) for cells, step in zip(values, steps, strict=True) if step]
    if len(usable) < 2:
        return False
    usable_values, usable_steps = zip(*usable, strict=True)
    return count_repeated_records(usable_values, usable_steps, rng) > 0
