"""The arrays of a project, end to end in one .npy member for each type of cell."""

import math
import zipfile
import zlib
from collections import defaultdict
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from outcrop.runtime.progress import Progress

Array = NDArray[Any]

_NUMBERS = [
    "bool",
    "int8",
    "int16",
    "int32",
    "int64",
    "uint8",
    "uint16",
    "uint32",
    "uint64",
    "float32",
    "float64",
]
_TYPES = {name: np.dtype(name).newbyteorder("<").str for name in _NUMBERS} | {"dates": "<M8[us]"}
_NAMES = {np.dtype(code): name for name, code in _TYPES.items()}
_BYTES_AT_A_TIME = 1 << 22
_TRIAL_CELLS = 8_192


class ArrayWriter:
    """Gathers arrays, and writes those of each type end to end."""

    def __init__(self) -> None:
        self._arrays: dict[str, list[Array]] = defaultdict(list)
        self._lengths: dict[str, int] = defaultdict(int)

    def add(self, array: Array) -> dict[str, Any]:
        """Take an array, and return the fields by which `ArrayReader.get` will find it."""
        name = _NAMES[array.dtype]
        is_by_column = np.isfortran(array)
        place = {"cells": name, "start": self._lengths[name], "shape": array.shape}
        self._arrays[name].append(array.T if is_by_column else array)
        self._lengths[name] += array.size
        return place | {"order": "F" if is_by_column else "C"}

    def write(self, archive: zipfile.ZipFile, progress: Progress) -> None:
        """Write one member for each type, compressed if that is worth the time."""
        n_bytes = sum(a.nbytes for every in self._arrays.values() for a in every)
        n_done = 0
        for name, arrays in self._arrays.items():
            archive.compression = (
                zipfile.ZIP_DEFLATED if _would_shrink(arrays) else zipfile.ZIP_STORED
            )
            header = {
                "descr": _TYPES[name],
                "fortran_order": False,
                "shape": (self._lengths[name],),
            }
            with archive.open(f"arrays/{name}.npy", "w", force_zip64=True) as member:
                npy.write_array_header_1_0(member, header)
                for array in arrays:
                    content = np.ascontiguousarray(array).reshape(-1).view(np.uint8)
                    for start in range(0, len(content), _BYTES_AT_A_TIME):
                        progress.report(n_done / n_bytes, "Saving")
                        n_done += member.write(content[start : start + _BYTES_AT_A_TIME].data)


def _would_shrink(arrays: list[Array]) -> bool:
    """Try compressing a sample. Measurements hardly shrink, and take twenty times as long."""
    trials = [array.flat[:_TRIAL_CELLS].tobytes() for array in sorted(arrays, key=np.size)[-20:]]
    return sum(len(zlib.compress(trial, 1)) for trial in trials) < sum(map(len, trials)) / 2


class ArrayReader:
    """Gives out the arrays of an archive, reading each type when it is first asked for."""

    def __init__(self, archive: zipfile.ZipFile, progress: Progress) -> None:
        self._archive = archive
        self._progress = progress
        self._pools: dict[str, Array] = {}

    def get(self, cells: str, start: int, shape: list[int], order: Any) -> Array:
        """Return one array, as a view of those of its type."""
        if cells not in self._pools:
            self._pools[cells] = self._read(cells)
        if min(start, *shape, 0) < 0:
            raise ValueError("an array is out of place")
        return self._pools[cells][start : start + math.prod(shape)].reshape(shape, order=order)

    def _read(self, name: str) -> Array:
        info = self._archive.getinfo(f"arrays/{name}.npy")
        with self._archive.open(info) as member:
            npy.read_magic(member)
            (length,), _, dtype = npy.read_array_header_1_0(member)
            if dtype != _TYPES[name] or length * dtype.itemsize != info.file_size - member.tell():
                raise ValueError(f"{info.filename} is not what it says")
            content = np.empty(length * dtype.itemsize, dtype=np.uint8)
            for start in range(0, len(content), _BYTES_AT_A_TIME):
                self._progress.report(start / len(content), "Reading the project")
                content[start : start + _BYTES_AT_A_TIME] = np.frombuffer(
                    member.read(_BYTES_AT_A_TIME), np.uint8
                )
        return content.view(dtype)
