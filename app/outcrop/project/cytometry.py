"""The edits that make stored cytometry values fit for analysis, and changing them afterwards."""

from dataclasses import dataclass

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.document import Document, Step
from outcrop.project.edits import Compensate, Edit, Remove, Rename, Rescale
from outcrop.project.replay import revised
from outcrop.readers.cytometry import CytometryPanel
from outcrop.runtime.progress import Progress


@dataclass(frozen=True, kw_only=True)
class Treatment:
    """What is done to the stored values of a cytometry file."""

    use_markers: bool
    compensate: bool
    cofactor: float | None
    """That of the arcsinh scale, or None to stay linear."""
    ignore_gains: bool = False
    """Whether to compensate the stored values, as some programs do, against the standard."""


def treatment_of(document: Document) -> Treatment | None:
    """Read from a document's steps what has been done; None if nothing has."""
    edits = [step.edit for step in _value_steps(document)]
    use_markers = bool(_naming(document, use_markers=False).names)
    if not edits and not use_markers:
        return None
    cofactors = [
        constants[0]
        for edit in edits
        if isinstance(edit, Rescale) and edit.scale == "arcsinh"
        for constants in edit.constants.values()
    ]
    compensations = [edit for edit in edits if isinstance(edit, Compensate)]
    panel = document.reading.panel
    assert panel is not None
    return Treatment(
        use_markers=use_markers,
        compensate=bool(compensations),
        cofactor=cofactors[-1] if cofactors else None,
        ignore_gains=bool(panel.gains) and any(not edit.gains for edit in compensations),
    )


def treated(document: Document, treatment: Treatment, progress: Progress) -> Document:
    """Treat the stored values, in place of whatever treatment they have had.

    The channels are renamed last of all, so that the steps since keep the names that they use.
    """
    old_steps = _value_steps(document)
    place = document.steps.index(old_steps[0]) if old_steps else len(document.steps)
    edits = _value_edits(_panel_of(document), treatment, _channel_names(document, place))
    if not old_steps:
        document = document.edited(edits, progress)
    elif edits != [step.edit for step in old_steps if not step.failure]:
        new_edits: dict[Step, list[Edit]] = {step: [] for step in old_steps}
        new_edits[old_steps[0]] = edits
        document = revised(document, new_edits, progress)

    naming = _naming(document, use_markers=treatment.use_markers)
    if not naming.names:
        return document
    if document.edits[-1:] == [Rename({new: old for old, new in naming.names.items()})]:
        return revised(document, {document.steps[-1]: []}, progress)
    return document.edited([naming], progress)


def _value_edits(panel: CytometryPanel, treatment: Treatment, names: dict[str, str]) -> list[Edit]:
    """List the edits in the order that they need. `names` gives the column of each channel."""
    fluorescent = [channel for channel in panel.fluorescent if channel in names]
    edits: list[Edit] = []
    linear = {names[c]: list(scale) for c, scale in panel.log_scales.items() if c in names}
    if linear and (treatment.compensate or treatment.cofactor):
        edits.append(Rescale("antilog", linear))
    if treatment.compensate:
        if removed := [channel for channel in panel.spillover_channels if channel not in names]:
            raise OutcropError(
                f"Compensation needs {phrases.named(removed)}. Undo the step that removed "
                "that, or do not compensate."
            )
        columns = [names[channel] for channel in panel.spillover_channels]
        gains = []
        if panel.gains and not treatment.ignore_gains:
            gains = [panel.gains.get(channel, 1.0) for channel in panel.spillover_channels]
        edits.append(Compensate(columns, panel.spillover, gains))
    if treatment.cofactor:
        edits.append(Rescale("arcsinh", {names[c]: [treatment.cofactor] for c in fluorescent}))
    return edits


def _naming(document: Document, *, use_markers: bool) -> Rename:
    """Make the edit that puts the markers into the channels' names, or takes them out.

    The channel stays in the name, since one marker is often measured as -A, -H and -W. A name that
    the analyst has chosen is left alone.
    """
    panel = _panel_of(document)
    now = _channel_names(document, len(document.steps))
    names = {}
    for channel in panel.fluorescent:
        if channel in panel.markers:
            marked = f"{panel.markers[channel]} ({channel})"
            old, new = (channel, marked) if use_markers else (marked, channel)
            if now.get(channel) == old:
                names[old] = new
    return Rename(names)


def _panel_of(document: Document) -> CytometryPanel:
    assert document.reading.panel is not None
    return document.reading.panel


def _value_steps(document: Document) -> list[Step]:
    return [step for step in document.steps if isinstance(step.edit, Compensate | Rescale)]


def _channel_names(document: Document, n_steps: int) -> dict[str, str]:
    """Return the name of each channel that is left after the first few steps."""
    names = {channel: channel for channel in document.reading.table.names}
    for edit in (step.edit for step in document.steps[:n_steps] if step.was_done):
        if isinstance(edit, Rename):
            names = {channel: edit.names.get(name, name) for channel, name in names.items()}
        elif isinstance(edit, Remove):
            names = {channel: name for channel, name in names.items() if name != edit.column}
    return names
