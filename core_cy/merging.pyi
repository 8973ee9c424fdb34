import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def cheapest_pair(
    distances: _Floats, inverse_masses: _Floats, n: int
) -> tuple[float, int, int]: ...
def cheapest_shared_pair(
    row_distances: _Floats,
    row_inverse_masses: _Floats,
    column_distances: _Floats,
    column_inverse_masses: _Floats,
    changes: _Floats,
    n: int,
) -> tuple[float, int, int]: ...
def reduce_distances(distances: _Floats, gap: _Floats, weight: float) -> None: ...
