"""What a rule is made of."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from outcrop import phrases
from outcrop.statistics.rules.censoring import Censoring
from outcrop.table import Column, Kind, QuantityColumn, Table
from outcrop.table.arrays import Codes, Floats, Mask
from outcrop.table.building import as_categories
from outcrop.table.formatting import (
    as_date,
    date_unit,
    format_about,
    format_date,
    format_for_reading,
)
from outcrop.table.measurement import Measurement, numbers_of
from outcrop.table.wording import answers_in_words, brief_answer, brief_title

MOST_LABELS_TOLD = 30
_LONGEST_CLAUSE = 85  # in characters; a headline has a few more words around it
OPERATORS: dict[str, np.ufunc] = {"+": np.add, "−": np.subtract, "×": np.multiply, "/": np.divide}


@dataclass(frozen=True)
class _Source:
    """What a term is about. Two are equal if they give the same values, whatever their words."""

    name: str
    measurement: Measurement | None = field(default=None, compare=False, kw_only=True)
    """What the column meant when the rule was made."""

    @property
    def meaning(self) -> Measurement:
        """The words and the scale. With no measurement, they are the name and a linear scale."""
        return self.measurement or Measurement(name=self.name)

    @property
    def columns(self) -> list[str]:
        """The names of the table's columns from which it comes."""
        return [self.name]

    def title(self, is_brief: bool = False) -> str:
        """Return the words for it in a sentence, or in a headline."""
        return brief_title(self.meaning) if is_brief else self.meaning.title


@dataclass(frozen=True)
class Quantity(_Source):
    """A column of numbers or dates, on which a term can set a range in the column's own units."""

    kind: Kind = "number"
    censorings: tuple[Censoring, ...] = field(default=(), kw_only=True)
    """One for each end at which cells are beyond a detection limit."""
    codes: tuple[float, ...] = field(default=(), compare=False, kw_only=True)
    """Its distinct values, ascending, if they are few and some have labels."""

    @classmethod
    def of_column(cls, column: Column) -> "Quantity":
        """Make the quantity of a column, with all that the column means."""
        censorings = tuple(filter(None, (Censoring.of(column, side) for side in (-1, 1))))
        meaning = Measurement.of(column)
        codes: list[float] = []
        if meaning.level_labels and column.kind == "number" and not censorings:
            codes = np.unique(column.values[np.isfinite(column.values)]).tolist()
        return cls(
            column.name,
            column.kind,
            measurement=meaning,
            censorings=censorings,
            codes=tuple(codes) if len(codes) <= MOST_LABELS_TOLD else (),
        )

    @property
    def answers(self) -> list[str]:
        """The words for each of `codes`."""
        return [self.meaning.words_for(code) for code in self.codes]

    def values_in(self, table: Table) -> Floats:
        """Return the (n_rows,) values, with NaN for whatever is missing or infinite."""
        column = table[self.name]
        values = _finite(numbers_of(column, self.kind))
        if (limits := column.meta.limits) is not None:
            for end in self.censorings:
                values = np.where(limits.sides == end.side, end.tied_value, values)
        return values

    def censoring_at(self, value: float) -> Censoring | None:
        """Return the end whose censored cells a value stands for, if there is one."""
        return next((end for end in self.censorings if end.is_beyond(value)), None)

    def format_value(self, value: float) -> str:
        """Write one of its values as a rule shows it, without the unit."""
        if self.kind == "date":
            return format_date(as_date(value), date_unit(np.array([as_date(value)])))
        if end := self.censoring_at(value):
            return end.as_a_cell
        return self.meaning.words_for(value) if value in self.codes else format_for_reading(value)

    def format_about(self, value: float, spread: float) -> str:
        """Write a value such as a median, without the unit, no more finely than matters."""
        if value in self.codes or self.censoring_at(value):
            return self.format_value(value)
        return format_about(value, spread, self.kind)

    def limit_in_words(self, end: Censoring) -> str:
        """Name the detection limit at one end, such as `the limit of 0.1 mg/kg`."""
        if end.has_several_limits:
            return "the detection limit"
        return f"the limit of {self.meaning.with_unit(format_for_reading(end.limit))}"


