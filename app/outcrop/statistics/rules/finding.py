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
    weighed,
)
from outcrop.table import CategoryColumn, Column, QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.building import as_categories

USUAL_MOST_TERMS = 3
_ROWS_OF_A_STRATUM = 5_000
_COLUMNS_THAT_MAKE_A_ROW_NEAR = 3
_MOST_COMBINED = 15


@dataclass(frozen=True)
class Style:
    is_exact: bool = False
    most_terms: int | None = None
    allowance: int = 0
    """False positives at which an exact rule stops growing."""
    n_rounds: int = 0
    """Of combining columns."""


def contributions(source: Source, values: Values, is_member: Mask, weights: Floats) -> Floats:
    """What the group's mean explains of a column's scatter, as a share of it: one for each level,
    or one for the number and one for its being missing."""

    def explained(own: Floats | float, overall: Floats | float, variance: Floats | float) -> Floats:
        spread = np.where(variance > 0, variance, np.inf)
        return np.asarray(share * (own - overall) ** 2 / spread)

    weights = weights / weights.sum()
    own = weights * is_member
    share = own.sum()
    if isinstance(source, Labels):
        overall, inside = (
            np.bincount(values + 1, w, len(source.levels) + 1).astype(float) for w in (weights, own)
        )
        n_levels = np.count_nonzero(overall)
        by_level = explained(inside / share, overall, (n_levels - 1) * overall)
        return by_level.sum(keepdims=True) if n_levels == 2 else by_level  # one yes or no

    known = ~np.isnan(values)
    if not known.any():
        return np.zeros(2)
    numbers = np.where(known, values / (np.abs(values[known]).max() or 1), 0)
    numbers = (numbers - weighed(weights, numbers) / weighed(weights, known)) * known
    lacking = weighed(weights, ~known)
    both = [
        explained(weighed(own, numbers) / share, 0, weighed(weights, numbers**2)),
        explained(weighed(own, ~known) / share, lacking, lacking * (1 - lacking)),
    ]
    return np.array(both)


class RuleFinder:
    def __init__(self, columns: Sequence[Column], progress: Progress) -> None:
        self.table = Table(
            c if isinstance(c, QuantityColumn) else as_categories(c) for c in columns
        )
        self.sources: list[Source] = [
            Labels(c.name, c.levels) if isinstance(c, CategoryColumn) else Quantity(c.name, c.kind)
            for c in self.table.columns
        ]
        values = map_in_threads(lambda source: source.values_in(self.table), self.sources, progress)
        self.values = dict(zip(self.sources, values, strict=True))
        self._progress = progress

    def rule(self, is_member: Mask, style: Style, rng: np.random.Generator) -> Rule:
        rows, weights = self.sample(is_member, rng)
        terms = self.grown(rows, is_member[rows], weights, style)
        values = {t.source: self.values.get(t.source) for t in terms}
        whole = {s: s.values_in(self.table) if v is None else v for s, v in values.items()}
        if style.is_exact:  # the sample may lack the outermost members
            terms = [
                growing.enclosing(term.source, whole[term.source][is_member]) for term in terms
            ]
        return Rule(tuple(rounded(terms, whole, style.is_exact)))

    def sample(self, is_member: Mask, rng: np.random.Generator) -> tuple[Integers, Floats]:
        """Rows and their weights. Outsiders near the group, which decide its bounds, are drawn
        apart from the rest, or around a small group there would be none."""
        n_rows = len(is_member)
        if n_rows <= 3 * _ROWS_OF_A_STRATUM:
            return np.arange(n_rows), np.ones(n_rows)

        def drawn(*strata: Mask) -> tuple[Integers, Floats]:
            pools = [np.flatnonzero(stratum) for stratum in strata]
            parts = [rng.choice(p, min(len(p), _ROWS_OF_A_STRATUM), replace=False) for p in pools]
            weights = [
                np.full(len(a), len(b) / max(len(a), 1)) for a, b in zip(parts, pools, strict=True)
            ]
            return np.concatenate(parts), np.concatenate(weights)

        rows, weights = drawn(is_member, ~is_member)
        first = Examples({s: v[rows] for s, v in self.values.items()}, is_member[rows], weights)
        is_near = ~is_member
        for source in _ranked(first)[:_COLUMNS_THAT_MAKE_A_ROW_NEAR]:
            term = growing.enclosing(source, first.values[source][first.is_member])
            is_near &= term.covers(self.values[source])
        return drawn(is_member, is_near, ~is_member & ~is_near)

    def grown(self, rows: Integers, is_member: Mask, weights: Floats, style: Style) -> list[Term]:
        """On these rows alone, with unrounded bounds."""
        examples = Examples({s: v[rows] for s, v in self.values.items()}, is_member, weights)
        ranked = _ranked(examples)
        plain = [s for s in ranked if isinstance(s, Quantity) and s.kind == "number"]
        best = latest = self._terms(examples, ranked, style)
        best_f1 = examples.accuracy(best).f1
        for _ in range(style.n_rounds if best_f1 < 1 else 0):
            used = [
                t.source
                for t in latest
                if isinstance(t.source, Quantity) and t.source.kind == "number"
            ]
            combined = _combinations(
                plain[:_MOST_COMBINED], used or plain[:2], self.table.take(rows)
            )
            others = {s: v for s, v in examples.values.items() if s in used or s not in plain}
            examples = replace(examples, values=others | combined)
            latest = self._terms(examples, _ranked(examples), style)
            if (f1 := examples.accuracy(latest).f1) > best_f1:
                best, best_f1 = latest, f1
        return best

    def _terms(self, examples: Examples, sources: list[Source], style: Style) -> list[Term]:
        self._progress.check()
        if style.is_exact:
            return growing.exact_terms(examples, sources, style.most_terms, style.allowance)
        return growing.trimmed_terms(examples, sources, style.most_terms or USUAL_MOST_TERMS)


def _ranked(examples: Examples) -> list[Source]:
    """By the greatest contribution of a level, as each level is a feature in the paper."""

    def weight(source: Source) -> float:
        found = contributions(source, examples.values[source], examples.is_member, examples.weights)
        return round(float(found.max()), 12)

    return sorted(examples.values, key=weight, reverse=True)


def _combinations(
    plain: Sequence[Quantity], used: Sequence[Quantity], table: Table
) -> dict[Source, Values]:
    """But for any that is constant, repeats another, or divides by zero."""
    found: dict[bytes, tuple[Source, Values]] = {}
    for one, other, operator in product(plain, used, OPERATORS):
        n_missing = np.isnan(one.values_in(table) + 0 * other.values_in(table)).sum()
        for left, right in [(one, other), (other, one)][: 2 if operator == "/" else 1]:
            combined = Combined.of(left, operator, right)
            values = combined.values_in(table)
            known = values[~np.isnan(values)]
            is_sound = len(known) == len(values) - n_missing and len(known) > 0
            if is_sound and not np.allclose(known, known[0], rtol=1e-9, atol=0):
                found.setdefault(np.abs(values).tobytes(), (combined, values))
    return dict(found.values())
