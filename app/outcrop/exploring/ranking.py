"""From all the candidates to the few that are shown: merged, cleared of repeats, and ordered."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.null_model import NullModel
from outcrop.table.arrays import Mask

_LEAST_JACCARD = 0.5  # for two candidates to be merged: the rows in both, over those in either
_WEAK_CORRELATION = 0.3  # one dense box can make a correlation this large
_MOST_CONFIRMED = 9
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


@dataclass(frozen=True)
class Ranking:
    """The candidates that remain, in the order in which they are shown."""

    confirmed: list[Candidate]
    descriptions: list[Candidate]
    """Those that are shown although they are not confirmed."""
    weaker: list[Candidate]
    """Those that get no card, and appear only in the table of findings."""

    @property
    def shown(self) -> list[Candidate]:
        """The candidates that become findings."""
        return [*self.confirmed, *self.descriptions]


def ranked(candidates: list[Candidate], data: CleanedData) -> Ranking:
    """Merge the candidates, drop those that others explain, and choose the ones to show."""
    candidates = sorted(
        candidates,
        key=lambda candidate: (
            not candidate.confirmed,
            candidate.kind != "class",
            -_weight(candidate),
        ),
    )
    classes = [candidate for candidate in candidates if candidate.kind == "class"]
    candidates = _merged(candidates, data.n_rows)
    candidates = _without_repeats(candidates, _confirmed(candidates), data)
    # A class comes back if the box into which it was merged has been dropped.
    candidates = _merged([*candidates, *classes], data.n_rows)
    confirmed = _diverse_top(_confirmed(candidates), _MOST_CONFIRMED)
    room = max(_N_WANTED - len(confirmed), _FEWEST_DESCRIPTIONS)
    unconfirmed = [candidate for candidate in candidates if not candidate.confirmed]
    descriptions = _diverse_top(unconfirmed, min(room, _N_WANTED // 2))
    shown = [*confirmed, *descriptions]
    weaker = [candidate for candidate in candidates if candidate not in shown]
    return Ranking(confirmed, descriptions, weaker)


def _confirmed(candidates: list[Candidate]) -> list[Candidate]:
    return [candidate for candidate in candidates if candidate.confirmed]


def _weight(candidate: Candidate) -> float:
    return candidate.strength * _WEIGHTS.get(candidate.kind, 1)


def _merged(candidates: list[Candidate], n_rows: int) -> list[Candidate]:
    """Merge candidates that have much the same rows into the first of them."""
    kept: list[Candidate] = []
    for candidate in candidates:
        is_in = np.zeros(n_rows, dtype=bool)
        is_in[candidate.rows] = True
        for index, other in enumerate(kept):
            are_groups = (
                candidate.selector
                and other.selector
                and not candidate.kind == other.kind == "crosstab"
            )
            if are_groups and _have_the_same_rows(candidate, other, is_in):
                kept[index] = _with_methods_of(other, candidate)
                break
        else:
            kept.append(candidate)
    return kept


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
    """Drop each candidate that a broader, confirmed one accounts for."""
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
            near = [
                other for other in [*relations, *classes] if len(columns & set(other.columns)) >= 2
            ]
            broader = (near or [*classes, *relations]) if null_model.explains(candidate) else []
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


def _subsumes(relation: Candidate, candidate: Candidate) -> bool:
    """A crosstab subsumes every box in its columns, and a correlation every crosstab or map."""
    kinds = {"crosstab": ("region",), "correlation": ("crosstab", "map")}.get(relation.kind, ())
    return candidate.kind in kinds and set(candidate.columns) <= set(relation.columns)


def _with_methods_of(candidate: Candidate, other: Candidate) -> Candidate:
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
