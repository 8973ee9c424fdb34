"""Reads the events of a data set as a table."""

import re

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.cytometry import CYTOMETRY_REMEDY, CytometryPanel
from outcrop.readers.formats.fcs.panel import read_panel
from outcrop.readers.formats.fcs.segments import (
    MAGIC,
    FcsDataSet,
    damaged,
    data_sets,
    locate_events,
)
from outcrop.readers.names import usable_names
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.parts import as_part, choose_part, numbered
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress
from outcrop.table import NumberColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.metadata import ColumnMeta

_VERSIONS = ("2.0", "3.0", "3.1", "3.2")
_BITS_BY_TYPE = {"I": range(8, 65, 8), "F": [32], "D": [64]}
_CLOCK = re.compile(r"time|hdr-t|event_?(number|#)", re.I)


def recognises(file: File) -> bool:
    """Say whether the file starts with an FCS version."""
    return MAGIC.match(file.data) is not None


def read(file: File, options: Options, progress: Progress) -> Reading:
    """Read the chosen data set, or the first, with a row for each event."""
    _require_known(file.data[3:6].decode())
    chain, is_whole = data_sets(file.data)
    parts = numbered(len(chain))
    reading = _read(file.data, chain[choose_part(parts, options, "data set")], progress)
    if not is_whole:
        reading.notes.insert(0, Note("The file points to a further data set that cannot be read."))
    return as_part(reading, parts, options, "data set")


def _require_known(version: str) -> None:
    if version not in _VERSIONS:
        raise OutcropError(f"It is FCS {version}; Outcrop reads 2.0 to 3.2. Export it as 3.1.")


def _read(data: bytes, data_set: FcsDataSet, progress: Progress) -> Reading:
    _require_known(data_set.version)
    keywords = data_set.keywords
    if keywords.get("$MODE", "L").strip().upper() != "L":
        raise OutcropError("It holds histograms, not a list of events. Export it in list mode.")
    if not 0 < keywords.integer("$PAR") <= len(keywords):
        raise damaged("$PAR does not match its channels")
    channels = range(1, keywords.integer("$PAR") + 1)
    values, offset_notes = _events(data, data_set, channels, progress)
    names, notes = usable_names([keywords.get(f"$P{n}N", "").strip() for n in channels])
    panel, panel_notes = read_panel(keywords, names)
    columns = [
        NumberColumn(
            name,
            stored,
            digits=7,
            meta=ColumnMeta(
                label=panel.label_of(name),
                role="identifier" if _CLOCK.fullmatch(name) else None,
            ),
        )
        for name, stored in zip(names, values, strict=True)
    ]
    notes += [*offset_notes, *panel_notes, _note_on_stored_values(panel)]
    return Reading(Table(columns), [f"FCS {data_set.version} events"], notes, panel=panel)


def _note_on_stored_values(panel: CytometryPanel) -> Note:
    text = "These are the stored values, with no compensation or scaling."
    if panel.gains:
        text += f" Compensating first divides out the gain of {phrases.named(list(panel.gains))}."
    return Note(text, CYTOMETRY_REMEDY)


def _events(
    data: bytes, data_set: FcsDataSet, channels: range, progress: Progress
) -> tuple[list[Floats], list[Note]]:
    keywords = data_set.keywords
    types = [keywords.data_type(n) for n in channels]
    if not set(types) <= _BITS_BY_TYPE.keys():
        raise OutcropError("Its values are not stored as integers or floats. Export it as FCS 3.1.")
    bits = [keywords.integer(f"$P{n}B") for n in channels]
    if any(width not in _BITS_BY_TYPE[own] for own, width in zip(types, bits, strict=True)):
        raise OutcropError("Its values do not fill whole bytes. Export it as FCS 3.1.")
    order = keywords.numbers("$BYTEORD")
    if not order or sorted(order) not in (order, order[::-1]):
        raise damaged("$BYTEORD is not a byte order")

    record_size = sum(bits) // 8
    limits.check_shape(keywords.integer("$TOT", 0), len(bits))
    start, n_events = locate_events(data_set, record_size, len(data))
    limits.check_shape(n_events, len(bits))
    notes = []
    if n_events and any(stated != start for stated, _ in data_set.stated_events):
        text = "The file's offsets disagree. Those that fit its number of events were used."
        notes.append(Note(text))
    records = np.frombuffer(data, np.uint8, n_events * record_size, start).reshape(-1, record_size)

    values = []
    offset = 0
    for n, data_type, size in zip(channels, types, (width // 8 for width in bits), strict=True):
        progress.report(n / len(bits), "Reading")
        is_integer = data_type == "I"
        field = records[:, offset : offset + size]
        little_endian = np.zeros((n_events, 8 if is_integer else size), dtype=np.uint8)
        little_endian[:, :size] = field if order[0] == 1 else field[:, ::-1]
        stored = little_endian.view("<u8" if is_integer else f"<f{size}").ravel()
        span = keywords.integer(f"$P{n}R", 0)
        if is_integer and span > 1:
            mask = (1 << (span - 1).bit_length()) - 1  # higher bits may be flags
            stored = stored & mask
        with np.errstate(invalid="ignore"):
            values.append(stored.astype(np.float64))
        offset += size
    return values, notes
