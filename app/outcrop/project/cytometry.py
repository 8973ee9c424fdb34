"""The edits that make stored cytometry values fit for analysis, and changing them afterwards."""

from dataclasses import dataclass, field

from outcrop.project.document import Document, Step
from outcrop.project.edits import (
    Compensate,
    CompensateEach,
    Edit,
    Remove,
    Rename,
    Rescale,
    SetScale,
)
from outcrop.project.edits.batch import parts_of
from outcrop.project.edits.compensation import EVERY_FILE
from outcrop.project.replay import revised
from outcrop.readers.cytometry import CytometryPanel
from outcrop.runtime.progress import Progress


@dataclass(frozen=True, kw_only=True)
class Treatment:
    """What is done to the stored values of cytometry files."""

    compensate: bool
    cofactor: float | None
    """That of the arcsinh scale, or None to stay linear."""
    ignore_gains: bool = False
    """Whether to compensate the stored values, as some programs do, against the standard."""
    matrices: dict[str, Compensate] = field(default_factory=dict)
    """Those that were typed in place of the files' own, as in `CompensateEach`."""


def treatment_steps(document: Document) -> list[Step]:
    """List the steps that correct the stored values, or set the scale of all fluorescence."""
    if document.reading.panel is None:
        return []

    def is_treatment(edit: Edit, place: int) -> bool:
        if isinstance(edit, SetScale) and edit.scale == "arcsinh":
            return {*edit.columns} == {*fluorescent_columns(document, place)}
        return isinstance(edit, Compensate | CompensateEach | Rescale)

    return [step for place, step in enumerate(document.steps) if is_treatment(step.edit, place)]


def treatment_of(document: Document) -> Treatment | None:
    """Read from a document's steps what has been done; None if nothing has."""
    steps = treatment_steps(document)
    if not steps:
        return None
    panel = _panel_of(document)
    compensation = CompensateEach(compensates=False)
    cofactor = None
    for step in steps:
        match step.edit:
            case SetScale():
                cofactor = step.edit.cofactor
            case Rescale(scale="arcsinh"):
                cofactor = next((own[0] for own in step.edit.constants.values()), None)
            case CompensateEach():
                compensation = step.edit
            case Compensate(columns=columns, spillover=spillover, gains=gains):
                names = _channel_names(document, document.steps.index(step))
                channels = {name: channel for channel, name in names.items()}
                matrix = Compensate([channels.get(name, name) for name in columns], spillover)
                is_own = matrix == Compensate(panel.spillover_channels, panel.spillover)
                compensation = CompensateEach(
                    ignores_gains=bool(panel.gains) and not gains,
                    matrices={} if is_own else {EVERY_FILE: matrix},
                )
    return Treatment(
        compensate=compensation.compensates,
        cofactor=cofactor,
        ignore_gains=compensation.ignores_gains,
        matrices=compensation.matrices,
    )


def has_transformed_cells(document: Document) -> bool:
    """Say whether a step has put arcsinh values in the cells, so that later steps go by those."""
    return any(isinstance(edit, Rescale) and edit.scale == "arcsinh" for edit in document.edits)


def treated(document: Document, treatment: Treatment, progress: Progress) -> Document:
    """Treat the stored values, in place of whatever treatment they have had."""
    old_steps = treatment_steps(document)
    if not old_steps:
        return document.edited(_edits(document, treatment, len(document.steps)), progress)
    if treatment == treatment_of(document) and not any(step.failure for step in old_steps):
        return document
    new_edits: dict[Step, list[Edit]] = {step: [] for step in old_steps}
    new_edits[old_steps[0]] = _edits(document, treatment, document.steps.index(old_steps[0]))
    return revised(document, new_edits, progress)


def fluorescent_columns(document: Document, n_steps: int | None = None) -> list[str]:
    """Name the fluorescent channels that are left after the first few steps, or after all."""
    names = _channel_names(document, n_steps)
    return [names[channel] for channel in _panel_of(document).fluorescent if channel in names]


def _edits(document: Document, treatment: Treatment, place: int) -> list[Edit]:
    """List the edits that are to follow the first `place` steps."""
    edits: list[Edit] = []
    if treatment.compensate or (treatment.cofactor and _panel_of(document).log_scales):
        names = _channel_names(document, place)
        edits.append(
            CompensateEach(
                compensates=treatment.compensate,
                ignores_gains=treatment.ignore_gains,
                matrices=treatment.matrices,
                renamed={channel: name for channel, name in names.items() if name != channel},
            )
        )
    columns = fluorescent_columns(document, place)
    if treatment.cofactor and has_transformed_cells(document):
        edits.append(Rescale("arcsinh", {name: [treatment.cofactor] for name in columns}))
    elif treatment.cofactor:
        edits.append(SetScale(columns, "arcsinh", treatment.cofactor))
    return edits


def _panel_of(document: Document) -> CytometryPanel:
    assert document.reading.panel is not None
    return document.reading.panel


def _channel_names(document: Document, n_steps: int | None) -> dict[str, str]:
    """Return the name of each channel that is left after the first few steps."""
    names = {channel: channel for channel in document.reading.table.names}
    done = [step.edit for step in document.steps[:n_steps] if step.was_done]
    for edit in (part for whole in done for part in parts_of(whole)):
        if isinstance(edit, Rename):
            names = {channel: edit.names.get(name, name) for channel, name in names.items()}
        elif isinstance(edit, Remove):
            names = {channel: name for channel, name in names.items() if name != edit.column}
    return names
