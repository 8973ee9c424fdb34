import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int32]

FAMILIES: dict[str, int]

def score_extensions(
    bins: NDArray[np.uint8],
    offsets: _Integers,
    summands: _Floats,
    whole: _Floats,
    terms: _Integers,
    rules: _Integers,
    family: int,
    least_rows: float,
) -> tuple[_Floats, _Floats]: ...
def score_sums(inside: _Floats, whole: _Floats, family: int) -> _Floats: ...
