"""The Bayes factor for a valley between two classes, against a density that runs level.

Unlike a test, it also says when the rows speak for there being no valley, as between two slices of
one ring.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from outcrop.analyses.classes.joining.layout import ClassLayout
from outcrop.statistics.discriminant import Discriminant
from outcrop.table.arrays import Floats

# The prior on a valley: its width as a share of the way between the centres, and its density as a
# share of that at the sparser centre. Each is equally likely, and so is each place.
_WIDTHS = np.array([0.4, 0.2, 0.1, 0.05])
_DEPTHS = np.array([0.03, 0.2, 0.4, 0.6])
_PLACES = np.linspace(0, 1, 16)
_CENTRES = np.array([0, 1])
_HALF_WIDTHS_AT_A_CENTRE = 0.05, 0.3
_EMPIRICAL_BAYES_CYCLES = 30


@dataclass(frozen=True)
class Border:
    """The evidence on what lies between two classes."""

    log_bayes_factor: float
    """Positive for a valley."""
    has_categories: bool
    """Whether categories tell the two apart. Rows then lie in heaps, and form no shape."""


def border_between(layout: ClassLayout, a: int, b: int) -> Border:
    """Weigh a valley between two classes against a level density, on the line between them."""
    features = layout.graph.features
    is_first, is_second = layout.labels == a, layout.labels == b
    line = Discriminant(features.values[is_first], features.values[is_second], features.categories)
    positions, is_in_tube = line.positions(features.values)
    # A bend takes the classes' own rows out of the tube just where they meet.
    ascending = np.sort(positions[is_in_tube | is_first | is_second])

    def count(starts: Floats, stops: Floats) -> Floats:
        return np.asarray(np.searchsorted(ascending, stops) - np.searchsorted(ascending, starts))

    half_widths = layout.separation.spreads[[a, b], [b, a]].clip(*_HALF_WIDTHS_AT_A_CENTRE)
    at_centres = count(_CENTRES - half_widths, _CENTRES + half_widths)
    sparser = np.argmin(at_centres / half_widths)
    n_centre, centre_width = at_centres[sparser], 2 * half_widths[sparser]

    # Categories put the rows at a few places on the line, with narrow gaps between them.
    widths = _WIDTHS[: 1 if line.has_categories else None, None]
    first, last = _CENTRES + 0.7 * half_widths * [1, -1]
    starts = first + _PLACES * (last - first - widths)
    n_between = count(starts, starts + widths)
    depths = _DEPTHS[:, None, None]
    thinning = np.log((centre_width + depths * widths) / (centre_width + widths))
    log_ratios = n_between * np.log(depths) - (n_between + n_centre) * thinning
    highest = log_ratios.max()  # SciPy's logsumexp would take as long as all the rest
    return Border(highest + math.log(np.exp(log_ratios - highest).mean()), line.has_categories)


def log_posterior_odds(log_factors: Floats, n_prior_valleys: float) -> Floats:
    """Turn the Bayes factors of a table's borders into odds, by empirical Bayes.

    The share of borders that are valleys is estimated from them all. So an unclear border is taken
    for level among the slices of a ring, and for a valley among a row of separate clouds. The
    estimate starts from one level border and `n_prior_valleys`.
    """
    prior = 0.0
    for _ in range(_EMPIRICAL_BAYES_CYCLES):
        n_valleys = expit(log_factors + prior).sum() + n_prior_valleys
        prior = logit(n_valleys / (len(log_factors) + n_prior_valleys + 1))
    return log_factors + prior
