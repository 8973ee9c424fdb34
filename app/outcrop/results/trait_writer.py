"""Traits in the words of their columns: labels, ordered answers and detection limits."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np

from outcrop import phrases
from outcrop.results.leanings import Leaning, way_of
from outcrop.results.short_titles import short_titles, without_remark
from outcrop.results.traits import Trait
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.building import as_categories
from outcrop.table.formatting import format_for_reading, format_number
from outcrop.table.measurement import Measurement
from outcrop.table.scales import ArcsinhScale

_LONGEST_ANSWER = 30  # characters, in a headline
_LONGEST_IN_A_CELL = 40
_MOST_CODES = 12  # a number with more values is a quantity, even if its ends have labels
_LEAST_EXCESS = 0.05  # of a group's share of some answers over that of the rest


class TraitWriter:
    """Words the traits of groups of the rows of one table. Shares follow any case weights."""

    def __init__(self, table: Table, case_weights: Floats | None = None) -> None:
        self._table = table
        self._weights = np.ones(table.n_rows) if case_weights is None else case_weights
        self._short_titles = short_titles(table.columns)

    def shortened(self, trait: Trait) -> Trait:
        """Return a trait with the wording for a headline, if its column has a label."""
        column = self._table[trait.column]
        trait = _with_its_direction(trait, column, self._short_titles[column.name])
        if not column.label:
            return trait
        words = trait.brief or trait.subject
        return replace(trait, brief=words.replace(column.title, self._short_titles[column.name], 1))

    def without_an_average(self, name: str, rows: Integers) -> Trait | None:
        """Describe some rows by shares, in a column where their average would mislead.

        That of ordered answers has no words, and that of mostly censored cells is of substitutes.
        It is None for any other column, and where the shares hardly differ.
        """
        column = self._table[name]
        if holds_answers(column):
            return _of_answers(as_categories(column), Measurement.of(column), rows, self._weights)
        return _of_limits(column, rows, self._weights) if column.meta.limits is not None else None


def _with_its_direction(trait: Trait, column: Column, short_title: str) -> Trait:
    """Word a score of ordered answers by the answer that it rises towards, not as high or low.

    Its unit names that answer, and is then needless after each figure.
    """
    answer = Measurement.of(column).rises_towards
    if not (answer and trait.adjective in ("high", "low")):
        return trait
    is_towards = trait.adjective == "high"
    way = f"{way_of(is_towards)} {answer}"
    own, rest = (figure.removesuffix(f" {column.unit}") for figure in (trait.own, trait.rest))
    question, remark = without_remark(short_title)
    leaning = Leaning(
        answer=answer,
        is_towards=is_towards,
        question=question,
        average=f"{remark} {trait.average}".lstrip(),
        figures=f"{own} against {rest}".replace("-", "−"),
    )
    return replace(
        trait,
        adjective="",
        subject=f"{trait.subject} leaning {way}",
        brief=f"{trait.subject}: {way}",
        own=own,
        rest=rest,
        leaning=None if trait.condition else leaning,
    )


def holds_answers(column: Column) -> bool:
    """Say whether a column's values are ordered levels, or a few codes with labels at both ends."""
    if not (isinstance(column, NumberColumn) and column.meta.level_labels):
        return column.kind == "category" and column.is_ordered
    codes = np.unique(column.values[np.isfinite(column.values)])
    if column.meta.limits is not None or not 0 < len(codes) <= _MOST_CODES:
        return False
    return all(format_number(float(code)) in column.meta.level_labels for code in codes[[0, -1]])


def note_on_averages(measurements: Sequence[Measurement]) -> str:
    """Return sentences for the end of a caption, on averages of arcsinh values and of ranks."""
    note = ""
    if any(isinstance(own.scale, ArcsinhScale) for own in measurements):
        note += " A column with an arcsinh scale is averaged on that scale."
    if any(own.ordered_levels for own in measurements):
        note += " Of ordered answers, the one at the mean rank is shown; red is later in order."
    return note


