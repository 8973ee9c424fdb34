import numpy as np
from numpy.typing import NDArray

from core_cy.agglomeration import BlockScorer
from core_cy.estimators import Estimator

_Floats = NDArray[np.float64]

LEAST_COVARIANT_WEIGHT: float
LEAST_WEIGHT: float
LARGEST_WITHOUT_FACTORS: int

def single_marginal(
    weight: float, mean: float, variance: float, low: float, high: float, floor: float
) -> float: ...
def independent_marginal(
    known: _Floats,
    means: _Floats,
    variances: _Floats,
    floors: _Floats,
    lows: _Floats,
    highs: _Floats,
) -> float: ...

class GaussianBlocks(BlockScorer):
    n_scored: int
    n_entries_scored: int
    def __init__(
        self,
        weights: _Floats,
        means: _Floats,
        covariances: _Floats,
        lows: _Floats,
        highs: _Floats,
        log_steps: _Floats,
        step_slopes: _Floats,
        observed: tuple[_Floats, _Floats, _Floats] | None = None,
        step_starts: _Floats | None = None,
        has_factors: bool = ...,
    ) -> None: ...
    def marginals(self, packed: NDArray[np.int32], scores: _Floats) -> None: ...
    def shared_marginals(
        self, classes: tuple[int, ...], blocks: list[tuple[int, ...]]
    ) -> list[float]: ...

class BlockEstimator(Estimator):
    def __init__(
        self,
        blocks: GaussianBlocks,
        packed: NDArray[np.int32],
        means: _Floats,
        precision_cholesky: _Floats,
    ) -> None: ...
