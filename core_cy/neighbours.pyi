from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Places = NDArray[np.int32]

LEAF_SIZE: int
MOST_IN_ORDER: int

class KDTree:
    n_rows: int
    n_leaves: int
    rows: _Places
    def __init__(self, columns: Sequence[_Floats], periods: _Floats | None) -> None: ...
    def divide(self, start: int, stop: int) -> None: ...
    def grow(self, start: int, stop: int) -> None: ...
    def compute_bounds(self) -> None: ...
    def search(
        self,
        queries: _Places,
        prunes: bool,
        places: _Places,
        distances: _Floats,
        guesses: _Floats | None = None,
        tolerance: float = 0,
    ) -> int: ...
    def store(
        self,
        queries: _Places,
        places: _Places,
        distances: _Floats,
        all_rows: _Places,
        all_distances: _Floats,
    ) -> None: ...
