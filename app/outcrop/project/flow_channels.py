"""The parts that a cytometer's channels play: scatter for the first gates, and markers after."""

import re

from outcrop.project.cytometry import fluorescent_columns
from outcrop.project.document import Document
from outcrop.project.raw_plots import RawPlot

_SCATTER = re.compile(r"([FS])S(?:C|\b)", re.I)
_PULSE = re.compile(r"(.*)[-_ ]([AHW])$", re.I)  # a pulse's area, height or width


def marker_columns(document: Document) -> list[str]:
    """List the fluorescence to analyse: one column for each detector, and only stained ones.

    A detector is taken as stained if it has a marker, or if none has.
    """
    names = [name for name in fluorescent_columns(document) if name in document.table]
    stained = [name for name in names if document.table[name].label] or names
    by_detector: dict[str, str] = {}
    for name in sorted(stained, key=_pulse_of):
        by_detector.setdefault(_detector_of(name), name)
    return [name for name in stained if name in by_detector.values()]


def gating_plot_of(document: Document) -> RawPlot | None:
    """Return a plot of side against forward scatter, if there are both, with other axes to hand."""
    scatter = sorted(filter(_direction_of, document.table.names), key=_pulse_of)
    firsts = [next((own for own in scatter if _direction_of(own) == way), "") for way in "FS"]
    if not all(firsts):
        return None
    names = dict.fromkeys([*firsts, *scatter, *marker_columns(document)])
    return RawPlot.of("scatter", document.table, list(names))


def usual_gate_name(across: str, up: str) -> str:
    """Name the gate that is usually drawn in two channels of scatter. It is empty for others."""
    directions = {_direction_of(across), _direction_of(up)}
    if "" in directions:
        return ""
    if len(directions) == 2:
        return "Cells"
    return "Single cells" if _detector_of(across) == _detector_of(up) else ""


def _direction_of(channel: str) -> str:
    """Return F for forward scatter and S for side scatter, or else nothing."""
    found = _SCATTER.match(channel)
    return found[1].upper() if found else ""


def _detector_of(channel: str) -> str:
    found = _PULSE.match(channel)
    return found[1] if found else channel


def _pulse_of(channel: str) -> str:
    """Return A, H or W, which sort in the order in which they are preferred."""
    found = _PULSE.match(channel)
    return found[2].upper() if found else "A"
