import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]

def find_leaves(
    values: _Floats,
    split_of: _Integers,
    cuts: _Floats,
    first_child: _Integers,
    start: int,
    stop: int,
    leaves: _Integers,
) -> None: ...
