"""Flow cytometry, FCS 2.0 to 3.1, as the values are stored.

A file is a header of offsets, a TEXT segment of keywords, and a DATA segment with a record for each
event and a field for each channel.
"""

import math
import re

import numpy as np

from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.cytometry import CYTOMETRY_REMEDY, Panel
from outcrop.readers.names import usable_names
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress
from outcrop.table import NumberColumn, Table
from outcrop.table.arrays import Floats

_NOT_FLUORESCENT = re.compile(r"[FS]SC|[FS]S\b|time|hdr|event|width|center|offset|residual", re.I)
_CLOCK = re.compile(r"time|hdr-t|event_?(number|#)", re.I)
_FLOW_COFACTOR, _MASS_COFACTOR = 150, 5
_LOG_AMPLIFIED_COFACTOR = 1  # such channels run from 1, and have no noise around 0 to flatten


class _Keywords(dict[str, str]):
    def whole(self, key: str, default: int | None = None) -> int:
        text = self.get(key, "").strip()
        if re.fullmatch(r"[0-9]{1,18}", text):
            return int(text)
        if default is None:
            raise _damaged(f"{key} is {'not a whole number' if text else 'absent'}")
        return default

    def numbers(self, key: str) -> list[float]:
        return _numbers(self.get(key, "").split(","))


def recognises(file: File) -> bool:
    return re.match(rb"FCS[0-9]\.[0-9]    ", file.data) is not None


def read(file: File, options: Options, progress: Progress) -> Reading:
    data, version = file.data, file.data[3:6].decode()
    if version not in ("2.0", "3.0", "3.1"):
        raise OutcropError(f"It is FCS {version}; Outcrop reads 2.0 to 3.1. Export it as 3.1.")
    offsets = _Keywords(
        (name, data[10 + 8 * index : 18 + 8 * index].decode("latin-1"))
        for index, name in enumerate(["TEXT start", "TEXT end", "DATA start", "DATA end"])
    )
    keywords = _keywords(data, offsets.whole("TEXT start"), offsets.whole("TEXT end"))
    if start := keywords.whole("$BEGINSTEXT", 0):
        keywords = _Keywords(_keywords(data, start, keywords.whole("$ENDSTEXT")) | keywords)
    if keywords.get("$MODE", "L").strip().upper() != "L":
        raise OutcropError("It holds histograms, not a list of events. Export it in list mode.")
    if not 0 < keywords.whole("$PAR") <= len(keywords):
        raise _damaged("$PAR does not match its channels")
    channels = range(1, keywords.whole("$PAR") + 1)

    # The header has no room for an offset beyond 99,999,999, and holds 0 instead.
    start = offsets.whole("DATA start", 0) or keywords.whole("$BEGINDATA")
    end = offsets.whole("DATA end", 0) or keywords.whole("$ENDDATA", 0)
    values = _events(data, start, end, keywords, progress)
    names, notes = usable_names([keywords.get(f"$P{n}N", "").strip() for n in channels])
    panel = _panel(keywords, names)
    columns = [
        NumberColumn(
            name,
            stored,
            digits=7,
            description=panel.markers.get(name, ""),
            identifies=True if _CLOCK.fullmatch(name) else None,
        )
        for name, stored in zip(names, values, strict=True)
    ]
    if keywords.whole("$NEXTDATA", 0):
        notes.append(Note("The file holds several data sets, and this is the first."))
    notes.append(
        Note("These are the stored values, with no compensation or scaling.", CYTOMETRY_REMEDY)
    )
    return Reading(Table(columns), [f"FCS {version} events"], notes, panel=panel)


def _keywords(data: bytes, start: int, end: int) -> _Keywords:
    """The first byte is the delimiter, and a doubled delimiter stands for itself."""
    if not start < end < len(data):
        raise _damaged("it ends before its keywords do")
    delimiter, segment = data[start : start + 1], data[start + 1 : end + 1]
    words = [
        word.replace(b"\0\0\0", delimiter)
        for word in segment.replace(2 * delimiter, b"\0\0\0").split(delimiter)
    ]
    # Some instruments write an empty value, which looks the same and puts the pairs out of step.
    literal = segment.split(delimiter)
    words = max(words, literal, key=lambda found: sum(key[:1] == b"$" for key in found[::2]))
    texts = list(map(_as_text, words))
    return _Keywords(
        (key.strip().upper(), value) for key, value in zip(texts[::2], texts[1::2], strict=False)
    )


def _as_text(word: bytes) -> str:
    try:
        return word.decode()
    except UnicodeDecodeError:
        return word.decode("latin-1")


