import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Bytes = NDArray[np.uint8]

MAX_BINS: int

def best_windows(
    bins: _Bytes, windows: NDArray[np.int32], widths: _Floats, first: int
) -> tuple[_Floats, NDArray[np.int32]]: ...
def hill_climb(
    bins_by_row: _Bytes,
    shares: _Floats,
    is_ordered: _Bytes,
    terms: NDArray[np.uint32],
    charge: float,
    most_terms: int,
) -> float: ...
