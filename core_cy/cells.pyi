import numpy as np
from numpy.typing import NDArray

class Tokenizer:
    has_rows_of_several_lines: bool
    def __init__(self, text: bytes, separator: int, quote: int) -> None: ...
    def measure_rows(
        self, start: int, stop: int
    ) -> tuple[NDArray[np.int64], NDArray[np.int32], int]: ...
    def parse(
        self,
        starts: NDArray[np.int64],
        ends: NDArray[np.int64],
        is_text: NDArray[np.uint8],
        point: int,
        numbers: NDArray[np.float64],
    ) -> tuple[bytes, bytes, NDArray[np.int64]]: ...
