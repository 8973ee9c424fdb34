"""Makes a grey TIFF of each plane of a colour TIFF, since Pillow keeps 16 bits only of grey."""

import struct
from collections.abc import Iterator, Mapping
from typing import Any

from PIL.ExifTags import Base as Tag

_BLACK_IS_ZERO = 1
_LONG = 4
_KEPT_TAGS = (
    Tag.ImageWidth,
    Tag.ImageLength,
    Tag.Compression,
    Tag.Orientation,
    Tag.RowsPerStrip,
    Tag.Predictor,
    Tag.TileWidth,
    Tag.TileLength,
)
_TAGS_BY_PLANE = (Tag.StripOffsets, Tag.StripByteCounts, Tag.TileOffsets, Tag.TileByteCounts)


def grey_planes(contents: bytes, tags: Mapping[int, Any]) -> Iterator[bytes]:
    """Yield the file once for each plane, with a new directory that lists only that plane.

    `tags` are those of a page whose 16-bit samples are stored a plane at a time.
    """
    n_planes = tags[Tag.SamplesPerPixel]
    shared: dict[int, list[int]] = {tag: [tags[tag]] for tag in _KEPT_TAGS if tag in tags}
    shared |= {Tag.BitsPerSample: [16], Tag.PhotometricInterpretation: [_BLACK_IS_ZERO]}
    for plane in range(n_planes):
        own = dict(shared)
        for tag in filter(tags.__contains__, _TAGS_BY_PLANE):
            n_pieces = len(tags[tag]) // n_planes
            own[tag] = list(tags[tag][plane * n_pieces : (plane + 1) * n_pieces])
        yield _with_directory(contents, own)


def _with_directory(contents: bytes, tags: dict[int, list[int]]) -> bytes:
    """Append a directory of these tags, and make it the first and only one."""
    order = "<" if contents.startswith(b"II") else ">"
    arrays = bytes(len(contents) % 2)  # offsets must be even
    entries = []
    for tag, values in sorted(tags.items()):
        field = struct.pack(f"{order}{len(values)}I", *values)
        if len(values) > 1:
            offset = len(contents) + len(arrays)
            arrays += field
            field = struct.pack(f"{order}I", offset)
        entries.append(struct.pack(f"{order}HHI", tag, _LONG, len(values)) + field)
    header = contents[:2] + struct.pack(f"{order}HI", 42, len(contents) + len(arrays))
    count = struct.pack(f"{order}H", len(entries))
    return b"".join([header, contents[len(header) :], arrays, count, *entries, bytes(4)])
