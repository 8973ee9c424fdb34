"""Finding the rule for a group of a table's rows. On a large table it is grown on a sample."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.rules import growing
from outcrop.statistics.rules.bounds import rounded
from outcrop.statistics.rules.growing import Examples
from outcrop.statistics.rules.terms import (
    OPERATORS,
    Combined,
    Labels,
    Quantity,
    Rule,
    Source,
    Term,
    Values,
    is_known,
    source_of,
    weighted_sum,
)
from outcrop.table import Column, QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.wording import as_labelled_categories

_USUAL_MOST_TERMS = 3
_ROWS_OF_A_STRATUM = 5_000
_COLUMNS_THAT_MAKE_A_ROW_NEAR = 3
_MOST_COMBINED = 15


@dataclass(frozen=True)
class RuleOptions:
    """The options for growing a rule."""

    is_exact: bool = False
    """Whether the rule must cover every member, as in Mirkin's ACCL, or may trim a few."""
    most_terms: int | None = None
    allowance: int = 0
    """The number of false positives at which an exact rule stops growing."""
    n_rounds: int = 0
    """How many times columns are combined by arithmetic, to make new ones."""


def contributions(source: Source, values: Values, is_member: Mask, weights: Floats) -> Floats:
    """Return the shares of a column's scatter that the group's mean explains (Mirkin, 4.2).

    There is one for each level of a category, counting missing as a level, but a single one if
    there are two levels. A number has one for its value on the column's scale, and one for its
    being missing; so has an ordered category, by its ranks. `values`, `is_member` and `weights`
    are (n_rows,).
    """
    weights = weights / weights.sum()
    member_weights = weights * is_member
    share = member_weights.sum()

    def explained(
        inside: Floats | float, overall: Floats | float, variance: Floats | float
    ) -> Floats:
        spread = np.where(variance > 0, variance, np.inf)
        return np.asarray(share * (inside - overall) ** 2 / spread)

    if isinstance(source, Labels) and not source.is_ordered:
        overall, inside = (
            np.bincount(values + 1, w, len(source.levels) + 1).astype(float)
            for w in (weights, member_weights)
        )
        n_levels = np.count_nonzero(overall)
        by_level = explained(inside / share, overall, (n_levels - 1) * overall)
        return by_level.sum(keepdims=True) if n_levels == 2 else by_level  # one yes or no

    is_missing = ~is_known(values)
    measures = source.meaning.scale.transform(np.where(is_missing, np.nan, values))
    known = ~np.isnan(measures)
    if not known.any():
        return np.zeros(2)
    numbers = np.where(known, measures / (np.abs(measures[known]).max() or 1), 0)
    numbers = (numbers - weighted_sum(weights, numbers) / weighted_sum(weights, known)) * known
    share_missing = weighted_sum(weights, is_missing)
    mean_inside = weighted_sum(member_weights, numbers) / share
    missing_inside = weighted_sum(member_weights, is_missing) / share
    by_value = explained(mean_inside, 0, weighted_sum(weights, numbers**2))
    by_absence = explained(missing_inside, share_missing, share_missing * (1 - share_missing))
    return np.array([by_value, by_absence])