@dataclass(frozen=True)
class Combined(Quantity):
    """Two quantities, with an operator between them."""

    parts: tuple[Any, ...] = ()

    @classmethod
    def of(cls, left: Quantity, operator: str, right: Quantity) -> "Combined":
        """Combine two quantities by one of `OPERATORS`, under the name of the formula."""
        names = [f"({q.name})" if isinstance(q, Combined) else q.name for q in (left, right)]
        return cls(f"{names[0]} {operator} {names[1]}", parts=(left, operator, right))

    @classmethod
    def simplest(cls, left: Quantity, operator: str, right: Quantity) -> Quantity | None:
        """Combine two quantities, less whatever cancels. Return None if everything does.

        A bare reciprocal or negative is turned over, since a range of either is one of the other.
        """
        whole = cls.of(left, operator, right)
        join, undo = ("+", "−") if operator in "+−" else ("×", "/")
        operands = _operands(whole, join, undo)
        powers: dict[Quantity, int] = {}
        for operand, sign in operands:
            powers[operand] = powers.get(operand, 0) + sign
        if sum(map(abs, powers.values())) == len(operands):
            return whole
        above = [operand for operand, power in powers.items() for _ in range(power)]
        below = [operand for operand, power in powers.items() for _ in range(-power)]
        if not above:
            above, below = below, []
        if not above:
            return None
        simple = above[0]
        for operation, rest in ((join, above[1:]), (undo, below)):
            for operand in rest:
                simple = cls.of(simple, operation, operand)
        return simple

    def title(self, is_brief: bool = False) -> str:
        left, operator, right = self.parts
        return f" {operator} ".join(
            f"({part.title(is_brief)})" if isinstance(part, Combined) else part.title(is_brief)
            for part in (left, right)
        )

    @property
    def columns(self) -> list[str]:
        left, _, right = self.parts
        return [*left.columns, *right.columns]

    def values_in(self, table: Table) -> Floats:
        left, operator, right = self.parts
        with np.errstate(all="ignore"):
            values = _finite(OPERATORS[operator](left.values_in(table), right.values_in(table)))
            # To 12 digits, so that 4.9 - 3.1 and 4.8 - 3.0 are one value.
            decimals = 11 - np.floor(np.log10(np.abs(values)))
            scales = 10.0**decimals
            is_exact = (decimals >= 0) & (decimals <= 22)  # a double holds these powers of ten
            return np.where(is_exact, np.rint(values * scales) / scales, values)


def _operands(quantity: Quantity, join: str, undo: str) -> list[tuple[Quantity, int]]:
    """Flatten a sum or a product. What is subtracted, or divided by, has the sign -1."""
    if not (isinstance(quantity, Combined) and quantity.parts[1] in (join, undo)):
        return [(quantity, 1)]
    left, operator, right = quantity.parts
    turn = 1 if operator == join else -1
    turned = [(operand, turn * sign) for operand, sign in _operands(right, join, undo)]
    return [*_operands(left, join, undo), *turned]


@dataclass(frozen=True)
class Labels(_Source):
    """A column of categories, with the levels that it had when the rule was made."""

    levels: tuple[str, ...]

    @classmethod
    def of_column(cls, column: Column) -> "Labels":
        """Make the labels of a column, with all that the column means."""
        return cls(column.name, as_categories(column).levels, measurement=Measurement.of(column))

    @property
    def is_ordered(self) -> bool:
        """Whether the levels are in order, so that a term takes a run of them."""
        return bool(self.meaning.ordered_levels)

    @property
    def answers(self) -> list[str]:
        """The words for each level."""
        return list(map(self.meaning.words_for, self.levels))

    def values_in(self, table: Table) -> Codes:
        """Return the (n_rows,) codes: -1 if missing, and `len(levels)` for a label that is new."""
        found = as_categories(table[self.name])
        if found.levels == self.levels:
            return found.values
        code_of = {level: code for code, level in enumerate(self.levels)}
        codes = [*(code_of.get(level, len(code_of)) for level in found.levels), -1]
        return np.asarray(np.array(codes, dtype=np.int32)[found.values])


Source = Quantity | Labels
Values = NDArray[Any]


def source_of(column: Column) -> Source:
    """Return what a term on this column is about. Text is taken as categories."""
    if isinstance(column, QuantityColumn):
        return Quantity.of_column(column)
    return Labels.of_column(column)


