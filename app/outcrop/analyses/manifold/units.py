"""Whether columns that would be standardised are mapped better in their own units.

Ratios under two scalings cannot be compared as they stand: in their own units the widest column is
most of the scatter, and any fit explains that one. So both fits are judged by their *even* ratio,
in which each column's held-out errors count in its own standard deviations.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from outcrop.analyses.manifold.subspace import MOST_DIMENSIONS
from outcrop.statistics.measured_inputs import may_share_a_unit
from outcrop.table import Column
from outcrop.table.arrays import Floats

# Below this range the two scalings hardly differ. Above it the columns are hardly in one unit, and
# distances from the manifold would say nothing of the narrow ones.
_RATIOS_OF_SPREADS = 1.2, 30
_FEWEST_ROWS = 30  # with fewer, either scaling may win by chance
_CLEAR_GAIN = 0.05
_CLEAR_SHARE_OF_ERROR = 0.25
_TIE = 0.01
_SHARE_OF_PCA_ERROR = 0.1  # a curve that leaves no more than this winds, and is followed closely


@dataclass(frozen=True, eq=False)
class ScalingComparison:
    """The even held-out ratios of the first one or two components, under each scaling."""

    standardised: Floats
    in_own_units: Floats
    by_pca: float
    """That of the first principal component of the standardised columns."""

    @property
    def favours_own_units(self) -> bool:
        """Whether own units win clearly, or tie on a winding curve.

        Standardising can press the turns of such a curve together, so a tie there is only luck.
        Any other tie goes to equal spreads, which do not depend on the units.
        """
        gains = self.in_own_units - self.standardised[: len(self.in_own_units)]
        if gains.min() < -_TIE:
            return False
        clear_gain = max(_CLEAR_GAIN, _CLEAR_SHARE_OF_ERROR * (1 - self.standardised[0]))
        winds = 1 - self.in_own_units[0] <= _SHARE_OF_PCA_ERROR * (1 - self.by_pca)
        return bool(gains[0] >= clear_gain or winds)


def are_worth_trying(columns: Sequence[Column], deviations: Floats, n_distinct: int) -> bool:
    """Say whether own units are a candidate, given the (n_columns,) standard deviations."""
    least, most = _RATIOS_OF_SPREADS
    # Errors are known column by column only if no fold is fitted in its principal axes.
    is_narrow = len(columns) <= min(n_distinct // 2, MOST_DIMENSIONS)
    return (
        n_distinct >= _FEWEST_ROWS
        and is_narrow
        and may_share_a_unit(columns)
        and deviations.max() / most <= deviations.min() <= deviations.max() / least
    )
