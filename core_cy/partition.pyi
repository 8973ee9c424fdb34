import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]

MAX_COLUMNS: int
MAX_CUTS: int

class SortedRows:
    def __init__(self, values: _Floats, order: NDArray[np.int32]) -> None: ...
    @property
    def rows(self) -> NDArray[np.int32]: ...
    def extents(self, start: _Integers, stop: _Integers) -> tuple[_Floats, _Floats]: ...
    def divide(
        self, start: _Integers, stop: _Integers, lower: _Floats, upper: _Floats, cuts: _Floats
    ) -> tuple[_Integers, _Integers, _Floats, _Floats]: ...
