"""Groups of rows that a valley sets apart, along one column or a principal axis of several.

A copula keeps each column's own distribution, so it takes two separate groups for granted. But a
valley is no expected shape, and what lies to one side of it is a discovery.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter, minimum_filter1d

from outcrop.sampling import Sampling
from outcrop.statistics.inference import bonferroni, is_significant
from outcrop.statistics.modes import Margin
from outcrop.table.arrays import Floats, Integers, Mask

_ROWS_SAMPLED = 10_000
_FEWEST_VALUES = 12  # the shape of a rating scale comes from the wording of its answers
_MOST_HEAPED = 0.2  # of the rows; with more, the dips between round numbers would be valleys
_CROWD_SHARES = (0.05, 0.2)  # of the rows: a small clump, and the top of a large group
_MOST_CROWDS = 4  # of each size, in one direction
_MOST_AXES = 2
_LARGEST_GROUP = 0.8  # of the rows; more are the main cloud, and no group in it
_DIP_WINDOW = 0.25  # of the distance between the crowd and the dip
_MOST_GROUND = 0.5
_FEWEST_ROWS_ON_A_SPIKE = 10  # a handful of rows from the ground can all lie within it
_LEAST_IN_THE_GROUP = 0.75  # of a region's rows


@dataclass(frozen=True, eq=False)
class SeparateGroup:
    """The rows around a crowd, as far as a significant dip beside it, or a spike alone."""

    is_member: Mask
    p_value: float
    fewest_rows: int
    """The least size of a region that can be a part of the group."""


def is_part(shares: Floats) -> Mask:
    """Say which regions are part of a group, from the share of their rows that is in it."""
    return np.asarray(shares >= _LEAST_IN_THE_GROUP)


def separate_groups(
    columns: Sequence[Floats], sampling: Sampling, significance: float, n_searches: int = 1
) -> list[SeparateGroup]:
    """Return the groups that stand apart in (n_rows,) finite columns, the clearest first.

    The p-values are corrected for every crowd tried, and for `n_searches` calls like this one.
    """
    sample = np.arange(0, sampling.n_rows, sampling.n_rows // _ROWS_SAMPLED + 1)
    sampled = sampling.take(sample)
    fine = [own / abs(own).max() for own in columns if not _is_coarse(own[sample])]
    smooth = [own for own in fine if not _is_in_a_pile(own[sample]).any()]
    crowds = []
    for values in [*fine, *_principal_axes(smooth, sample)]:
        dithered = _dithered(values[sample])
        margin = Margin(values[sample], dithered, sampled)
        crowds += [(values, margin, *crowd) for crowd in _crowds(np.sort(dithered))]
    groups = []
    for values, margin, centre, half_width in crowds:
        if dip := margin.dip_beside(centre, half_width):
            p_value = bonferroni(dip.p_value, len(crowds) * n_searches)
            if is_significant(p_value, significance):
                reach = abs(dip.position - centre)
                fewest_rows = 1
                if _is_a_spike(values[sample], centre, dip.position):
                    reach = min(reach, half_width)
                    fewest_rows = _FEWEST_ROWS_ON_A_SPIKE
                groups.append(SeparateGroup(abs(values - centre) < reach, p_value, fewest_rows))
    groups = [group for group in groups if group.is_member.mean() <= _LARGEST_GROUP]
    return sorted(groups, key=lambda group: group.p_value)


def _is_a_spike(values: Floats, centre: float, dip: float) -> bool:
    """Say whether most rows between a crowd and its dip are those of the ground that it stands on.

    Only the crowd itself is then a group, and not all that lies on its side of the dip.
    """
    reach = abs(dip - centre)
    n_near = np.count_nonzero(abs(values - centre) < reach)
    n_at_dip = np.count_nonzero(abs(values - dip) < _DIP_WINDOW * reach)
    return bool(n_at_dip / _DIP_WINDOW > _MOST_GROUND * n_near)


def _crowds(ascending: Floats) -> list[tuple[float, float]]:
    """Return the centre and half-width of runs of values that are narrower than all nearby ones."""
    crowds = []
    for share in _CROWD_SHARES:
        size = max(round(share * len(ascending)), _FEWEST_VALUES - 1)
        widths = ascending[size:] - ascending[:-size]
        starts = np.flatnonzero(widths == minimum_filter1d(widths, 2 * size + 1))
        for start in starts[np.argsort(widths[starts])][:_MOST_CROWDS]:
            crowds.append((float(ascending[start] + widths[start] / 2), float(widths[start] / 2)))
    return list(dict.fromkeys(crowds))


def _is_coarse(values: Floats) -> bool:
    """Say whether a column has few values, or is heaped on some between its ends."""
    if len(np.unique(values)) < _FEWEST_VALUES:
        return True
    inner = values[(values > values.min()) & (values < values.max())]
    return bool(_is_in_a_pile(inner).mean() > _MOST_HEAPED)


def _is_in_a_pile(values: Floats) -> Mask:
    """Mark the values that are far commoner than their neighbours, as at a detection limit."""
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    usual = median_filter(counts, 5, mode="mirror")
    return np.asarray(counts > 2 * usual + 4 * np.sqrt(usual))[inverse]


def _principal_axes(columns: Sequence[Floats], sample: Integers) -> list[Floats]:
    """Return every row's scores on the leading principal axes of the standardised columns."""
    if len(columns) < 2:
        return []
    sampled = np.array([column[sample] for column in columns])
    deviations = np.maximum(sampled.std(axis=1), 1e-100)
    scores = (sampled.T - sampled.mean(axis=1)) / deviations
    axes = np.linalg.eigh(scores.T @ scores)[1].T[::-1][:_MOST_AXES]
    return list(axes / deviations @ np.array(columns))


def _dithered(values: Floats) -> Floats:
    """Spread tied values over the stretch that was rounded to them."""
    distinct, inverse = np.unique(values, return_inverse=True)
    ends = np.r_[distinct[0], (distinct[1:] + distinct[:-1]) / 2, distinct[-1]]
    return np.asarray(np.random.default_rng(0).uniform(ends[inverse], ends[inverse + 1]))
