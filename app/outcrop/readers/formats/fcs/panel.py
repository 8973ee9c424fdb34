"""Reads what the keywords say of the channels: markers, amplifiers and spillover."""

import re

import numpy as np

from outcrop import phrases
from outcrop.readers.cytometry import CytometryPanel
from outcrop.readers.formats.fcs.segments import Keywords, numbers_in
from outcrop.readers.options import Note

_NOT_FLUORESCENT = re.compile(r"[FS]SC|[FS]S\b|time|hdr|event|width|center|offset|residual", re.I)
_METAL = re.compile(r"\d{2,3}\)?D[id]$")
_SPILLOVER_KEYS = ("$SPILLOVER", "SPILL", "$SPILL", "SPILLOVER")
_FLOW_COFACTOR = 150
_MASS_COFACTOR = 5
_LOG_AMPLIFIED_COFACTOR = 1  # such channels run from 1, and have no noise around 0 to flatten


class _UnusableMatrix(Exception):
    """Its message ends the sentence "The spillover matrix ..."."""


def read_panel(keywords: Keywords, names: list[str]) -> tuple[CytometryPanel, list[Note]]:
    """Return the panel of the channels with these names, and a note if its matrix is unusable."""
    markers = {}
    log_scales: dict[str, tuple[float, float]] = {}
    gains = {}
    for n, name in enumerate(names, 1):
        marker = keywords.get(f"$P{n}S", "").strip()
        if marker not in ("", name):
            markers[name] = marker
        decades, least, *_ = [*keywords.numbers(f"$P{n}E"), 0, 0]
        [span, *_] = [*keywords.numbers(f"$P{n}R"), 0]
        [gain, *_] = [*keywords.numbers(f"$P{n}G"), 1]
        if decades > 0 and span > 0 and keywords.data_type(n) == "I":
            log_scales[name] = (least or 1, decades / span)  # "4,0" is an old way to say "4,1"
        elif gain > 0 and gain != 1:
            gains[name] = gain

    notes = []
    try:
        channels, spillover = _spillover(keywords, names, markers)
    except _UnusableMatrix as fault:
        channels = []
        spillover = []
        notes.append(Note(f"The spillover matrix {fault}, so Outcrop cannot compensate with it."))
    cofactor = _LOG_AMPLIFIED_COFACTOR if log_scales else _FLOW_COFACTOR
    panel = CytometryPanel(
        markers=markers,
        fluorescent=[name for name in names if not _NOT_FLUORESCENT.match(name)],
        log_scales=log_scales,
        spillover_channels=channels,
        spillover=spillover,
        cofactor=_MASS_COFACTOR if any(map(_METAL.search, names)) else cofactor,
        gains={channel: gains[channel] for channel in channels if channel in gains},
    )
    return panel, notes


def _spillover(
    keywords: Keywords, names: list[str], markers: dict[str, str]
) -> tuple[list[str], list[list[float]]]:
    """Parse a count, that many channels, then the matrix row by row. An identity is left out."""
    text = next(filter(None, (keywords.get(key, "").strip() for key in _SPILLOVER_KEYS)), "")
    count, *rest = (part.strip() for part in text.split(","))
    if count in ("", "0"):
        _refuse_unnamed_matrix(keywords)
        return [], []
    size = int(count) if re.fullmatch("[0-9]{1,4}", count) else 0
    entries = numbers_in(rest[size:])
    if not size or len(entries) != size**2:
        raise _UnusableMatrix("is not a square of numbers")
    matrix = np.reshape(entries, (size, size))
    if np.array_equal(matrix, np.eye(size)):
        return [], []
    channel_of = {
        **{marker: name for name, marker in markers.items()},
        **{str(number): name for number, name in enumerate(names, 1)},
        **{name: name for name in names},
    }
    if absent := [given for given in rest[:size] if given not in channel_of]:
        raise _UnusableMatrix(f"does not fit the channels: it also names {phrases.named(absent)}")
    channels = [channel_of[given] for given in rest[:size]]
    if len(set(channels)) < size:
        raise _UnusableMatrix("does not fit the channels: it names one of them twice")
    return channels, matrix.tolist()


def _refuse_unnamed_matrix(keywords: Keywords) -> None:
    """Raise if there is a matrix in FCS 3.0's $COMP, whose rows instruments assign differently."""
    size, *entries = keywords.numbers("$COMP") or [0]
    if np.count_nonzero(entries) > size:
        raise _UnusableMatrix("is in the old form ($COMP), which names no channels")