def _events(
    data: bytes, start: int, end: int, keywords: _Keywords, progress: Progress
) -> list[Floats]:
    kind = keywords.get("$DATATYPE", "").strip().upper()
    if kind not in ("I", "F", "D"):
        raise OutcropError("Its values are not stored as integers or floats. Export it as FCS 3.1.")
    channels = range(1, keywords.whole("$PAR") + 1)
    bits = [keywords.whole(f"$P{n}B") for n in channels]
    if not set(bits) <= {"I": set(range(8, 65, 8)), "F": {32}, "D": {64}}[kind]:
        raise OutcropError("Its values do not fill whole bytes. Export it as FCS 3.1.")
    order = keywords.numbers("$BYTEORD")
    if not order or sorted(order) not in (order, order[::-1]):
        raise _damaged("$BYTEORD is not a byte order")

    record_size = sum(bits) // 8
    n_stated = (end + 1 - start) // record_size
    n_events = keywords.whole("$TOT", max(n_stated, 0))
    limits.check_shape(n_events, len(bits))
    if start + n_events * record_size > len(data):
        n_held = max(len(data) - start, 0) // record_size
        raise _damaged(f"it holds {n_held:,} of its {n_events:,} events")
    # An end offset that is one too far is common, and harmless.
    if end and n_events and abs(end + 1 - start - n_events * record_size) >= record_size:
        raise _damaged(f"$TOT says {n_events:,} events, but its offsets say {n_stated:,}")
    records = np.frombuffer(data, np.uint8, n_events * record_size, start).reshape(-1, record_size)

    values, offset = [], 0
    for n, size in zip(channels, (width // 8 for width in bits), strict=True):
        progress.report(n / len(bits), "Reading")
        field = records[:, offset : offset + size]
        little_end_first = np.zeros((n_events, 8 if kind == "I" else size), dtype=np.uint8)
        little_end_first[:, :size] = field if order[0] == 1 else field[:, ::-1]
        stored = little_end_first.view("<u8" if kind == "I" else f"<f{size}").ravel()
        if kind == "I" and (span := keywords.whole(f"$P{n}R", 0)) > 1:
            stored = stored & (1 << (span - 1).bit_length()) - 1  # higher bits may be flags
        with np.errstate(invalid="ignore"):
            values.append(stored.astype(np.float64))
        offset += size
    return values


def _panel(keywords: _Keywords, names: list[str]) -> Panel:
    markers = {}
    log_scales: dict[str, tuple[float, float]] = {}
    for n, name in enumerate(names, 1):
        if (marker := keywords.get(f"$P{n}S", "").strip()) not in ("", name):
            markers[name] = marker
        decades, least, *_ = [*keywords.numbers(f"$P{n}E"), 0, 0]
        [span, *_] = [*keywords.numbers(f"$P{n}R"), 0]
        if decades > 0 and span > 0 and keywords["$DATATYPE"].strip().upper() == "I":
            log_scales[name] = (least or 1, decades / span)  # "4,0" is an old way to say "4,1"
    is_mass = any(re.search(r"\d{2,3}\)?D[id]$", name) for name in names)
    return Panel(
        markers,
        [name for name in names if not _NOT_FLUORESCENT.match(name)],
        log_scales,
        *_spillover(keywords, names),
        cofactor=_MASS_COFACTOR
        if is_mass
        else _LOG_AMPLIFIED_COFACTOR
        if log_scales
        else _FLOW_COFACTOR,
    )


def _spillover(keywords: _Keywords, names: list[str]) -> tuple[list[str], list[list[float]]]:
    """Written as a count, that many channels, then the matrix row by row."""
    text = next(filter(None, map(keywords.get, ["$SPILLOVER", "SPILL", "$SPILL", "SPILLOVER"])), "")
    count, *rest = (part.strip() for part in text.split(","))
    size = int(count) if re.fullmatch("[0-9]{1,4}", count) else 0
    by_number = {str(number): name for number, name in enumerate(names, 1)}
    channels = [given if given in names else by_number.get(given, "") for given in rest[:size]]
    entries = _numbers(rest[size:])
    if not size or not all(channels) or len(entries) != size**2:
        return [], []
    matrix = np.reshape(entries, (size, size))
    return ([], []) if np.array_equal(matrix, np.eye(size)) else (channels, matrix.tolist())


def _numbers(texts: list[str]) -> list[float]:
    """Empty unless every one is a number."""
    try:
        numbers = list(map(float, texts))
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


def _damaged(cause: str) -> OutcropError:
    return OutcropError(f"It is a cytometry file that is cut short or damaged: {cause}.")
