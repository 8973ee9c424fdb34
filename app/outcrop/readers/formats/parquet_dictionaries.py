"""Reads the dictionaries of a Parquet file's string columns, which polars does not give.

pandas keeps the order of a column's categories nowhere else. The metadata is in Thrift's compact
protocol, and its fields are numbered as in parquet.thrift.
"""

import io
import struct
import zlib
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

_FILE_ROW_GROUPS = 4
_ROW_GROUP_COLUMNS = 1
_CHUNK_METADATA = 3
_COLUMN_PATH = 3
_COLUMN_CODEC = 4
_COLUMN_DICTIONARY_OFFSET = 11
_PAGE_SIZE = 2
_PAGE_COMPRESSED_SIZE = 3
_MOST_DICTIONARY_BYTES = 2**22
_FAULTS = (LookupError, ValueError, TypeError, RecursionError, struct.error, zlib.error)


def read_dictionaries(data: bytes, names: Collection[str]) -> dict[str, tuple[str, ...]]:
    """Return the labels in the first dictionary page of each named column, in their order.

    A column is left out if it has no such page, or one that cannot be decompressed here.
    """
    dictionaries = {}
    for column in _first_row_group(data) if names else []:
        with suppress(*_FAULTS):
            name = b".".join(column[_COLUMN_PATH]).decode()
            if name in names:
                dictionaries[name] = _labels(_dictionary_page(data, column))
    return dictionaries


def _first_row_group(data: bytes) -> list[dict[int, Any]]:
    """Return the metadata of each column. The footer's length is just before the last `PAR1`."""
    try:
        [size] = struct.unpack("<I", data[-8:-4])
        footer = _read_struct(io.BytesIO(data[-8 - size : -8]))
        return [chunk[_CHUNK_METADATA] for chunk in footer[_FILE_ROW_GROUPS][0][_ROW_GROUP_COLUMNS]]
    except _FAULTS:
        return []


def _dictionary_page(data: bytes, column: dict[int, Any]) -> bytes:
    stream = io.BytesIO(data)
    stream.seek(column[_COLUMN_DICTIONARY_OFFSET])
    header = _read_struct(stream)
    size = header[_PAGE_SIZE]
    if not 0 < size <= _MOST_DICTIONARY_BYTES:
        raise ValueError("too large for a list of categories")
    decompress = _DECOMPRESSORS[column[_COLUMN_CODEC]]
    return decompress(stream.read(header[_PAGE_COMPRESSED_SIZE]), size)


def _labels(page: bytes) -> tuple[str, ...]:
    """Split a page in the plain encoding, in which each string follows its length."""
    stream = io.BytesIO(page)
    labels = []
    while length := stream.read(4):
        labels.append(stream.read(int.from_bytes(length, "little")).decode())
    return tuple(labels)


def _decompress_snappy(block: bytes, size: int) -> bytes:
    """Expand a Snappy block, whose elements are literals and copies of earlier output."""
    stream = io.BytesIO(block)
    _read_varint(stream)  # the size, which the page's header gave too
    output = bytearray()
    while len(output) < size:
        [tag] = stream.read(1)
        length, element = divmod(tag, 4)
        if element == 0:
            if length >= 60:  # a long literal gives its length in the next bytes
                length = int.from_bytes(stream.read(length - 59), "little")
            output += stream.read(length + 1)
            continue
        if element == 1:
            offset = (tag >> 5) * 256 + stream.read(1)[0]
            length = length % 8 + 4
        else:
            offset = int.from_bytes(stream.read(2 if element == 2 else 4), "little")
            length += 1
        for _ in range(length):  # a copy may overlap what it writes
            output.append(output[-offset])
    return bytes(output)


def _decompress_gzip(block: bytes, size: int) -> bytes:
    return zlib.decompressobj(wbits=31).decompress(block, size)


_DECOMPRESSORS: dict[int, Callable[[bytes, int], bytes]] = {
    0: lambda block, _: block,
    1: _decompress_snappy,
    2: _decompress_gzip,
}


def _read_struct(stream: io.BytesIO) -> dict[int, Any]:
    """Return the fields of a Thrift struct by their numbers."""
    fields: dict[int, Any] = {}
    number = 0
    while header := stream.read(1)[0]:
        step, value_type = divmod(header, 16)
        number = number + step if step else _read_integer(stream)
        # The type of a boolean field is its value.
        fields[number] = value_type == 1 if value_type <= 2 else _read_value(stream, value_type)
    return fields


def _read_value(stream: io.BytesIO, value_type: int) -> Any:
    match value_type:
        case 1 | 2 | 3:  # a boolean in a list, or a byte
            return stream.read(1)[0]
        case 4 | 5 | 6:
            return _read_integer(stream)
        case 7:
            return struct.unpack("<d", stream.read(8))[0]
        case 8:  # a string
            return stream.read(_read_varint(stream))
        case 9 | 10:  # a list or a set
            count, item_type = divmod(stream.read(1)[0], 16)
            if count == 15:
                count = _read_varint(stream)
            return [_read_value(stream, item_type) for _ in range(count)]
        case 12:
            return _read_struct(stream)
    raise ValueError("a type that Parquet does not use")


def _read_integer(stream: io.BytesIO) -> int:
    """Read a signed integer in the zigzag encoding."""
    half, is_negative = divmod(_read_varint(stream), 2)
    return -half - 1 if is_negative else half


def _read_varint(stream: io.BytesIO) -> int:
    value = 0
    for shift in range(0, 63, 7):
        [byte] = stream.read(1)
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            return value
    raise ValueError("an integer of over 63 bits")
