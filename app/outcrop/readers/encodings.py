"""From text in any encoding to UTF-8."""

import codecs
from dataclasses import dataclass

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers.options import Note

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL_CODES = bytes([*range(1, 9), *range(14, 26)])
_SAMPLE_BYTES = 4096
_CHUNK_BYTES = 2**22


@dataclass(frozen=True)
class Text:
    utf8: bytes
    """With no byte-order mark and no NUL."""
    encoding: str
    notes: list[Note]

    @property
    def encoding_in_words(self) -> str:
        return self.encoding.upper().replace("CP125", "Windows-125")


def decode(data: bytes, encoding: str | None) -> Text:
    """A byte-order mark, then UTF-16 by its zeros, then strict UTF-8, then Windows-1252."""
    notes = []
    encoding = encoding or _evident_encoding(data)
    if encoding is None:
        _refuse_binary(data)
        encoding = "utf-8" if _is_utf8(data) else "cp1252"
        if encoding == "cp1252":
            data, notes = _from_western(data)
    else:
        data = _transcoded(data, encoding)
    # Old programs end a file with Ctrl-Z, and loggers leave its unused end as zeros.
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    if (zero := data.find(b"\0")) >= 0:
        raise OutcropError(
            f"Line {line_at(data, zero):,} holds binary data, not text. "
            "The file may be damaged: save or copy it again."
        )
    return Text(data, encoding, notes)


def line_at(text: bytes, position: int) -> int:
    before = (0, position)
    return (
        1 + text.count(b"\n", *before) + text.count(b"\r", *before) - text.count(b"\r\n", *before)
    )


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES].rstrip(b"\0")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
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


def _from_western(data: bytes) -> tuple[bytes, list[Note]]:
    text = data.decode("cp1252", errors="replace")
    try:
        data.decode("ascii")
    except UnicodeDecodeError as error:
        first = error.start
    example = text[max(0, first - 12) : first + 12].splitlines()
    note = Note(
        "The file is not in UTF-8, so it was read as Windows-1252 (Western European). If "
        f"{phrases.quoted(next(line for line in example if not line.isascii()))} looks wrong, "
        "choose another encoding."
    )
    return text.encode(), [note]