@dataclass(frozen=True)
class Range:
    """The term that a quantity lies from `low` to `high`, with both ends included.

    If `low` is above `high`, it covers no value, and so can say that a cell is missing.
    """

    source: Quantity
    low: float
    high: float
    takes_missing: bool

    def covers(self, values: Values) -> Mask:
        """Mark the values that satisfy the term."""
        inside = (self.low <= values) & (values <= self.high)
        return np.asarray(inside | np.isnan(values) if self.takes_missing else inside)

    def briefly(self) -> str:
        """Word it for a headline, where a range reads `x 2 to 5`."""
        return self._in_words(is_brief=True)

    def __str__(self) -> str:
        return self._in_words(is_brief=False)

    def _in_words(self, is_brief: bool) -> str:
        title = self.source.title(is_brief)
        if self.low > self.high:
            return f"{title} is missing"
        if math.isinf(self.low) and math.isinf(self.high):
            return f"{title} is not missing"
        text = self._by_answers(title, is_brief) or self._by_bounds(title, is_brief)
        if answer := self.source.meaning.rises_towards:
            text = text.removesuffix(f" {self.source.meaning.unit}")
            text += _direction(answer)
        return f"({text} or missing)" if self.takes_missing else text

    def _by_answers(self, title: str, is_brief: bool) -> str:
        """Word a range of labelled codes by their labels. For any other, return nothing."""
        source = self.source
        taken = [place for place, code in enumerate(source.codes) if self.low <= code <= self.high]
        return f"{title}: {answers_in_words(source.answers, taken, is_brief)}" if taken else ""

    def _by_bounds(self, title: str, is_brief: bool) -> str:
        source = self.source
        low, high = self._bounds_within_limits()
        for end in source.censorings:
            inner, outer = (high, low) if end.side < 0 else (low, high)
            beyond, within = ("below", "above") if end.side < 0 else ("above", "below")
            if end.is_beyond(inner):
                return f"{title} {beyond} {source.limit_in_words(end)}"
            if math.isinf(inner) and outer == end.limit == end.edge:
                return f"{title} at or {within} {source.limit_in_words(end)}"

        def with_unit(value: float) -> str:
            return source.meaning.with_unit(source.format_value(value))

        if math.isinf(low) and math.isinf(high):
            return f"{title} is not missing"
        if low == high:
            return f"{title} = {with_unit(low)}"
        if math.isinf(high):
            return f"{title} ≥ {with_unit(low)}"
        if math.isinf(low):
            return f"{title} ≤ {with_unit(high)}"
        if is_brief and not self.takes_missing:
            return f"{title} {source.format_value(low)} to {with_unit(high)}"
        return f"{source.format_value(low)} ≤ {title} ≤ {with_unit(high)}"

    def _bounds_within_limits(self) -> tuple[float, float]:
        """Open a bound that takes in the censored cells, and move one just short of them inwards.

        The bounds then name no value that could not have been measured.
        """
        bounds = {-1: self.low, 1: self.high}
        for end in self.source.censorings:
            if end.side * bounds[end.side] >= end.side * end.tied_value:
                bounds[end.side] = end.side * math.inf
            elif end.is_beyond(bounds[end.side]):
                bounds[end.side] = end.edge
        return bounds[-1], bounds[1]


@dataclass(frozen=True)
class Among:
    """The term that a category is one of some levels."""

    source: Labels
    codes: frozenset[int]
    """The levels' codes, with -1 for a missing cell."""

    @property
    def _is_negated(self) -> bool:
        """Whether the words name the levels that are left out, because those are fewer."""
        n_taken = len(self.codes - {-1})
        return n_taken > max(len(self.source.levels) / 2, 2) and not self.source.is_ordered

    def covers(self, values: Values) -> Mask:
        """Mark the codes that satisfy the term. A new label does if the words are "is not"."""
        is_taken = np.zeros(len(self.source.levels) + 2, dtype=bool)
        is_taken[list(self.codes)] = True
        is_taken[-2] = self._is_negated  # the last two are a new label and a missing cell
        return np.asarray(is_taken[values])

    def briefly(self) -> str:
        """Word it for a headline."""
        return self._in_words(is_brief=True)

    def __str__(self) -> str:
        return self._in_words(is_brief=False)

    def _in_words(self, is_brief: bool) -> str:
        source = self.source
        title = source.title(is_brief)
        answers = source.answers
        taken = sorted(self.codes - {-1})
        if self.codes == {-1}:
            return f"{title} is missing"
        is_negated = self._is_negated
        named = [words for code, words in enumerate(answers) if (code in self.codes) != is_negated]
        if not named or (source.is_ordered and len(taken) == len(answers)):
            return f"{title} is not missing"
        if source.is_ordered:
            text = f"{title}: {answers_in_words(answers, taken, is_brief)}"
            return f"({text}, or missing)" if -1 in self.codes else text
        labels = phrases.listed(named, MOST_LABELS_TOLD, "or")
        if is_brief and (source.meaning.label or source.meaning.level_labels):
            labels = _few_of(list(map(brief_answer, named)))
        text = f"{title} {'is not' if is_negated else '='} {labels}"
        if -1 in self.codes:
            return f"({text}, or is missing)"
        return f"({text})" if len(named) > 1 else text


