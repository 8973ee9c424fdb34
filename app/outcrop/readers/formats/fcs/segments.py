"""Parses the header and the keywords of a data set, and locates its events."""

import math
import re
from dataclasses import dataclass

from outcrop.errors import OutcropError

MAGIC = re.compile(rb"FCS[0-9]\.[0-9]    ")
_CHECKSUM_BYTES = 8


class Keywords(dict[str, str]):
    """Maps the keywords of a TEXT segment, in capitals, to their values."""

    def integer(self, key: str, default: int | None = None) -> int:
        """Return a keyword's whole number. If it has none, return the default or else raise."""
        text = self.get(key, "").strip()
        if re.fullmatch(r"[0-9]{1,18}", text):
            return int(text)
        if default is None:
            raise damaged(f"{key} is {'not a whole number' if text else 'absent'}")
        return default

    def numbers(self, key: str) -> list[float]:
        """Return a keyword's comma-separated numbers, or nothing unless all are numbers."""
        return numbers_in(self.get(key, "").split(","))

    def data_type(self, channel: int) -> str:
        """Return I, F or D. Since FCS 3.2, a channel may have a type of its own."""
        return (self.get(f"$P{channel}DATATYPE") or self.get("$DATATYPE", "")).strip().upper()


@dataclass(frozen=True)
class FcsDataSet:
    """Locates one data set. Offsets count from the start of the file, and ends are exclusive."""

    start: int
    version: str
    keywords: Keywords
    text: range
    stated_events: list[tuple[int, int | None]]
    """The start and any end of DATA, by the header and by the keywords if they differ."""


def data_sets(data: bytes) -> tuple[list[FcsDataSet], bool]:
    """Follow the chain of data sets, and say whether it ended as it should."""
    chain = [_data_set(data, 0)]
    while step := chain[-1].keywords.integer("$NEXTDATA", 0):
        last = chain[-1].start
        # The offset should count from the data set, but some writers count from the file.
        starts = [at for at in (last + step, step) if at > last and MAGIC.match(data, at)]
        if not starts:
            return chain, False
        try:
            chain.append(_data_set(data, starts[0]))
        except OutcropError:
            return chain, False
    return chain, True


def locate_events(data_set: FcsDataSet, record_size: int, file_size: int) -> tuple[int, int]:
    """Return the offset of the first event, and the number of events.

    Where the offsets disagree, those are taken that stay clear of the keywords and fit `$TOT`.
    """
    keywords = data_set.keywords
    if not data_set.stated_events:
        raise damaged("$BEGINDATA is absent")
    following = keywords.integer("$NEXTDATA", 0)
    limit = data_set.start + following if following else file_size

    def count(start: int, end: int | None) -> int:
        return keywords.integer("$TOT", max(((end or start) - start) // record_size, 0))

    def faults(span: tuple[int, int | None]) -> tuple[bool, ...]:
        """List what is wrong with a span, the gravest first."""
        start, end = span
        needed_end = start + count(start, end) * record_size
        return (
            needed_end > file_size,
            start in data_set.text,
            end is not None and abs(end - needed_end) >= record_size,
            end != needed_end,
            limit - needed_end not in (0, _CHECKSUM_BYTES),
        )

    spans = list(data_set.stated_events)
    spans += [(data_set.text.stop, end) for start, end in spans if start in data_set.text]
    best, *others = sorted(spans, key=faults)
    start, end = best
    n_events = count(start, end)
    is_cut_short, _, is_miscounted, *_ = faults(best)
    if is_cut_short:
        n_held = max(file_size - start, 0) // record_size
        raise damaged(f"it holds {n_held:,} of its {n_events:,} events")
    # An end offset that is one too far is common, and harmless.
    if end is not None and n_events and is_miscounted:
        n_stated = (end - start) // record_size
        raise damaged(f"$TOT says {n_events:,} events, but its offsets say {n_stated:,}")
    if n_events and any(other[0] != start and faults(other) == faults(best) for other in others):
        raise damaged("its header and $BEGINDATA disagree on where the events start")
    return start, n_events


def numbers_in(texts: list[str]) -> list[float]:
    """Return the numbers, or nothing unless every text is one."""
    try:
        numbers = list(map(float, texts))
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


def damaged(cause: str) -> OutcropError:
    """Return the error for a file that is damaged in this way."""
    return OutcropError(f"It is a cytometry file that is cut short or damaged: {cause}.")


def _data_set(data: bytes, start: int) -> FcsDataSet:
    header = data[start : start + 42].decode("latin-1")
    offsets = Keywords(
        (name, header[10 + 8 * index : 18 + 8 * index])
        for index, name in enumerate(["TEXT start", "TEXT end", "DATA start", "DATA end"])
    )
    first = start + offsets.integer("TEXT start")
    last = start + offsets.integer("TEXT end")
    keywords = _keywords(data, first, last)
    if more := keywords.integer("$BEGINSTEXT", 0):
        supplement = _keywords(data, start + more, start + keywords.integer("$ENDSTEXT"))
        keywords = Keywords(supplement | keywords)
    # TEXT ends in a delimiter. Some writers give the offset of the byte after it.
    is_inclusive = data[last] == data[first] != data[last - 1]

    # The header has no room for an offset beyond 99,999,999, and holds 0 instead.
    by_keywords = (keywords.integer("$BEGINDATA", 0), keywords.integer("$ENDDATA", 0))
    by_header = (offsets.integer("DATA start", 0), offsets.integer("DATA end", 0) or by_keywords[1])
    stated = [
        (start + begin, start + end + 1 if end else None)
        for begin, end in dict.fromkeys([by_header, by_keywords])
        if begin
    ]
    text = range(first, last + 1 if is_inclusive else last)
    return FcsDataSet(
        start, version=header[3:6], keywords=keywords, text=text, stated_events=stated
    )


def _keywords(data: bytes, start: int, end: int) -> Keywords:
    """Parse a TEXT segment. Its first byte is the delimiter, which stands for itself if doubled."""
    if not start < end < len(data):
        raise damaged("it ends before its keywords do")
    delimiter = data[start : start + 1]
    segment = data[start + 1 : end + 1]
    words = [
        word.replace(b"\0\0\0", delimiter)
        for word in segment.replace(2 * delimiter, b"\0\0\0").split(delimiter)
    ]
    # Some instruments write an empty value, which looks the same and puts the pairs out of step.
    literal = segment.split(delimiter)
    words = max(words, literal, key=lambda found: sum(key[:1] == b"$" for key in found[::2]))
    texts = list(map(_as_text, words))
    return Keywords(
        (key.strip().upper(), value) for key, value in zip(texts[::2], texts[1::2], strict=False)
    )


def _as_text(word: bytes) -> str:
    try:
        return word.decode()
    except UnicodeDecodeError:
        return word.decode("latin-1")
