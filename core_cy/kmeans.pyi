import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def reassign(
    points: _Floats,
    centres: _Floats,
    drifts: _Floats,
    start: int,
    stop: int,
    labels: NDArray[np.int32],
    deadlines: _Floats,
    moved: _Floats,
) -> int: ...