class RuleFinder:
    """Finds rules in some columns. It reads them once, to serve any number of groups."""

    def __init__(
        self, columns: Sequence[Column], progress: Progress, case_weights: Floats | None = None
    ) -> None:
        self.table = Table(
            column if isinstance(column, QuantityColumn) else as_labelled_categories(column)
            for column in columns
        )
        self.case_weights = np.ones(self.table.n_rows) if case_weights is None else case_weights
        """(n_rows,), all above 0."""
        self.sources = [source_of(column) for column in self.table.columns]
        values = map_in_threads(lambda source: source.values_in(self.table), self.sources, progress)
        self.values = dict(zip(self.sources, values, strict=True))
        self._progress = progress

    def rule(self, is_member: Mask, options: RuleOptions, rng: np.random.Generator) -> Rule:
        """Find the rule for the rows marked in the (n_rows,) mask, with rounded bounds."""
        rows, weights = self.sample(is_member, rng)
        terms = self.grown(rows, is_member[rows], weights, options)
        whole = {
            source: self.values[source] if source in self.values else source.values_in(self.table)
            for source in (term.source for term in terms)
        }
        if options.is_exact:  # the sample may lack the outermost members
            terms = [
                growing.enclosing(term.source, whole[term.source][is_member]) for term in terms
            ]
        return Rule(tuple(rounded(terms, whole, options.is_exact)))

    def sample(self, is_member: Mask, rng: np.random.Generator) -> tuple[Integers, Floats]:
        """Draw a stratified sample, and return its rows and their weights, case weights included.

        Non-members near the group decide its bounds. They are a stratum of their own, or around a
        small group none would be drawn.
        """
        n_rows = len(is_member)
        if n_rows <= 3 * _ROWS_OF_A_STRATUM:
            return np.arange(n_rows), self.case_weights

        def drawn(*strata: Mask) -> tuple[Integers, Floats]:
            pools = [np.flatnonzero(stratum) for stratum in strata]
            parts = [rng.choice(p, min(len(p), _ROWS_OF_A_STRATUM), replace=False) for p in pools]
            weights = [
                np.full(len(part), len(pool) / max(len(part), 1))
                for part, pool in zip(parts, pools, strict=True)
            ]
            rows = np.concatenate(parts)
            return rows, np.concatenate(weights) * self.case_weights[rows]

        rows, weights = drawn(is_member, ~is_member)
        pilot = self._examples(rows, is_member[rows], weights)
        is_near = ~is_member
        for source in _ranked(pilot)[:_COLUMNS_THAT_MAKE_A_ROW_NEAR]:
            term = growing.enclosing(source, pilot.values[source][pilot.is_member])
            is_near &= term.covers(self.values[source])
        return drawn(is_member, is_near, ~is_member & ~is_near)

    def grown(
        self, rows: Integers, is_member: Mask, weights: Floats, options: RuleOptions
    ) -> list[Term]:
        """Grow a rule's terms on these rows alone, with unrounded bounds.

        `is_member` and `weights` have an entry for each of `rows`.
        """
        examples = self._examples(rows, is_member, weights)
        ranked = _ranked(examples)
        numeric = _numbers_among(ranked)
        best = latest = self._terms(examples, ranked, options)
        best_f1 = examples.accuracy(best).f1
        for _ in range(options.n_rounds if best_f1 < 1 else 0):
            used = _numbers_among([term.source for term in latest])
            combined = _combinations(
                numeric[:_MOST_COMBINED], used or numeric[:2], self.table.take(rows)
            )
            others = {
                source: values
                for source, values in examples.values.items()
                if source in used or source not in numeric
            }
            examples = replace(examples, values=others | combined)
            latest = self._terms(examples, _ranked(examples), options)
            f1 = examples.accuracy(latest).f1
            if f1 > best_f1:
                best = latest
                best_f1 = f1
        return best

    def _examples(self, rows: Integers, is_member: Mask, weights: Floats) -> Examples:
        values = {source: own[rows] for source, own in self.values.items()}
        return Examples(values, is_member, weights)

    def _terms(self, examples: Examples, sources: list[Source], options: RuleOptions) -> list[Term]:
        self._progress.check()
        if options.is_exact:
            return growing.exact_terms(examples, sources, options.most_terms, options.allowance)
        return growing.trimmed_terms(examples, sources, options.most_terms or _USUAL_MOST_TERMS)


def _numbers_among(sources: Sequence[Source]) -> list[Quantity]:
    return [own for own in sources if isinstance(own, Quantity) and own.kind == "number"]


def _ranked(examples: Examples) -> list[Source]:
    """Order the sources by their greatest contribution, as each level is a feature in the paper."""

    def weight(source: Source) -> float:
        found = contributions(source, examples.values[source], examples.is_member, examples.weights)
        return round(float(found.max()), 12)

    return sorted(examples.values, key=weight, reverse=True)


def _combinations(
    numeric: Sequence[Quantity], used: Sequence[Quantity], table: Table
) -> dict[Source, Values]:
    """Combine pairs by each operator, skipping results that are constant, repeated or undefined."""
    found: dict[bytes, tuple[Source, Values]] = {}
    for one, other, operator in product(numeric, used, OPERATORS):
        n_missing = np.isnan(one.values_in(table) + 0 * other.values_in(table)).sum()
        for left, right in [(one, other), (other, one)][: 2 if operator == "/" else 1]:
            combined = Combined.simplest(left, operator, right)
            if combined is None:
                continue
            values = combined.values_in(table)
            known = values[~np.isnan(values)]
            is_defined = len(known) == len(values) - n_missing and len(known) > 0
            if is_defined and not np.allclose(known, known[0], rtol=1e-9, atol=0):
                found.setdefault(np.abs(values).tobytes(), (combined, values))
    return dict(found.values())
