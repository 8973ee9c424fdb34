import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def sum_neighbours(rows: _Floats, count: int) -> tuple[_Floats, _Floats]: ...
