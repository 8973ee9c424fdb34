"""The edits that make stored cytometry values fit for analysis, in the order that they need."""

from outcrop.project.edits import Compensate, Edit, Rename, Rescale
from outcrop.readers.cytometry import Panel


def cytometry_edits(
    panel: Panel, *, use_markers: bool, compensate: bool, cofactor: float | None
) -> list[Edit]:
    edits: list[Edit] = []
    if panel.log_scales and (compensate or cofactor):
        edits.append(Rescale("antilog", {name: list(ab) for name, ab in panel.log_scales.items()}))
    if compensate:
        edits.append(Compensate(panel.spillover_channels, panel.spillover))
    if cofactor:
        edits.append(Rescale("arcsinh", {name: [cofactor] for name in panel.fluorescent}))
    if use_markers:
        # The channel stays in the name, since one marker is often measured as -A, -H and -W.
        stained = [name for name in panel.markers if name in panel.fluorescent]
        edits.append(Rename({name: f"{panel.markers[name]} ({name})" for name in stained}))
    return edits
