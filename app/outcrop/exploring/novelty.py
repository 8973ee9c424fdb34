"""How much of a candidate the findings above it leave unexplained."""

from copy import copy

import numpy as np

from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.topics import Topics
from outcrop.table.arrays import Floats

_MOST_ROWS = 10_000
_SCORING_CYCLES = 5
_LEAST_NOVELTY = 0.1  # so that what is wholly explained still has an order
_NOVELTY_WITHIN_A_TOPIC = 0.3
_LEAST_NEW_DIRECTION = 0.1  # of a unit vector


class Explained:
    """What the findings so far say of the rows: their groups, and their relations' common factors.

    Each is a centred vector of unit length over a sample of the rows. A copy goes on independently.
    """

    def __init__(self, data: CleanedData) -> None:
        self._data = data
        self._topics = Topics(data.table)
        self._places = slice(None, None, len(data.sample) // _MOST_ROWS + 1)
        self._rows = data.sample[self._places]
        self._groups = np.empty((0, len(self._rows)))
        self._basis = np.empty((0, len(self._rows)))
        self._vectors: dict[Candidate, Floats] = {}

    def with_nothing_known(self) -> "Explained":
        """Return one for the same rows, to which no finding has been added."""
        blank = copy(self)
        blank._groups = blank._basis = self._basis[:0]
        return blank

    def add(self, candidate: Candidate) -> None:
        """Take a candidate as known."""
        vectors = self._vectors_of(candidate)
        if candidate.is_a_group:
            self._groups = np.vstack([self._groups, vectors])
        factor = self._residuals(_unit(np.sign(vectors @ vectors[0]) @ vectors))
        if (length := np.linalg.norm(factor)) > _LEAST_NEW_DIRECTION:
            self._basis = np.vstack([self._basis, factor / length])

    def novelty_of(self, candidate: Candidate) -> float:
        """Return `share_new`, lowered for a link between two columns of one topic."""
        share = self.share_new(candidate)
        return share * _NOVELTY_WITHIN_A_TOPIC if self.is_of_one_topic(candidate) else share

    def share_new(self, candidate: Candidate) -> float:
        """Return the share of a candidate that is new, up to 1.

        For a group, that is the variance of its indicator that no earlier group shares. For a
        relation, it is the share of its covariance that is left when all that is known is held.
        """
        vectors = self._vectors_of(candidate)
        if candidate.is_a_group:
            share = 1 - (self._groups @ vectors[0]).max(initial=0) ** 2
        else:
            second = min(len(vectors) - 1, 1)
            one, other = self._residuals(vectors[[0, second]])
            overall = vectors[0] @ vectors[second]
            share = one @ other / overall if overall else 1
        return float(np.clip(share, _LEAST_NOVELTY, 1))

    def is_of_one_topic(self, candidate: Candidate) -> bool:
        """Say whether a candidate links columns that its owner would expect to be related."""
        is_a_link = candidate.is_a_relation or candidate.kind == "region"
        pair = candidate.columns[:2]
        return is_a_link and len(pair) == 2 and self._topics.are_shared(*pair)

    def _residuals(self, vectors: Floats) -> Floats:
        return np.asarray(vectors - vectors @ self._basis.T @ self._basis)

    def _vectors_of(self, candidate: Candidate) -> Floats:
        """Return a group's indicator, or a score for each column of a relation."""
        if candidate not in self._vectors:
            if candidate.is_a_group:
                vectors = [_unit(np.isin(self._rows, candidate.rows).astype(float))]
            else:
                vectors = self._scores(candidate.columns)
            self._vectors[candidate] = np.array(vectors)
        return self._vectors[candidate]

    def _scores(self, names: list[str]) -> list[Floats]:
        """Score ordered columns by their ranks, and labels by reciprocal averaging."""
        data = self._data
        names = [name for name in names if name in data.roles]
        codes = {
            k: data.categorical[name].values[self._rows]
            for k, name in enumerate(names)
            if name not in data.ranks
        }
        scores = [
            _unit(1.0 * codes[k] if k in codes else data.ranks[name][self._places])
            for k, name in enumerate(names)
        ]
        for _ in range(_SCORING_CYCLES):
            for k, own in codes.items():
                means = np.bincount(own + 1, scores[k - 1]) / np.bincount(own + 1).clip(1)
                scores[k] = _unit(np.where(own < 0, np.nan, means[own + 1]))
        return scores


def _unit(values: Floats) -> Floats:
    """Centre a vector and give it unit length. A missing value becomes the mean."""
    known = values[~np.isnan(values)]
    centred = np.nan_to_num(values - known.mean()) if len(known) else np.zeros(len(values))
    return np.asarray(centred / (np.linalg.norm(centred) or 1))