def _few_of(answers: list[str]) -> str:
    """List two answers, or else the first and a count. "Or 2 more" would read as an amount."""
    if len(answers) <= 2:
        return " or ".join(answers)
    return f"{answers[0]} or {len(answers) - 1} others"


Term = Range | Among


@dataclass(frozen=True)
class Accuracy:
    """How well a rule picks out a group: its precision, recall and F1 score."""

    n_members: float
    n_covered: float
    n_true_positives: float

    @classmethod
    def of(cls, covered: Mask, is_member: Mask, weights: Floats | None = None) -> "Accuracy":
        """Compare the rows that a rule covers with the members. All three arrays are (n_rows,)."""

        def count(mask: Mask) -> float:
            return float(np.count_nonzero(mask) if weights is None else weighted_sum(weights, mask))

        return cls(count(is_member), count(covered), count(covered & is_member))

    @property
    def precision(self) -> float:
        """The share of the covered rows that are members."""
        return self.n_true_positives / self.n_covered if self.n_covered else 0

    @property
    def recall(self) -> float:
        """The share of the members that are covered."""
        return self.n_true_positives / self.n_members

    @property
    def f1(self) -> float:
        """The harmonic mean of the precision and the recall."""
        return 2 * self.n_true_positives / (self.n_members + self.n_covered)

    @property
    def is_poor(self) -> bool:
        """Whether the rule makes over two mistakes for each member that it finds."""
        return self.f1 < 0.5

    def __str__(self) -> str:
        if self.f1 == 1:
            return "picks out exactly these rows"
        precision, recall = phrases.percent(self.precision), phrases.percent(self.recall)
        return f"finds {recall} of them, and {precision} of what it finds is right"


@dataclass(frozen=True)
class Rule:
    """A conjunction of terms."""

    terms: tuple[Term, ...]

    def covers(self, table: Table) -> Mask:
        """Mark the rows of a table that satisfy every term."""
        covered = np.ones(table.n_rows, dtype=bool)
        for term in self.terms:
            covered &= term.covers(term.source.values_in(table))
        return covered

    @property
    def columns(self) -> list[str]:
        """The names of the table's columns that the terms use, each once."""
        return list(dict.fromkeys(name for term in self.terms for name in term.source.columns))

    def briefly(self, most_words: int) -> str:
        """Word the leading terms that fit, and count the others. The first is always given.

        Where a label and its answers are too long together, the label stands for the term.
        """
        clauses = [
            term.source.title(is_brief=True)
            if term.source.meaning.label and len(term.briefly()) > _LONGEST_CLAUSE
            else term.briefly()
            for term in self.terms
        ]
        while len(clauses) > 1 and len(" ".join(clauses).split()) > most_words:
            clauses.pop()
        if n_others := len(self.terms) - len(clauses):
            return f"{', '.join(clauses)} and {n_others} more"
        return phrases.listed(clauses)

    def __str__(self) -> str:
        """Join the terms. Only the last on a score says towards which answer that rises."""
        text = phrases.all_of(list(map(str, self.terms)))
        for answer in dict.fromkeys(term.source.meaning.rises_towards for term in self.terms):
            text = text.replace(_direction(answer), "", text.count(_direction(answer)) - 1)
        return text


def _direction(answer: str) -> str:
    return f" (higher is nearer {answer})"


def is_known(values: Values) -> Mask:
    """Return a mask of the cells with a value. A missing number is NaN, and a missing level -1."""
    return np.asarray(~np.isnan(values) if values.dtype.kind == "f" else values >= 0)


def _finite(values: Floats) -> Floats:
    return np.where(np.isinf(values), np.nan, values) if np.isinf(values).any() else values


def weighted_sum(weights: Floats, values: Floats | Mask) -> float:
    """Return the dot product without BLAS, whose threads would go on spinning against ours."""
    return float(np.einsum("i,i", weights, values))
