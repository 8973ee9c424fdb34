"""Faults in the data, which are set aside so that they do not pass for discoveries."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.statistics.repeats import count_repeated_records, n_sharing, repeating_rows
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Integers
from outcrop.table.quality import likely_missing_codes
from outcrop.table.recording_step import inferred_step
from outcrop.table.spelling import spell_for_reading, spell_number

_LEAST_PILE, _LEAST_SHARE_IN_A_PILE = 10, 0.01
_PILE_OVER_ITS_NEIGHBOURS = 5
_FEWEST_VALUES_BESIDE_A_PILE = 12
_RAREST_COINCIDENCE = 1e-3  # in the whole table


@dataclass(frozen=True, eq=False)
class Problem:
    text: str
    rows: Integers
    column: str | None = None
    set_aside: tuple[float, ...] = ()
    """The values of that column that were taken as missing."""


def without_bad_cells(column: Column) -> tuple[Column, list[Problem]]:
    if not isinstance(column, NumberColumn):
        return column, []
    values, problems, name = column.values, [], column.name

    def set_aside(rows: Integers, words: str) -> None:
        nonlocal values
        text = f"{_count(rows, column)} {words} Explore took them as missing."
        problems.append(Problem(text, rows, name, tuple(np.unique(values[rows]).tolist())))
        values = values.copy()
        values[rows] = np.nan

    if len(infinite := np.flatnonzero(np.isinf(values))):
        set_aside(infinite, f"an infinite {name}.")
    if codes := likely_missing_codes(replace(column, values=values)):
        spelled = phrases.listed(list(map(spell_number, codes)), word="or")
        set_aside(
            np.flatnonzero(np.isin(values, codes)),
            f"{name} = {spelled}, which looks like a code for missing.",
        )
    for value, end in _piles(replace(column, values=values)):
        rows = np.flatnonzero(values == value)
        words = f"{name} at exactly its {end} value, {spell_for_reading(value)}"
        if value == 0:
            advice = "It was taken to mean none. If it means not measured, mark it as missing."
            problems.append(Problem(f"{_count(rows, column)} {words}. {advice}", rows, name))
        else:
            set_aside(rows, f"{words}: a pile, as at the limit of an instrument or a form.")
    return column if values is column.values else replace(column, values=values), problems


def _count(rows: Integers, column: Column) -> str:
    return f"{phrases.rows_of(len(rows), len(column))} {'has' if len(rows) == 1 else 'have'}"


def _piles(column: NumberColumn) -> list[tuple[float, str]]:
    known = column.values[~column.missing()]
    least = max(_LEAST_PILE, _LEAST_SHARE_IN_A_PILE * len(known))
    if not len(known) or all(
        np.count_nonzero(known == end) < least for end in (known.min(), known.max())
    ):
        return []
    values, counts = np.unique(known, return_counts=True)
    if len(values) <= _FEWEST_VALUES_BESIDE_A_PILE:
        return []
    return [
        (float(values[end]), word)
        for end, beside, word in [(0, counts[1:6], "lowest"), (-1, counts[-6:-1], "highest")]
        if counts[end] >= max(least, _PILE_OVER_ITS_NEIGHBOURS * beside.max())
    ]


def duplicates_in(
    columns: list[Column], measures: list[Column], rng: np.random.Generator
) -> Problem | None:
    """Answers to a few questions repeat by nature, so it takes measurements to tell."""
    if not measures:
        return None
    n_rows, repeats = len(columns[0]), repeating_rows(columns)
    repeats = repeats[np.any([~column.missing()[repeats] for column in measures], axis=0)]
    if len(repeats) and not _are_beyond_rounding(measures, rng):
        by_chance = np.full(len(repeats), n_rows**2 / 2)
        for column in measures:
            by_chance *= n_sharing(column.values, repeats) / n_rows
        repeats = repeats[by_chance < _RAREST_COINCIDENCE]
    if not len(repeats):
        return None
    verb = "is a duplicate" if len(repeats) == 1 else "are duplicates"
    text = (
        f"{phrases.rows_of(len(repeats), n_rows)} {verb} of an earlier row. Explore counted each "
        "record once."
    )
    return Problem(text, repeats)


def _are_beyond_rounding(measures: list[Column], rng: np.random.Generator) -> bool:
    is_whole = np.all([~column.missing() for column in measures], axis=0)
    values = [column.values[is_whole] for column in measures]
    steps = [
        inferred_step(np.sort(own)) if len(own) and own.min() < own.max() else None
        for own in values
    ]
    usable = [(own, step) for own, step in zip(values, steps, strict=True) if step]
    return (
        len(usable) > 1
        and count_repeated_records([u[0] for u in usable], [u[1] for u in usable], rng) > 0
    )
