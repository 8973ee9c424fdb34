import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]

def log_binomial_tails(counts: _Integers, n_rows: int, shares: _Floats) -> _Floats: ...
