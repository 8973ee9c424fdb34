"""Detects the encoding of text, and converts it to UTF-8."""

import codecs
import re
from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers.options import Note
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads

ENCODING_REMEDY = "Choose an encoding…"

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL_CODES = bytes([*range(1, 9), *range(14, 26)])
_FOREIGN_BYTE = re.compile("[\udc80-\udcff]")  # as surrogateescape marks one
_SAMPLE_BYTES = 4096
_CHUNK_BYTES = 2**22


@dataclass(frozen=True)
class DecodedText:
    """Holds text in UTF-8, with the encoding that it came in and notes on any guess."""

    utf8: bytes
    """With no byte-order mark and no NUL."""
    encoding: str
    notes: list[Note]

    @property
    def encoding_in_words(self) -> str:
        """Return the name of the encoding as users know it."""
        return self.encoding.upper().replace("CP125", "Windows-125")


def decode(data: bytes, encoding: str | None) -> DecodedText:
    """Convert text to UTF-8, and refuse binary data.

    With no `encoding`, try a byte-order mark, UTF-16 by its zeros, UTF-8, and then Windows-1252.
    """
    if encoding is None and _is_plain_ascii(data):
        _refuse_binary(data)
        return DecodedText(data.rstrip(b"\x1a"), "utf-8", [])
    notes = []
    encoding = encoding or _evident_encoding(data)
    if encoding is None:
        _refuse_binary(data)
        encoding = "utf-8"
        if not _is_utf8(data):
            legacy = _from_legacy(data)
            data = legacy.utf8
            encoding = legacy.encoding
            notes = legacy.notes
    else:
        data = _transcoded(data, encoding)
    # Old programs end a file with Ctrl-Z, and loggers leave its unused end as zeros.
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    zero = data.find(b"\0")
    if zero >= 0:
        raise OutcropError(
            f"Line {line_at(data, zero):,} holds binary data, not text. "
            "The file may be damaged: save or copy it again."
        )
    return DecodedText(data, encoding, notes)


def lines_of(text: DecodedText) -> list[tuple[int, str]]:
    """Return the numbered lines. They are split as bytes, since a string splits at form feeds."""
    return [(number, line.decode()) for number, line in enumerate(text.utf8.splitlines(), 1)]


def ascii_start(data: bytes, n_bytes: int) -> bytes:
    """Return the start of some text with its ASCII legible, whichever Unicode encoding it has."""
    return data[:n_bytes].replace(b"\0", b"").lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16_LE)


def note_on_western(example: str, what: str = "text that is not UTF-8") -> Note:
    """Return the note that Windows-1252 was assumed, with some text to judge that by."""
    return Note(
        f"The file has {what}, read here as Windows-1252 (Western European). "
        f"If {phrases.quoted(example)} looks wrong, choose another encoding.",
        ENCODING_REMEDY,
    )


def line_at(text: bytes, position: int) -> int:
    """Return the number, from 1, of the line that holds this byte."""
    n_feeds = text.count(b"\n", 0, position)
    n_returns = text.count(b"\r", 0, position)
    n_pairs = text.count(b"\r\n", 0, position)
    return 1 + n_feeds + n_returns - n_pairs


def _is_plain_ascii(data: bytes) -> bool:
    """Say whether the bytes are ASCII with no NUL, that is, all above 0 as signed bytes."""
    codes = np.frombuffer(data, dtype=np.int8)
    pieces = np.array_split(codes, len(codes) // (4 * _CHUNK_BYTES) + 1)
    return all(map_in_threads(lambda piece: piece.min(initial=1) > 0, pieces, Progress()))


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES].rstrip(b"\0")
    even = sample[0::2].count(0)
    odd = sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) <= len(sample) / 100:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _refuse_binary(data: bytes) -> None:
    sample = data[:_SAMPLE_BYTES].rstrip(b"\0")
    n_controls = len(sample) - len(sample.translate(None, _CONTROL_CODES + b"\0"))
    if n_controls > max(2, len(sample) / 50) or not sample:
        raise OutcropError(
            "It is a binary file of a kind that Outcrop does not know, not a table of text. "
            "Save it as CSV from the program that made it."
        )


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _CHUNK_BYTES):
            decoder.decode(data[start : start + _CHUNK_BYTES])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _transcoded(data: bytes, encoding: str) -> bytes:
    if codecs.lookup(encoding).name == "utf-8" and _is_utf8(data):
        return data
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        where = f" at byte {error.start + 1:,}" if isinstance(error, UnicodeDecodeError) else ""
        raise OutcropError(
            f"It is not valid {encoding.upper()}{where}. "
            "It may be cut short, or in another encoding."
        ) from error


def _from_legacy(data: bytes) -> DecodedText:
    """Decode as Windows-1252: only the foreign bytes if they are few among UTF-8, or else all."""
    as_utf8 = data.decode(errors="surrogateescape")
    n_foreign = len(data) - len(data.decode(errors="ignore").encode())
    n_ascii = len(data.translate(None, bytes(range(128, 256))))
    if len(data) - n_ascii > 4 * n_foreign:
        text = _FOREIGN_BYTE.sub(lambda found: _western(bytes([ord(found[0]) - 0xDC00])), as_utf8)
        what = f"{phrases.counted(n_foreign, 'byte')} that UTF-8 does not allow"
        return DecodedText(text.encode(), "utf-8", [note_on_western(_example(text, as_utf8), what)])
    text = _western(data)
    return DecodedText(text.encode(), "cp1252", [note_on_western(_example(text, as_utf8))])


def _example(text: str, as_utf8: str) -> str:
    """Quote the decoded text around the first byte that UTF-8 does not allow."""
    first = _FOREIGN_BYTE.search(as_utf8)
    assert first is not None
    lines = text[max(0, first.start() - 12) : first.start() + 12].splitlines()
    return next((line for line in lines if not line.isascii()), "")


def _western(data: bytes) -> str:
    return data.decode("cp1252", errors="replace")
