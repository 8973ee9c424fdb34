import numpy as np
from numpy.typing import NDArray

_Integers = NDArray[np.int32]

N_LANES: int

def least_spans(
    zones: _Integers, shuffles: _Integers, counts: _Integers, edges: _Integers | None = None
) -> _Integers: ...
def spans_by_zone(
    zones: _Integers, ranks: _Integers, counts: _Integers, edges: _Integers | None = None
) -> _Integers: ...
def choose_centres(
    candidates: _Integers, neighbours: _Integers, is_covered: NDArray[np.uint8]
) -> _Integers: ...
def empty_lanes(n: int) -> _Integers: ...
