import numpy as np
from numpy.typing import NDArray

from core_cy.partition import SortedRows

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]

class GridSearch:
    def best_cuts(
        self, start: _Integers, stop: _Integers, lower: _Floats, upper: _Floats
    ) -> _Floats: ...

class ExactTailSearch(GridSearch):
    def __init__(self, rows: SortedRows, significance: float) -> None: ...

class ResidualSearch(GridSearch):
    def __init__(self, rows: SortedRows, critical_residual: float) -> None: ...
