"""The edits that make stored cytometry values fit for analysis, and changing them afterwards."""

from dataclasses import dataclass

from outcrop.progress import Progress
from outcrop.project.document import Document, Step
from outcrop.project.edits import Compensate, Edit, Remove, Rename, Rescale
from outcrop.project.replay import revised
from outcrop.readers.cytometry import Panel


@dataclass(frozen=True, kw_only=True)
class Treatment:
    """What is done to the stored values of a cytometry file."""

    use_markers: bool
    compensate: bool
    cofactor: float | None
    """That of the arcsinh scale, or None to stay linear."""


def treatment_of(document: Document) -> Treatment | None:
    """Read from a document's steps what has been done; None if nothing has."""
    edits = [step.edit for step in _cytometry_steps(document)]
    if not edits:
        return None
    cofactors = [
        constants[0]
        for edit in edits
        if isinstance(edit, Rescale) and edit.scale == "arcsinh"
        for constants in edit.constants.values()
    ]
    return Treatment(
        use_markers=any(isinstance(edit, Rename) for edit in edits),
        compensate=any(isinstance(edit, Compensate) for edit in edits),
        cofactor=cofactors[-1] if cofactors else None,
    )


def treated(document: Document, treatment: Treatment, progress: Progress) -> Document:
    """Treat the stored values, in place of whatever treatment they have had."""
    panel = document.reading.panel
    assert panel is not None
    old_steps = _cytometry_steps(document)
    place = document.steps.index(old_steps[0]) if old_steps else len(document.steps)
    edits = cytometry_edits(panel, treatment, _channel_names(document, place))
    if not old_steps:
        return document.edited(edits, progress)
    if edits == [step.edit for step in old_steps if not step.failure]:
        return document
    new_edits: dict[Step, list[Edit]] = {step: [] for step in old_steps}
    new_edits[old_steps[0]] = edits
    return revised(document, new_edits, progress)


def cytometry_edits(panel: Panel, treatment: Treatment, names: dict[str, str]) -> list[Edit]:
    """List the edits in the order that they need. `names` gives the column of each channel."""
    fluorescent = [channel for channel in panel.fluorescent if channel in names]
    edits: list[Edit] = []
    linear = {names[c]: list(scale) for c, scale in panel.log_scales.items() if c in names}
    if linear and (treatment.compensate or treatment.cofactor):
        edits.append(Rescale("antilog", linear))
    if treatment.compensate:
        columns = [names.get(channel, channel) for channel in panel.spillover_channels]
        edits.append(Compensate(columns, panel.spillover))
    if treatment.cofactor:
        edits.append(Rescale("arcsinh", {names[c]: [treatment.cofactor] for c in fluorescent}))
    # A name that the analyst has chosen is left alone.
    by_marker = {old: new for old, new in _marker_names(panel).items() if names.get(old) == old}
    if treatment.use_markers and by_marker:
        edits.append(Rename(by_marker))
    return edits


def _marker_names(panel: Panel) -> dict[str, str]:
    # The channel stays in the name, since one marker is often measured as -A, -H and -W.
    return {
        channel: f"{marker} ({channel})"
        for channel, marker in panel.markers.items()
        if channel in panel.fluorescent
    }


def _cytometry_steps(document: Document) -> list[Step]:
    if (panel := document.reading.panel) is None:
        return []
    by_marker = _marker_names(panel).items()
    return [
        step
        for step in document.steps
        if isinstance(step.edit, Compensate | Rescale)
        or (isinstance(step.edit, Rename) and step.edit.names.items() <= by_marker)
    ]


def _channel_names(document: Document, n_steps: int) -> dict[str, str]:
    """Return the name of each channel that is left after the first few steps."""
    names = {channel: channel for channel in document.reading.table.names}
    for edit in (step.edit for step in document.steps[:n_steps] if step.was_done):
        if isinstance(edit, Rename):
            names = {channel: edit.names.get(name, name) for channel, name in names.items()}
        elif isinstance(edit, Remove):
            names = {channel: name for channel, name in names.items() if name != edit.column}
    return names
