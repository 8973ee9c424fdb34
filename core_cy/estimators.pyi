import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]

class Estimator:
    def run(self) -> None: ...

class WeightEstimator(Estimator):
    def __init__(self, weights: _Floats, parents: _Integers, log_weights: _Floats) -> None: ...

class TableEstimator(Estimator):
    def __init__(
        self,
        counts: _Floats,
        entries: _Integers,
        term_of_pool: _Integers,
        prior_of_pool: _Floats,
        log_probabilities: _Floats,
    ) -> None: ...

class IndependentEstimator(Estimator):
    def __init__(
        self,
        moments: tuple[_Floats, _Floats, _Floats],
        steps: tuple[_Floats, _Floats, _Floats],
        least_weight: float,
        means: _Floats,
        precision_cholesky: _Floats,
    ) -> None: ...

class CensoredBounds(Estimator):
    def __init__(
        self,
        censored: _Integers,
        lows: _Floats,
        highs: _Floats,
        means: _Floats,
        precision_cholesky: _Floats,
    ) -> None: ...
