"""Reads streams from a Compound File, the container of xls, as [MS-CFB] describes it."""

import struct

_HEADER = struct.Struct("<30xH16xI4xII4xI4x")
_ENTRY = struct.Struct("<64sH50xII4x")
_MINI_SECTOR_BYTES = 64


def read_stream(data: bytes, name: str) -> bytes:
    """Return the contents of the first stream with this name; empty if there is none."""
    shift, directory_start, mini_cutoff, mini_table_start, index_start = _HEADER.unpack_from(data)
    sectors = _cut(memoryview(data), 2**shift)[1:]
    table = _allocation_table(data, sectors, index_start)
    directory = _chain(sectors, table, directory_start)
    entries = [_ENTRY.unpack(entry) for entry in _cut(memoryview(directory), _ENTRY.size)]
    for padded, length, start, size in entries:
        if padded[: length - 2].decode("utf-16-le", errors="replace").lower() != name.lower():
            continue
        if size >= mini_cutoff:
            return _chain(sectors, table, start)[:size]
        # Short streams share the root entry's stream, which has small sectors and its own table.
        shared = memoryview(_chain(sectors, table, entries[0][2]))
        mini_table = _numbers(_chain(sectors, table, mini_table_start))
        return _chain(_cut(shared, _MINI_SECTOR_BYTES), mini_table, start)[:size]
    return b""


def _allocation_table(data: bytes, sectors: list[memoryview], index_start: int) -> list[int]:
    """Read the sector that follows each one. The header and the index list the table's sectors."""
    places = _numbers(data[_HEADER.size : 512])
    seen = set()
    while index_start < len(sectors) and index_start not in seen:
        seen.add(index_start)
        *more, index_start = _numbers(sectors[index_start])
        places += more
    present = [place for place in dict.fromkeys(places) if place < len(sectors)]
    return _numbers(b"".join(sectors[place] for place in present))


def _chain(sectors: list[memoryview], table: list[int], place: int) -> bytes:
    found: dict[int, memoryview] = {}
    while place < min(len(sectors), len(table)) and place not in found:
        found[place] = sectors[place]
        place = table[place]
    return b"".join(found.values())


def _cut(data: memoryview, size: int) -> list[memoryview]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _numbers(data: bytes | memoryview) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
