"""A finding for each subgroup: its rule, the outcome in it, and its test."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outcrop import phrases
from outcrop.analyses.subgroups.discovery import Subgroup
from outcrop.analyses.subgroups.estimates import Estimate, Estimator
from outcrop.analyses.subgroups.model import LABEL_COLUMN, SubgroupsModel
from outcrop.analyses.subgroups.study import Study
from outcrop.results.effect import Effect
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.results.selectors import ModelLabel
from outcrop.sampling.structure import FEW_SUBJECTS
from outcrop.sampling.wording import counted_subjects, plural_of_subjects
from outcrop.statistics.inference import evidence_of
from outcrop.table import Column
from outcrop.table.arrays import Integers, Mask
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_answer, brief_title, first_that_fits

_WORDS_OF_A_RULE = (12, 7, 0)
_NOTABLE_OPTIMISM = 0.1  # as a share of the interval's width


@dataclass(frozen=True, eq=False, kw_only=True)
class Reporter:
    """Holds what was found, and words it."""

    study: Study
    subgroups: list[Subgroup]
    estimates: list[Estimate]
    estimator: Estimator
    table_rows: Integers
    """The position in the table of each row in use."""
    significance: float

    @cached_property
    def is_in_none(self) -> Mask:
        """Marks the rows in use that are in no subgroup."""
        return self.subgroups[-1].is_rest

    @property
    def measure(self) -> str:
        """What is estimated: a `rate`, a `risk` or a `mean`."""
        return {"yes/no": "rate", "time to event": "risk"}.get(self.study.outcome.kind, "mean")

    @property
    def subject(self) -> str:
        """What is high or low, such as `rate of relapse` or `mean of cholesterol`."""
        return f"{self.measure} of {self.study.outcome.title}"

    @property
    def factor(self) -> int:
        """What turns an estimate into the number in a table or on an axis: a percentage."""
        return 1 if self.measure == "mean" else 100

    def by_when(self, estimator: Estimator) -> str:
        """Return words such as ` by 5 years` for a risk, and else none."""
        outcome = self.study.outcome
        return "" if outcome.times is None else f" by {outcome.time_in_words(estimator.time)}"

    def overlapped_by(self, index: int) -> list[int]:
        """List the earlier subgroups that took rows which fit this one's rule."""
        fits = self.study.covered_by(*self.subgroups[index].rule.terms)
        return [own for own in range(index) if (self.subgroups[own].is_member & fits).any()]

    def is_unusual(self, index: int) -> bool:
        """Say whether a subgroup is high or low among all the rows, and not just among the rest."""
        subgroup = self.subgroups[index]
        return not index or self.study.is_unusual(np.flatnonzero(subgroup.is_member), subgroup.sign)

    def condition(self, index: int) -> str:
        """Word what puts a row in a subgroup: its rule, and not being in an earlier one."""
        rule = str(self.subgroups[index].rule)
        earlier = self.overlapped_by(index)
        return f"{rule}, outside {_numbered(earlier)}" if earlier else rule

    def findings(self) -> list[Finding]:
        """Describe each subgroup."""
        return list(map(self._finding, range(len(self.subgroups))))

    def _finding(self, index: int) -> Finding:
        subgroup = self.subgroups[index]
        rules = tuple(own.rule for own in self.subgroups[: index + 1])
        selector = ModelLabel(SubgroupsModel(rules), LABEL_COLUMN, index + 1)
        return Finding(
            kind="subgroup",
            headline=self._headline(index),
            statement=self._statement(index),
            rows=self.table_rows[subgroup.is_member],
            columns=subgroup.rule.columns,
            effect=self.estimates[index].effect,
            evidence=self._evidence(subgroup),
            cautions=self._cautions(subgroup),
            selector=selector if self.overlapped_by(index) else subgroup.rule,
        )

    def _headline(self, index: int) -> str:
        rule = self.subgroups[index].rule
        openings = self._openings(index)
        wordings = [
            f"{opening} where {rule.briefly(most_words)}"
            for most_words in _WORDS_OF_A_RULE
            for opening in openings
        ]
        return first_that_fits(
            *wordings, f"{openings[-1]}, by {rule.terms[0].source.title(is_brief=True)}"
        )

    def _openings(self, index: int) -> list[str]:
        """Say ever more briefly what is high or low. Ordered answers are told by their words."""
        outcome = self.study.outcome
        is_high = self.subgroups[index].sign > 0
        level = "high" if is_high else "low"
        if not self.is_unusual(index):
            level += "er"
        if outcome.kind != "number":
            claims = [f"{level} {self.subject}", f"{level} {self.measure}"]
        elif outcome.column.is_ordered:
            first, last = ends_of(outcome.column)
            claims = [f"nearer “{brief_answer(last if is_high else first)}”"]
        else:
            claims = [f"{level} {brief_title(outcome.column)}", f"{level} mean"]
        if self.overlapped_by(index) or not self.is_unusual(index):
            return [f"Of the rest, {claim}" for claim in claims]
        return list(map(phrases.capitalised, claims))

    def _statement(self, index: int) -> str:
        subgroup = self.subgroups[index]
        estimate = self.estimates[index]
        effect = estimate.effect
        rows = phrases.counted(int(np.count_nonzero(subgroup.is_member)), "row")
        opening = f"Outside {subgroups_before(index)}, in" if index else "In"
        text = (
            f"{opening} the {rows} with {subgroup.rule}, the {self.subject}"
            f"{self.by_when(estimate.estimator)} is {self.format_estimate(effect)}, against "
            f"{self._value(estimate.rest.value, effect)} in the rest."
        )
        low, high = effect.interval
        is_notable = abs(estimate.corrected - effect.value) > _NOTABLE_OPTIMISM * (high - low)
        if is_notable and effect.format(estimate.corrected) != effect.format(effect.value):
            text += (
                " The rule was chosen to look its best here, so expect nearer "
                f"{self._value(estimate.corrected, effect)} in new rows."
            )
        return text

    def format_estimate(self, effect: Effect) -> str:
        """Write an estimate with its unit and its interval, and no other words."""
        return str(replace(effect, wording=self.estimator.unit_wording))

    def _value(self, value: float, like: Effect) -> str:
        return self.estimator.unit_wording.replace("{}", like.format(value), 1)

    def _evidence(self, subgroup: Subgroup) -> Evidence:
        evidence = evidence_of(
            subgroup.p_value,
            self.significance,
            if_confirmed="It is more than chance, allowing for every rule that was tried",
            otherwise="It could be chance, since so many rules were tried",
        )
        sampling = self.study.sampling
        if evidence.has_passed or sampling.subjects is None or sampling.n_subjects >= FEW_SUBJECTS:
            return evidence
        verdict = f"There are too few {plural_of_subjects(sampling)} to tell it from chance"
        return Evidence(standing="too few", verdict=verdict)

    def _cautions(self, subgroup: Subgroup) -> list[str]:
        sampling = self.study.sampling
        cautions = []
        if (count := sampling.count_subjects(subgroup.is_member)) == 1:
            cautions.append(
                f"All its rows are of {counted_subjects(count, sampling)}, so its interval spans "
                "every possible value."
            )
        for term in subgroup.rule.terms:
            if str(term).endswith(" missing"):
                cautions.append(
                    f"Whether {term.source.title()} was recorded may follow from the outcome, and "
                    "not lead to it."
                )
        return cautions


def ends_of(column: Column) -> tuple[str, str]:
    """Return the words for the first and the last of some ordered answers."""
    meaning = Measurement.of(column)
    return meaning.words_for(column.levels[0]), meaning.words_for(column.levels[-1])


def subgroups_before(index: int) -> str:
    """Name all the earlier subgroups, such as `subgroups 1 to 3`."""
    return f"subgroups 1 to {index}" if index > 2 else _numbered(list(range(index)))


def _numbered(indices: list[int]) -> str:
    """Name subgroups by their positions, such as `subgroups 1 and 2`."""
    numbers = phrases.listed([str(index + 1) for index in indices], most=20)
    return f"subgroup{'s' if len(indices) > 1 else ''} {numbers}"
