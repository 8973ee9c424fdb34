"""Turning what is drawn in a plot into the project's subsets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from outcrop.figures import Axis
from outcrop.figures.projections import MapAxis
from outcrop.plots.render.gates import shows_column
from outcrop.plots.scene.drafts import Draft
from outcrop.project.flow_channels import usual_gate_name
from outcrop.project.project import Project
from outcrop.project.subsets import Definition, PickedRows, Subset
from outcrop.project.subsets.gates import GateAxis, QuadrantGate, RangeGate, Shape
from outcrop.project.view_state import ColourSource, Subject
from outcrop.results.result import Result


def with_gates_drawn(
    project: Project, subject: Subject, draft: Draft, shapes: Sequence[Shape]
) -> tuple[Project, list[Subset]]:
    """Add a subset for each shape that was drawn in a figure, and return the new subsets too.

    An axis that is a result's new column, such as a component of Manifold, is kept in the table
    first. On any other axis that is no column, a shape can only stand for the rows that it took.
    """
    axes = {name: draft.axes[name] for name in shapes[0].columns}
    kept = _with_axes_kept(project, subject, list(axes.values()))
    gate_axes = {name: _gate_axis_of(kept, subject, axis) for name, axis in axes.items()}
    found = _on_the_map({name: own for name, own in gate_axes.items() if own}, axes)
    project = kept if len(found) == len(axes) else project
    parent = project.within_of(subject)
    subsets = []
    for shape in shapes:
        definition: Definition
        if len(found) == len(axes):
            definition = _on_axes(shape, found)
        else:
            rows = project.rows_of(subject).narrowed(draft.rows_in(shape))
            labels = [axis.label for axis in axes.values()]
            definition = PickedRows(rows, project.meta_of_picked(subject, labels).made_from)
        subsets.append(Subset(_new_name(project, parent, shape, axes), parent, definition))
        project = replace(project, subsets=project.subsets.adding(subsets[-1]))
    return project, subsets


def with_gates_moved(project: Project, shapes: Mapping[str, Shape]) -> Project:
    """Give some subsets new shapes, by their keys. If none differs, it is the same project."""
    subsets = project.subsets
    for subset in project.subsets.subsets:
        if shapes.get(subset.key, subset.definition) != subset.definition:
            subsets = subsets.redefining(subset.key, shapes[subset.key])
    return project if subsets is project.subsets else replace(project, subsets=subsets)


def _gate_axis_of(project: Project, subject: Subject, axis: Axis) -> GateAxis | None:
    """Find the table's column that an axis shows. It may have been renamed, or kept as another."""
    columns = project.table.columns
    likely = [own for own in columns if own.name == axis.label]
    likely += [own for own in columns if own.meta.made_by or axis.label.startswith(f"{own.name} ")]
    for column in likely:
        if shows_column(axis, project.colours_for(subject, ColourSource(column=column.name))):
            return GateAxis(column.name, axis.scale, "date" if column.kind == "date" else "number")
    return None


def _on_the_map(found: Mapping[str, GateAxis], axes: Mapping[str, Axis]) -> dict[str, GateAxis]:
    """Give a gate's axes their map's projection. A polar axis is nothing without its partner."""
    projected = {}
    for name, own in found.items():
        axis = axes[name]
        partners = [other.column for other in found.values() if other is not own]
        if not isinstance(axis, MapAxis):
            projected[name] = own
        elif partners or not axis.is_polar:
            projected[name] = replace(
                own,
                projection=axis.projection,
                is_latitude=axis.direction == 1,
                partner=partners[0] if axis.is_polar else "",
            )
    return projected


def _with_axes_kept(project: Project, subject: Subject, axes: Sequence[Axis]) -> Project:
    """Keep those new columns of a result that some axes show, unless the table has them."""
    if not isinstance(subject, Result):
        return project
    entry = project.entry_of(subject)
    absent = [axis for axis in axes if not _gate_axis_of(project, subject, axis)]
    columns = [own for own in subject.new_columns if any(shows_column(a, own) for a in absent)]
    if not columns or not project.is_up_to_date(entry):
        return project
    return project.with_document(project.document_keeping(entry, columns))


def _on_axes(shape: Shape, axes: Mapping[str, GateAxis]) -> Shape:
    if isinstance(shape, RangeGate):
        return replace(shape, axis=axes[shape.axis.column])
    return replace(shape, x=axes[shape.x.column], y=axes[shape.y.column])


def _new_name(project: Project, parent: str | None, shape: Shape, axes: Mapping[str, Axis]) -> str:
    """Name a quadrant by its sides, a cytometrist's first gates as usual, and others by number."""
    if isinstance(shape, QuadrantGate):
        across, up = (axes[name].label for name in shape.columns)
        sides = "High" if shape.is_right else "Low", "high" if shape.is_upper else "low"
        return project.subsets.free_name(f"{sides[0]} {across}, {sides[1]} {up}", parent)
    taken = {subset.name for subset in project.subsets.subsets}
    if project.document.reading.panel and len(shape.columns) == 2:
        usual = usual_gate_name(*(axes[name].label for name in shape.columns))
        if usual and usual not in taken:
            return usual
    return next(name for number in count(1) if (name := f"Gate {number}") not in taken)
