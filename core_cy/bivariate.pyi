import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def cell_probabilities(down: _Floats, across: _Floats, rho: _Floats) -> _Floats: ...