def for_a_cell(average: str, unit_in_the_name: str = "") -> str:
    """Word an average for a cell of a figure, without any unit that its line's name has."""
    if not average.startswith("“"):
        number = average.removesuffix(f" {unit_in_the_name}")
        return number.partition(" towards “")[0]  # the name of its line says that
    return phrases.quoted(average[1:-1], _LONGEST_IN_A_CELL)[1:-1]


def run_of_answers(answers: list[str]) -> str:
    """Write neighbouring answers by the first and the last."""
    if len(answers) == 1:
        return f"“{answers[0]}”"
    return f"“{answers[0]}” {'or' if len(answers) == 2 else 'to'} “{answers[-1]}”"


def _of_answers(
    column: CategoryColumn, measurement: Measurement, rows: Integers, weights: Floats
) -> Trait | None:
    """Find the run of neighbouring answers that the rows give most, beyond the rest's share."""
    given = np.flatnonzero(column.counts())
    is_own = np.zeros(len(column), dtype=bool)
    is_own[rows] = True
    counts, others = (
        np.bincount(column.values + 1, weights * among, len(column.levels) + 1)[1:][given]
        for among in (is_own, ~is_own)
    )
    if not (counts.any() and others.any()):
        return None
    own, rest = (np.r_[0, np.cumsum(part)] / part.sum() for part in (counts, others))
    excess = (own - rest).round(12)
    first, last = max(
        combinations_with_replacement(range(len(given)), 2),
        key=lambda run: (excess[run[1] + 1] - excess[run[0]], run[0] - run[1]),
    )
    if excess[last + 1] - excess[first] < _LEAST_EXCESS:
        return None
    answers = [measurement.words_for(column.levels[level]) for level in given[first : last + 1]]
    # A run that reaches an end of the scale is named by that end.
    if len(answers) == 1:
        brief = phrases.quoted(answers[0], _LONGEST_ANSWER)
    elif len(given) == 3 and not measurement.ordered_levels:  # the codes may have no order
        brief = " or ".join(phrases.quoted(answer, _LONGEST_ANSWER) for answer in answers)
    elif first == 0 or last == len(given) - 1:
        brief = f"towards {phrases.quoted(answers[0 if first == 0 else -1], _LONGEST_ANSWER)}"
    else:
        commonest = answers[int(counts[first : last + 1].argmax())]
        brief = f"around {phrases.quoted(commonest, _LONGEST_ANSWER)}"
    return Trait(
        column=column.name,
        subject=f"{run_of_answers(answers)} for {measurement.title}",
        brief=f"{measurement.title}: {brief}",
        own=phrases.percent(round(float(own[last + 1] - own[first]), 9)),
        rest=phrases.percent(round(float(rest[last + 1] - rest[first]), 9)),
    )


def _of_limits(column: Column, rows: Integers, weights: Floats) -> Trait | None:
    """Give the share of the rows that are beyond a limit, if most of them are."""
    limits = column.meta.limits
    assert limits is not None
    is_known = ~column.missing()
    is_own = np.zeros(len(column), dtype=bool)
    is_own[rows] = True

    def share(cells: Mask, among: Mask) -> float:
        return float(weights[cells & among].sum() / (weights[is_known & among].sum() or 1))

    for side, word in [(-1, "below"), (1, "above")]:
        is_beyond = limits.sides == side
        own, rest = share(is_beyond, is_own), share(is_beyond, ~is_own)
        if own > max(0.5, rest + _LEAST_EXCESS):
            bounds = np.unique(limits.bounds[is_beyond])
            limit = "the detection limit"
            if len(bounds) == 1:
                limit = Measurement.of(column).with_unit(format_for_reading(float(bounds[0])))
            return Trait(
                column=column.name,
                subject=f"{column.title} {word} {limit}",
                own=phrases.percent(own),
                rest=phrases.percent(rest),
            )
    return None
