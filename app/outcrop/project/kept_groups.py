"""Which of a result's columns the table has, and keeping their names and colours in step."""

import json
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from outcrop.figures import GroupsColumn
from outcrop.project.annotations import Annotations
from outcrop.project.document import Document
from outcrop.project.edits import Edit, KeepColumns, Rename
from outcrop.project.entry import Entry
from outcrop.project.steps_file import as_data
from outcrop.table import Column

if TYPE_CHECKING:
    from outcrop.project.project import Project


def not_yet_kept(columns: Iterable[Column], entry: Entry, document: Document) -> list[Column]:
    """List those of a result's columns of which a document has no copy, under any name."""
    return [column for column in columns if not _copies_of(column, entry, document)]


def name_of_kept_groups(entry: Entry, document: Document) -> str | None:
    """Name the document's latest copy of a result's groups, if it has one."""
    copies = _copies_of(entry.groups, entry, document)
    return copies[-1].name if copies else None


def keepable_columns(entry: Entry, document: Document) -> tuple[list[Column], list[Column]]:
    """List a result's columns that are kept by default, and its others, unless already kept.

    There are none if the document has lost some of the result's rows.
    """
    if entry.rows is not document.rows and not entry.rows.are_in(document.rows).all():
        return [], []
    result = entry.result
    if result.has_groups:
        usual = [entry.groups]
        others = result.new_columns
    else:
        usual = result.new_columns
        others = [entry.groups] if entry.annotations.names else []
    return not_yet_kept(usual, entry, document), not_yet_kept(others, entry, document)


def with_inherited_colours(entry: Entry) -> Entry:
    """Give findings that describe the levels of a kept column the colours chosen for those."""
    references = entry.result.references
    described = _described_groups(entry)
    if described is None:
        return entry
    colours = enumerate(described.colours[level] for level in references.described_levels)
    inherited = {finding: colour for finding, colour in colours if isinstance(colour, str)}
    own = entry.annotations
    return replace(entry, annotations=replace(own, colours={**inherited, **own.colours}))


def following(project: "Project", old: Entry, annotations: Annotations) -> "Project":
    """Pass a result's new names and colours on to its kept groups, and to results about those."""
    if (annotations.names, annotations.colours) == (old.annotations.names, old.annotations.colours):
        return project
    groups = annotations.groups_of(old.result)
    document = project.document
    for column in _copies_of(old.groups, old, document):
        levels = column.levels if _is_in_use(column.name, project) else groups.levels
        document = _with_groups(document, column, replace(groups, levels=levels))
    entries = tuple(_recoloured(entry, old, annotations) for entry in project.entries)
    return replace(project, document=document, entries=entries)


def columns_with_fixed_names(project: "Project", entry: Entry) -> list[str]:
    """Name the kept columns of a result's groups that would not follow a change of name."""
    copies = _copies_of(entry.groups, entry, project.document)
    return [column.name for column in copies if _is_in_use(column.name, project)]


def _is_in_use(name: str, project: "Project") -> bool:
    """Say whether a subset or a step mentions a column, and so may rely on its levels' names."""
    if any(name in subset.definition.columns for subset in project.subsets.subsets):
        return True
    for edit in reversed(project.document.edits):
        if isinstance(edit, Rename):
            name = next((old for old, new in edit.names.items() if new == name), name)
        elif json.dumps(name)[1:-1] in json.dumps(as_data(edit)):
            return True
    return False


def _copies_of(own: Column, entry: Entry, document: Document) -> list[Column]:
    """List the document's columns that were kept from one of a result's own."""
    maker = entry.result.provenance.analysis.capitalize()
    candidates = [
        column
        for column in document.table.columns
        if column.meta.made_by == maker
        and type(column) is type(own)
        and len(column.levels) == len(own.levels)
    ]
    if not candidates or entry.rows.reading is not document.rows.reading:
        return []
    values = entry.rows.carried_to(document.rows, own).values
    return [
        column
        for column in candidates
        if column.values is values or np.array_equal(column.values, values, equal_nan=True)
    ]


def _with_groups(document: Document, column: Column, groups: GroupsColumn) -> Document:
    """Give a kept column these names and colours, in the table and in the step that kept it."""

    def is_source(edit: Edit | None) -> bool:
        kept = edit.groups if isinstance(edit, KeepColumns) else None
        return kept is not None and np.array_equal(kept.values, groups.values)

    def followed(edit: Any) -> Any:
        return edit.with_groups(groups) if is_source(edit) else edit

    # An earlier step may have kept the same groups, in a column that has since been changed.
    source = next((step for step in reversed(document.steps) if is_source(step.fitted)), None)
    steps = tuple(
        replace(step, edit=followed(step.edit), fitted=followed(step.fitted))
        if step is source
        else step
        for step in document.steps
    )
    renamed = replace(groups, name=column.name, values=column.values, meta=column.meta)
    return replace(document, table=document.table.replacing(renamed), steps=steps)


def _described_groups(entry: Entry) -> GroupsColumn | None:
    name = entry.result.references.described_column
    column = entry.found_in.table[name] if name else None
    return column if isinstance(column, GroupsColumn) else None


def _recoloured(entry: Entry, source: Entry, annotations: Annotations) -> Entry:
    """Change the colour of each finding that describes a group whose own colour has changed."""
    described = _described_groups(entry)
    if described is None or described not in _copies_of(source.groups, source, entry.found_in):
        return entry
    own = entry.annotations
    for finding, group in enumerate(entry.result.references.described_levels):
        colour = annotations.colours.get(group, "")
        if colour != source.annotations.colours.get(group, ""):
            own = own.naming(finding, own.names.get(finding, ""), colour)
    return replace(entry, annotations=own)
