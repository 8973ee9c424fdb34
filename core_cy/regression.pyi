import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

class BinnedRows:
    def __init__(self, n_steps: int, n_columns: int, low: float, high: float) -> None: ...
    def add(self, scores: _Floats, rows: _Floats) -> None: ...
    def averages(self, bandwidth: float, n_steps: int) -> _Floats: ...
    def leave_one_out_errors(
        self,
        scores: _Floats,
        rows: _Floats,
        copies: _Floats,
        axis: _Floats,
        bandwidths: _Floats,
        grid_sizes: NDArray[np.intp],
    ) -> _Floats: ...

def interpolate(
    scores: _Floats, curve: _Floats, low: float, high: float, values: _Floats
) -> None: ...
def subtract_component(
    scores: _Floats, axis: _Floats, curve: _Floats, low: float, high: float, rows: _Floats
) -> None: ...
