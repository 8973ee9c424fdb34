"""From all the candidates to the few that are shown: merged, cleared of repeats, and ordered."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.null_model import NullModel
from outcrop.results.evidence import Standing
from outcrop.sampling.structure import FEW_SUBJECTS
from outcrop.sampling.wording import counted_subjects
from outcrop.table.arrays import Mask

_LEAST_JACCARD = 0.5  # for two candidates to be merged: the rows in both, over those in either
_WEAK_CORRELATION = 0.3  # one dense box can make a correlation this large
_HANDFUL = 1 / 4  # of the subjects; in a study of six samples, a finding may well be of three
_MOST_CONFIRMED = 9
_MOST_EXPECTED = 2
_N_WANTED = 10
_FEWEST_DESCRIPTIONS = 2
_WEIGHTS = {
    "correlation": 0.6,
    "crosstab": 0.7,
    "contrast": 0.7,
    "region": 1.2,
    "map": 0.7,
}
"""A group of rows is more of a surprise than a relation between columns."""
_DISCOUNT_FOR_SAME_KIND = 0.88
_DISCOUNT_FOR_SHARED_COLUMN = 0.85
_GIVEN_BY_CORRELATIONS = "The correlations of its columns would put about as many rows there"


@dataclass(frozen=True)
class Ranking:
    """The candidates that remain, in the order in which they are shown."""

    confirmed: list[Candidate]
    """The discoveries."""
    expected: list[Candidate]
    """Those that passed a test, but that the columns' shapes and correlations give anyway."""
    descriptions: list[Candidate]
    """Those that are shown although they are not confirmed."""
    weaker: list[Candidate]
    """Those that get no card, and appear only in the table of findings."""

    @property
    def shown(self) -> list[Candidate]:
        """The candidates that become findings."""
        return [*self.confirmed, *self.expected, *self.descriptions]

    def count(self, standing: Standing) -> int:
        """Count the candidates of one standing, with or without a card."""
        return sum(own.evidence.standing == standing for own in [*self.shown, *self.weaker])

    def withheld(self, reason: str) -> "Ranking":
        """Return the same cards, with every passed test taken back."""
        shown, weaker = (
            [_withheld(candidate, reason) for candidate in candidates]
            for candidates in (self.shown, self.weaker)
        )
        return Ranking(confirmed=[], expected=[], descriptions=shown, weaker=weaker)


