import numpy as np
from numpy.typing import NDArray

def count_points(
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    left: float,
    right: float,
    bottom: float,
    top: float,
    counts: NDArray[np.uint32],
) -> None: ...
def paint_points(
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    left: float,
    right: float,
    bottom: float,
    top: float,
    codes: NDArray[np.int32],
    palette: NDArray[np.uint32],
    reach: int,
    image: NDArray[np.uint32],
) -> None: ...
def fill_boxes(
    boxes: NDArray[np.int32], colours: NDArray[np.uint32], image: NDArray[np.uint32]
) -> None: ...
