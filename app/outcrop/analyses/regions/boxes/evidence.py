"""What a box must pass on the held-out rows, and whether it is expected anyway."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions import verdicts
from outcrop.analyses.regions.boxes.candidates import BoxSearch
from outcrop.analyses.regions.boxes.search import LEAST_RATIO, is_new
from outcrop.analyses.regions.boxes.under_copula import BoxUnderCopula
from outcrop.analyses.regions.valleys import is_part, separate_groups
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.runtime.progress import Progress
from outcrop.statistics.copula import ALLOWANCE
from outcrop.statistics.inference import bonferroni, evidence_of
from outcrop.statistics.rules.box_counts import BoxCounts, finding_of_box, known_rows
from outcrop.statistics.rules.terms import Quantity, Rule, Source
from outcrop.table.arrays import Floats, Integers, Mask

_ROWS_FOR_THE_COPULA = 30_000
# Correlations that give less of a box's excess than this are no explanation of it.
_LEAST_SHARE_EXPLAINED = 0.2
_YES_OR_NO = ({"no", "yes"}, {"false", "true"})


@dataclass(frozen=True, eq=False)
class ConfirmedBox:
    """A box that passed a test on the held-out rows."""

    rule: Rule
    rows: Integers
    counts: BoxCounts
    """Its counts among all the rows in use."""
    held_out: BoxCounts
    evidence: Evidence
    """Its p-value is Bonferroni-corrected for the number of boxes."""
    lift: float = 1
    """How many times as many rows the correlations would put in it as unrelated columns would."""
    is_beyond: bool = False
    """Whether the test that it passed was against the correlations."""

    @property
    def is_expected(self) -> bool:
        return self.evidence.standing == "expected"

    def finding(self, n_rows: int) -> Finding:
        """Describe it, against the baseline of its test, in a table of `n_rows`."""
        lift = self.lift if self.is_beyond else None
        return finding_of_box(self.rule, self.rows, self.counts, n_rows, self.evidence, lift=lift)


class BoxTests:
    """The tests of one search's rules. Their p-values are corrected for `n_tests`."""

    def __init__(self, search: BoxSearch, significance: float, n_tests: int) -> None:
        self._search = search
        self._inputs = search.inputs
        self._sampling = search.sampling
        self._values = search.values
        self._significance = significance
        self._n_tests = n_tests
        self._lift = cache(self._lift_under_the_copula)

    def against_independence(self, rule: Rule) -> ConfirmedBox | None:
        """Return the box of a rule, if it is denser than unrelated columns would make it."""
        held_out = self._counts(rule, self._search.is_held_out)
        box = self._box(rule, held_out, held_out.p_value)
        return box if box and box.counts.ratio >= LEAST_RATIO else None

    def against_the_copula(self, rule: Rule) -> ConfirmedBox | None:
        """Return the box of a rule, if it is denser than the correlations would make it."""
        copula = self._fit(rule, self._search.is_held_out)
        if copula is None:
            return None
        held_out = self._counts(rule, self._search.is_held_out)
        box = self._box(rule, held_out, copula.p_value)
        if box is None or held_out.ratio <= copula.lift:
            return None
        lift = self._lift(rule)
        if box.counts.ratio < ALLOWANCE * lift:
            return None
        evidence = replace(box.evidence, verdict=verdicts.BEYOND)
        return replace(box, evidence=evidence, lift=lift, is_beyond=True)

    def marked_if_expected(self, box: ConfirmedBox) -> ConfirmedBox:
        """Judge a box that passed against unrelated columns by its columns' correlations too."""
        rule = box.rule
        box = replace(box, lift=self._lift(rule))
        if formula := self._formula_in(rule):
            verdict = f"It is expected, since {formula}, though it is not chance"
        elif box.lift - 1 < _LEAST_SHARE_EXPLAINED * (box.counts.ratio - 1):
            return box
        elif beyond := self.against_the_copula(rule):
            return beyond
        else:
            verdict = verdicts.EXPECTED
        return replace(box, evidence=box.evidence.as_expected(verdict))

    def confirmed_if_apart(self, box: ConfirmedBox) -> ConfirmedBox:
        """Take the mark off an expected box, if a valley in its own columns sets its rows apart."""
        if not box.is_expected:
            return box
        rows = np.flatnonzero(known_rows(box.rule.terms, self._values, self._inputs.used))
        rows = rows[:: len(rows) // _ROWS_FOR_THE_COPULA + 1]
        sources = [term.source for term in box.rule.terms if isinstance(term.source, Quantity)]
        columns = [self._values[source][rows] for source in sources]
        sampling = self._sampling.take(rows)
        is_inside = np.isin(rows, box.rows)
        for group in separate_groups(columns, sampling, self._significance, self._n_tests):
            if is_inside.sum() >= group.fewest_rows and is_part(group.is_member[is_inside].mean()):
                evidence = replace(box.evidence, standing="confirmed", verdict=verdicts.APART)
                return replace(box, evidence=evidence)
        return box

    def _counts(self, rule: Rule, among: Mask) -> BoxCounts:
        return BoxCounts.of(rule.terms, self._values, among, self._sampling)

    def _box(self, rule: Rule, held_out: BoxCounts, p_value: float) -> ConfirmedBox | None:
        evidence = evidence_of(bonferroni(p_value, self._n_tests), self._significance)
        if not evidence.has_passed:
            return None
        used = self._inputs.used
        rows = np.flatnonzero(rule.covers(self._inputs.table) & used)
        return ConfirmedBox(rule, rows, self._counts(rule, used), held_out, evidence)

    def _lift_under_the_copula(self, rule: Rule) -> float:
        if sum(_has_an_order(term.source) for term in rule.terms) < 2:
            return 1
        copula = self._fit(rule, self._inputs.used)
        return max(copula.lift, 1e-3) if copula else 1

    def _fit(self, rule: Rule, among: Mask) -> BoxUnderCopula | None:
        """Fit the copula of a rule's columns to a sample of some rows, unless a term is empty."""
        rows = np.flatnonzero(known_rows(rule.terms, self._values, among))
        rows = rows[:: len(rows) // _ROWS_FOR_THE_COPULA + 1]
        values = [self._values[term.source][rows] for term in rule.terms]
        meets = np.array([term.covers(own) for term, own in zip(rule.terms, values, strict=True)])
        if not meets.any(axis=1).all():
            return None
        ordered: list[Floats | None] = [
            own.astype(float) if _has_an_order(term.source) else None
            for term, own in zip(rule.terms, values, strict=True)
        ]
        return BoxUnderCopula.fit(meets, ordered, self._sampling.take(rows))

    def _formula_in(self, rule: Rule) -> str:
        """Say that one of a rule's columns was computed with another, if one was."""
        table = self._inputs.table
        for name, parts in self._search.derived.items():
            family = [name, *sorted(parts)]
            if len({*family} & {*rule.columns}) > 1 and name in rule.columns:
                own, *others = (table[member].title for member in family)
                return f"{own} follows from {phrases.listed(others, 4)}"
        return ""


def confirmed_boxes(
    search: BoxSearch,
    rules: Sequence[Rule],
    rules_beyond: Sequence[Rule] | None,
    significance: float,
    progress: Progress,
    *,
    seeks_valleys: bool = True,
) -> list[ConfirmedBox]:
    """Test the rules of both searches, and return the boxes that pass, the expected ones last.

    With None for `rules_beyond`, unrelated columns are the only baseline.
    """
    tests = BoxTests(search, significance, len(rules) + len(rules_beyond or ()))
    found = list[ConfirmedBox]()

    def mask_of(box: ConfirmedBox) -> Mask:
        mask = np.zeros_like(search.is_held_out)
        mask[box.rows] = True
        return mask

    def add_if_new(box: ConfirmedBox, earlier: list[ConfirmedBox]) -> None:
        if is_new(mask_of(box), list(map(mask_of, earlier))):
            found.append(box)

    for n_done, rule in enumerate(rules):
        progress.report(n_done / len(rules), "Testing on the held-out rows")
        if box := tests.against_independence(rule):
            box = box if rules_beyond is None else tests.marked_if_expected(box)
            box = tests.confirmed_if_apart(box) if seeks_valleys else box
            add_if_new(box, [old for old in found if {*old.rule.columns} >= {*rule.columns}])
    for rule in rules_beyond or ():
        progress.check()
        if box := tests.against_the_copula(rule):
            add_if_new(box, [old for old in found if not old.is_expected])
    return sorted(found, key=lambda box: box.is_expected)


def _has_an_order(source: Source) -> bool:
    """Say whether a column can be correlated with another. Names, such as species, cannot."""
    if isinstance(source, Quantity) or source.is_ordered:
        return True
    return {level.lower() for level in source.levels} in _YES_OR_NO
