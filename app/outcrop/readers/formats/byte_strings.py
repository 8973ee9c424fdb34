"""Decodes the strings of a binary file, each on its own, so that a bad one spoils no other."""

import codecs
import string
from collections.abc import Collection
from dataclasses import dataclass

from outcrop import phrases
from outcrop.readers.encodings import ENCODING_REMEDY, note_on_western
from outcrop.readers.options import Note

_WESTERN = "cp1252"


@dataclass(frozen=True)
class Decoding:
    """Holds the text of each byte string, the encoding that was used, and notes on it."""

    texts: dict[bytes, str]
    encoding: str
    notes: list[Note]


def decode_strings(
    strings: Collection[bytes], *, chosen: str | None, declared: str | None = None
) -> Decoding:
    """Decode distinct strings that are not ASCII, as the user chose or else as the file declared.

    Without either, they are UTF-8 if half of them are, and otherwise Windows-1252. A declaration
    of UTF-8 or ASCII is checked in the same way, since programs put it on whatever they are given.
    """
    notes = []
    if chosen and not extends_ascii(chosen):
        notes.append(Note(f"A file of this kind cannot be in {chosen}, so that was not used."))
        chosen = None
    if declared and codecs.lookup(declared).name in ("utf-8", "ascii"):
        declared = None
    is_guessed = not (chosen or declared)
    encoding = codecs.lookup(chosen or declared or _guess_encoding(strings)).name

    texts = {}
    invalid = []
    for raw in strings:
        try:
            texts[raw] = raw.decode(encoding)
        except UnicodeDecodeError as error:
            is_western = encoding == "utf-8" and not _is_cut_short(error)
            texts[raw] = raw.decode(_WESTERN if is_western else encoding, "replace")
            invalid.append(texts[raw])
    if is_guessed and encoding == _WESTERN:
        notes.append(note_on_western(min(texts.values())))
    elif invalid:
        text = (
            f"Some of the text is not valid {encoding.upper()}, and may be misspelled: "
            f"{phrases.named(sorted(invalid), 3)}."
        )
        notes.append(Note(text, ENCODING_REMEDY))
    return Decoding(texts, encoding, notes)


def extends_ascii(encoding: str) -> bool:
    """Say whether Python knows an encoding, and it spells letters and digits as ASCII does."""
    sample = f"{string.ascii_letters} {string.digits}"
    try:
        return sample.encode().decode(encoding, "replace") == sample
    except (LookupError, ValueError):
        return False


def _guess_encoding(strings: Collection[bytes]) -> str:
    return "utf-8" if 2 * sum(map(_is_utf8, strings)) >= len(strings) else _WESTERN


def _is_utf8(raw: bytes) -> bool:
    try:
        raw.decode()
    except UnicodeDecodeError as error:
        return _is_cut_short(error) and not raw[: error.start].isascii()
    return True


def _is_cut_short(error: UnicodeDecodeError) -> bool:
    """Say whether the bytes end within a character, as a field of fixed width may."""
    return error.reason == "unexpected end of data"