def ranked(candidates: list[Candidate], data: CleanedData) -> Ranking:
    """Merge the candidates, drop those that others explain, and choose the ones to show."""
    candidates = sorted(
        (_unless_of_a_handful(candidate, data) for candidate in candidates),
        key=lambda candidate: (
            not candidate.confirmed,
            candidate.expected,
            candidate.kind != "class",
            -_weight(candidate),
        ),
    )
    classes = [candidate for candidate in candidates if candidate.kind == "class"]
    candidates = _merged(candidates, data.n_rows)
    candidates = _without_repeats(candidates, _discoveries(candidates), data)
    # A class comes back if the box into which it was merged has been dropped.
    returning = [own for own in classes if not own.expected]
    candidates = _merged([*candidates, *returning], data.n_rows)
    confirmed = _diverse_top(_discoveries(candidates), _MOST_CONFIRMED)
    expected = _diverse_top(
        [candidate for candidate in candidates if candidate.expected],
        min(_N_WANTED - len(confirmed), _MOST_EXPECTED),
    )
    room = max(_N_WANTED - len(confirmed) - len(expected), _FEWEST_DESCRIPTIONS)
    unconfirmed = [candidate for candidate in candidates if not candidate.confirmed]
    other_classes = [own for own in unconfirmed if own.kind == "class"]
    if len(other_classes) > room and any(own.kind == "class" for own in confirmed):
        # Which of many classes show a gap is partly luck, so the rest of them are shown too.
        unconfirmed = other_classes
        room = len(other_classes)
    descriptions = _diverse_top(unconfirmed, min(room, _N_WANTED // 2))
    shown = [*confirmed, *expected, *descriptions]
    weaker = [candidate for candidate in candidates if candidate not in shown]
    ranking = Ranking(confirmed, expected, descriptions, weaker)
    return ranking.withheld(data.obstacle) if data.obstacle else ranking


def _discoveries(candidates: list[Candidate]) -> list[Candidate]:
    return [candidate for candidate in candidates if candidate.confirmed and not candidate.expected]


def _withheld(candidate: Candidate, reason: str) -> Candidate:
    return replace(candidate, evidence=candidate.evidence.withheld(reason))


def _unless_of_a_handful(candidate: Candidate, data: CleanedData) -> Candidate:
    """Withhold a candidate whose rows are of a few subjects among many, as it may be just them."""
    sampling = data.sampling
    count = sampling.count_subjects(candidate.rows) if candidate.confirmed else None
    if count is None or count >= FEW_SUBJECTS or count > _HANDFUL * sampling.n_subjects:
        return candidate
    return _withheld(candidate, f"its rows are of only {counted_subjects(count, sampling)}")


def _weight(candidate: Candidate) -> float:
    return candidate.strength * _WEIGHTS.get(candidate.kind, 1)


def _merged(candidates: list[Candidate], n_rows: int) -> list[Candidate]:
    """Merge candidates that have much the same rows into the first of them."""
    kept: list[Candidate] = []
    for candidate in candidates:
        is_in = np.zeros(n_rows, dtype=bool)
        is_in[candidate.rows] = True
        for index, other in enumerate(kept):
            if _may_join(candidate, other) and _have_the_same_rows(candidate, other, is_in):
                kept[index] = _with_methods_of(other, candidate)
                break
        else:
            kept.append(candidate)
    return kept


def _may_join(candidate: Candidate, other: Candidate) -> bool:
    """Only groups of rows merge. A confirmed link joins no box, which may yet prove expected."""
    if candidate.kind == "crosstab" and other.kind != "class":
        return other.kind == "region" and bool(other.selector) and not candidate.confirmed
    return bool(candidate.selector and other.selector)


def _have_the_same_rows(candidate: Candidate, other: Candidate, is_in_candidate: Mask) -> bool:
    """Test the Jaccard index, and also the overlap beyond chance, which large sets need."""
    sizes = (len(candidate.rows), len(other.rows))
    n_shared = np.count_nonzero(is_in_candidate[other.rows])
    by_chance = sizes[0] * sizes[1] / len(is_in_candidate)
    return bool(
        n_shared >= _LEAST_JACCARD * (sum(sizes) - n_shared)
        and n_shared - by_chance >= _LEAST_JACCARD * (min(sizes) - by_chance)
    )


def _without_repeats(
    candidates: list[Candidate], confirmed: list[Candidate], data: CleanedData
) -> list[Candidate]:
    """Drop each candidate that a broader, confirmed one accounts for.

    A box that the correlations explain, and that has no such card to join, is marked as expected.
    """
    classes = [candidate for candidate in confirmed if candidate.kind == "class"]
    relations = [
        candidate
        for candidate in confirmed
        if candidate.kind in ("correlation", "crosstab", "contrast")
    ]
    null_model = NullModel(data, classes)
    surviving = {candidate: candidate for candidate in candidates}
    for candidate in candidates:
        columns = set(candidate.columns)
        broader = [
            other
            for other in relations
            if other is not candidate and other in surviving and _subsumes(other, candidate)
        ]
        if candidate.kind == "contrast":
            broader = [other for other in classes if candidate.columns[0] in other.columns[2:]]
        elif candidate.kind == "region" and not any(other.kind == "crosstab" for other in broader):
            broader = []
            if candidate.expected or null_model.explains(candidate):
                broader = _sharing_two_columns(candidate, [*relations, *classes]) or classes
                evidence = candidate.evidence.as_expected(_GIVEN_BY_CORRELATIONS)
                surviving[candidate] = replace(candidate, evidence=evidence)
        elif candidate.kind == "class" and candidate.expected:
            broader = _sharing_two_columns(candidate, relations)
        elif candidate.kind == "correlation" and null_model.explains(candidate):
            broader = classes
        elif candidate.kind == "correlation" and candidate.strength < _WEAK_CORRELATION:
            broader = [
                other
                for other in confirmed
                if other.kind == "region" and other in surviving and columns <= set(other.columns)
            ]
        if broader:
            first = broader[0]
            if first in surviving and first in relations and columns <= set(first.columns):
                surviving[first] = _with_methods_of(surviving[first], surviving[candidate])
            del surviving[candidate]
    return list(surviving.values())


def _sharing_two_columns(candidate: Candidate, others: list[Candidate]) -> list[Candidate]:
    return [other for other in others if len({*candidate.columns} & {*other.columns}) >= 2]


def _subsumes(relation: Candidate, candidate: Candidate) -> bool:
    """A crosstab subsumes every box in its columns, and a correlation every crosstab or map."""
    kinds = {"crosstab": ("region",), "correlation": ("crosstab", "map")}.get(relation.kind, ())
    return candidate.kind in kinds and set(candidate.columns) <= set(relation.columns)


def _with_methods_of(candidate: Candidate, other: Candidate) -> Candidate:
    """Credit the other's methods, unless their agreement would suggest evidence that they lack."""
    if other.evidence.standing not in ("confirmed", candidate.evidence.standing):
        return candidate
    return replace(candidate, found_by=list(dict.fromkeys([*candidate.found_by, *other.found_by])))


def _diverse_top(candidates: list[Candidate], most: int) -> list[Candidate]:
    """Choose the strongest greedily, with a discount for likeness to those already chosen."""
    remaining = list(candidates)
    chosen = list[Candidate]()

    def discounted_weight(candidate: Candidate) -> float:
        if candidate.kind == "class":
            return _weight(candidate)
        alike = [other for other in chosen if other.kind == candidate.kind]
        n_shared = sum(len(set(other.columns) & set(candidate.columns)) for other in alike)
        return float(
            _weight(candidate)
            * _DISCOUNT_FOR_SAME_KIND ** len(alike)
            * _DISCOUNT_FOR_SHARED_COLUMN**n_shared
        )

    while remaining and len(chosen) < most:
        chosen.append(max(remaining, key=discounted_weight))
        remaining.remove(chosen[-1])
    return chosen
