"""The weight variable in the header of an SPSS system file, which pyreadstat does not handle.

The header gives it by the number of its record, from 1, or has 0. A string has a record for every
eight bytes, so a numeric variable is found by counting only the numeric records.
"""

import struct
from collections.abc import Iterator
from mmap import mmap

_WEIGHT_INDEX_OFFSET = 76
_LAYOUT_CODE_OFFSET = 64
_HEADER_BYTES = 176
_VARIABLE_RECORD_BYTES = 32
_VARIABLE_RECORD_TYPE = 2


def weight_index_of(data: bytes | mmap) -> int:
    """Return the number of the weight variable's record."""
    return int(struct.unpack_from(f"{_byte_order(data)}i", data, _WEIGHT_INDEX_OFFSET)[0])


def set_weight_index(data: mmap, index: int) -> None:
    """Write the number of the weight variable's record into a file's bytes."""
    struct.pack_into(f"{_byte_order(data)}i", data, _WEIGHT_INDEX_OFFSET, index)


def numeric_records(data: bytes | mmap) -> Iterator[int]:
    """Yield the number of each numeric variable's record."""
    order = _byte_order(data)
    offset = _HEADER_BYTES
    number = 0
    while offset + _VARIABLE_RECORD_BYTES + 4 <= len(data):
        record_type, width, has_label, n_missing = struct.unpack_from(f"{order}4i", data, offset)
        if record_type != _VARIABLE_RECORD_TYPE:
            return
        number += 1
        if width == 0:
            yield number
        offset += _VARIABLE_RECORD_BYTES
        if has_label:
            [label_bytes] = struct.unpack_from(f"{order}I", data, offset)
            offset += 4 + 4 * -(-label_bytes // 4)
        offset += 8 * abs(n_missing)


def _byte_order(data: bytes | mmap) -> str:
    return "<" if data[_LAYOUT_CODE_OFFSET] else ">"
