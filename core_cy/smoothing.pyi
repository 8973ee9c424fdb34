import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def bin_linearly(
    scores: _Floats, rows: _Floats, low: float, high: float, sums: _Floats
) -> None: ...
def convolve(sums: _Floats, weights: _Floats, blurred: _Floats) -> None: ...
def interpolate(
    scores: _Floats, curve: _Floats, low: float, high: float, values: _Floats
) -> None: ...
