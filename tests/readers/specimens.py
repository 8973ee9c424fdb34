"""Small files of each format, written without Outcrop."""

import io
import struct
import zipfile
import zlib
from datetime import datetime

import numpy as np
import openpyxl
import polars as pl

ARFF = r"""% a comment
@RELATION 'the weather'
@ATTRIBUTE 'sky cover' {sunny, 'part, cloudy', rainy}
@attribute temp REAL
@attribute remark string
@attribute seen date "dd/MM/yyyy 'at' HH:mm"
@DATA
rainy, 1.5, 'it\'s 5% wet', '31/01/2020 at 09:30' % trailing
'part, cloudy',?,"?",?
{1 -2, 3 '01/02/2020 at 00:00'}
"""
ORANGE = """name|size|grade|code
s|c|low high|d
meta||class|
Ann|1.5|high|1
Bo|?|low|2
""".replace("|", "\t")
HD2 = """; cars
num_db2_format_defs 2
number_of_attributes 3
separator_char ','
0 dummy nil "case"
1 discrete nominal "body style" range 2
2 real location length error 0.05
"""
DB2 = '! before the data\n1,"two door",168.8\n; a comment\n2,wagon,?\n 3,wagon,170\n'


def fcs(events, kind="F", bits=32, big_endian=False, version="3.1", **keywords):
    if kind == "I":
        order = "big" if big_endian else "little"
        data = b"".join(value.to_bytes(bits // 8, order) for event in events for value in event)
    else:
        layout = (">" if big_endian else "<") + kind.lower() * len(events[0])
        data = b"".join(struct.pack(layout, *event) for event in events)
    return fcs_of(data, events, kind, bits, big_endian, version, **keywords)


def fcs_of(data, events, kind="F", bits=32, big_endian=False, version="3.1", **keywords):
    """Put a header and keywords before the bytes of some events."""
    words = {"$MODE": "L", "$DATATYPE": kind, "$TOT": len(events), "$PAR": len(events[0])}
    words["$BYTEORD"] = "4,3,2,1" if big_endian else "1,2,3,4"
    for n, name in enumerate(["FSC-A", "FL1-A", "FL2-A"][: len(events[0])], 1):
        words |= {f"$P{n}N": name, f"$P{n}B": bits, f"$P{n}R": 2**bits}
    words |= {f"${key}": value for key, value in keywords.items()}
    text = "/" + "".join(f"{key}/{str(value).replace('/', '//')}/" for key, value in words.items())
    start = 58 + len(text)
    offsets = [58, start - 1, start, start + len(data) - 1, 0, 0]
    return f"FCS{version}    {''.join(f'{offset:8}' for offset in offsets)}{text}".encode() + data


def png16(samples):
    """Write 16 bits for each of two to four channels, each row filtered by the row above."""
    height, width, n_channels = samples.shape
    rows = np.frombuffer(samples.astype(">u2").tobytes(), np.uint8).reshape(height, -1)
    filtered = np.diff(rows, axis=0, prepend=np.zeros_like(rows[:1]))
    colour_type = {2: 4, 3: 2, 4: 6}[n_channels]
    chunks = [
        b"IHDR" + struct.pack(">2I5B", width, height, 16, colour_type, 0, 0, 0),
        b"IDAT" + zlib.compress(b"".join(b"\2" + row.tobytes() for row in filtered)),
        b"IEND",
    ]
    framed = (struct.pack(f">I{len(c)}sI", len(c) - 4, c, zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def tiff(samples, order="<", *, is_compressed=False, has_planes=False, orientation=1):
    """Write unsigned samples of grey, RGB or CMYK, with a strip for each plane."""
    height, width, n_channels = samples.shape
    stored = samples.astype(samples.dtype.newbyteorder(order))
    strips = [plane.tobytes() for plane in (np.moveaxis(stored, -1, 0) if has_planes else [stored])]
    if is_compressed:
        strips = list(map(zlib.compress, strips))
    sizes = list(map(len, strips))
    tags = {
        256: [width],
        257: [height],
        258: [8 * samples.itemsize] * n_channels,
        259: [8 if is_compressed else 1],
        262: [{1: 1, 3: 2, 4: 5}[n_channels]],
        273: [8 + sum(sizes[:k]) for k in range(len(sizes))],
        274: [orientation],
        277: [n_channels],
        278: [height],
        279: sizes,
        284: [2 if has_planes else 1],
    }
    body = b"".join(strips)
    directory = struct.pack(f"{order}H", len(tags))
    for tag, values in tags.items():
        value = struct.pack(f"{order}{len(values)}I", *values)
        if len(values) > 1:
            offset = struct.pack(f"{order}I", 8 + len(body))
            body += value
            value = offset
        directory += struct.pack(f"{order}HHI", tag, 4, len(values)) + value
    header = (b"II" if order == "<" else b"MM") + struct.pack(f"{order}HI", 42, 8 + len(body))
    return header + body + directory + bytes(4)


def xlsx(**sheets):
    workbook, stream = openpyxl.Workbook(), io.BytesIO()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        if isinstance(rows, dict):
            for place, value in rows.items():
                sheet[place] = value
        else:
            for row in rows:
                sheet.append(row)
    workbook.save(stream)
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in parts.items():
            archive.writestr(name, contents)
    return stream.getvalue()


def ods(repeats=2):
    cell = "<table:table-cell office:value-type="
    rows = (
        f'<table:table-row>{cell}"string"><text:p>a</text:p></table:table-cell>'
        f'{cell}"string"><text:p>b</text:p></table:table-cell></table:table-row>'
        f'<table:table-row table:number-rows-repeated="{repeats}">'
        f'{cell}"float" office:value="1.5" table:number-columns-repeated="{repeats}"/>'
        "</table:table-row>"
    )
    sheet = f'<table:table table:name="S">{rows}</table:table>'
    content = f"<office:document-content>{sheet}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


def parquet(**columns):
    stream = io.BytesIO()
    pl.DataFrame(columns or {"x": [1.5, None], "t": [datetime(2020, 1, 1)] * 2}).write_parquet(
        stream
    )
    return stream.getvalue()
