"""The columns that make a row unusual, found by hiding them one at a time."""

from dataclasses import dataclass

import numpy as np

from outcrop.statistics.unusual.encoding import CategoryEncoder, owners_of_features
from outcrop.statistics.unusual.scoring import Scorer
from outcrop.table.arrays import Floats, Integers

_MOST_REASONS = 4
# As shares of the row's distance beyond the usual one.
_SHARE_LEFT_UNEXPLAINED = 1 / 3
_LEAST_SHARE_EXPLAINED = 0.06
# An extreme value is both far out and rare: in a heavy tail, many are far out.
_EXTREME_Z_SCORE = 3
_EXTREME_SHARE = 0.01
_RARE_LEVEL_WEIGHT = np.sqrt(1 + 2 * np.log(10))  # of a level a tenth as common as a typical one
_FEW_ROWS = 3
_LEAST_PAIR_DISTANCE = 0.5
_PAIR_OVER_SINGLE = 2


@dataclass(frozen=True, kw_only=True)
class Reason:
    """One column that is responsible for a row's score."""

    column: int
    is_extreme: bool
    """Whether the value is unusual by itself, and not only beside the row's other values."""
    is_high: bool
    """Whether a number is above the median if it is extreme, or else above the similar rows."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Explanation:
    """Why one row scores as it does."""

    reasons: list[Reason]
    """The most telling first. There is none if the row is the same as its neighbours."""
    similar: Integers
    """The reference rows that are nearest in its other columns. There are none without those."""
    partner: int | None
    """The other column beside which the first reason leaves the row most isolated."""
    is_told_by_partner: bool
    """Whether those two columns alone show that its values do not go together."""

    @property
    def n_extreme(self) -> int:
        return sum(reason.is_extreme for reason in self.reasons)


def explain(scorer: Scorer, features: Floats) -> Explanation:
    """Explain the score of one row, given its features, (n_features,).

    The column that adds most to its distance is hidden, and its neighbours are found again, until
    it is nearly ordinary or the next column makes little difference.
    """
    owners = owners_of_features(scorer.encoders)
    reference = scorer.reference
    shown = features
    found = reference.nearest(shown[None])
    whole = left = float(found.distances.mean()) - scorer.usual_distance
    columns: list[int] = []
    while found.oddest[0] >= 0 and len(columns) < _MOST_REASONS:
        column = int(owners[found.oddest[0]])
        fewer = np.where(owners == column, np.nan, shown)
        without = reference.nearest(fewer[None])
        rest = float(without.distances.mean()) - scorer.usual_distance
        if columns and left - rest < _LEAST_SHARE_EXPLAINED * whole:
            break
        columns.append(column)
        shown = fewer
        found = without
        left = rest
        if left <= _SHARE_LEFT_UNEXPLAINED * whole:
            break
    similar = found.places[0, : 0 if np.isnan(shown).all() else None]
    reasons = [_reason(scorer, features, owners, column, similar) for column in columns]
    reasons.sort(key=lambda reason: not reason.is_extreme)
    if not reasons:
        return Explanation(reasons=[], similar=similar, partner=None, is_told_by_partner=False)
    partner, is_told = _partner(scorer, features, owners, reasons[0].column)
    return Explanation(
        reasons=reasons, similar=similar, partner=partner, is_told_by_partner=is_told
    )


def _reason(
    scorer: Scorer, features: Floats, owners: Integers, column: int, similar: Integers
) -> Reason:
    own = np.flatnonzero(owners == column)
    feature = own[abs(features[own]).argmax()]
    value = features[feature]
    if isinstance(scorer.encoders[column], CategoryEncoder):
        return Reason(column=column, is_extreme=bool(value >= _RARE_LEVEL_WEIGHT), is_high=False)
    others = scorer.reference.features[:, feature]
    n_as_far = np.count_nonzero(np.sign(value) * others >= abs(value))
    is_rare = n_as_far <= max(_EXTREME_SHARE * len(others), _FEW_ROWS)
    is_extreme = bool(abs(value) >= _EXTREME_Z_SCORE and is_rare)
    usual = 0 if is_extreme or not len(similar) else np.median(others[similar])
    return Reason(column=column, is_extreme=is_extreme, is_high=bool(value > usual))


def _partner(
    scorer: Scorer, features: Floats, owners: Integers, column: int
) -> tuple[int | None, bool]:
    """Find the column that most adds to the row's isolation in a plot against `column`."""
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    squares = np.add.reduceat((scorer.reference.features - features) ** 2, starts, axis=1).T
    count = scorer.reference.n_neighbours

    def isolation(squared: Floats) -> Floats:
        return np.asarray(np.sqrt(np.partition(squared, count)[:, : count + 1]).mean(axis=1))

    paired = isolation(squares + squares[column])
    alone = isolation(squares)
    alone = np.maximum(alone, alone[column])
    gains = paired - alone
    gains[column] = np.nan
    if np.isnan(gains).all():
        return None, False
    best = int(np.nanargmax(gains))
    if np.count_nonzero(~np.isnan(gains)) == 1:
        return best, True
    return best, bool(paired[best] > max(_LEAST_PAIR_DISTANCE, _PAIR_OVER_SINGLE * alone[best]))
