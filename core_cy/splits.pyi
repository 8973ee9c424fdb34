import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Integers = NDArray[np.int64]
_Piece = tuple[int, int, int, int]

def best_step(totals: _Floats, start: int, stop: int) -> int: ...
def measure_cut(
    totals: _Floats, piece: _Piece, row: int, column: int, differences: _Floats
) -> float: ...
def best_cut(totals: _Floats, piece: _Piece) -> tuple[int, int]: ...
def best_exchange(
    pixels: NDArray[np.float32], rows: _Integers, columns: _Integers, differences: _Floats
) -> tuple[float, NDArray[np.bool_], NDArray[np.bool_]]: ...
def label_pieces(
    spans: _Integers,
    down: _Integers,
    across: _Integers,
    row_places: _Integers,
    labels: NDArray[np.int32],
) -> None: ...
