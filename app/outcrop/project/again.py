"""Running things again: one result after an edit, or a whole project on another file."""

from dataclasses import replace
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.progress import Progress
from outcrop.project.desk import Desk, Subject, Viewing
from outcrop.project.document import Document
from outcrop.project.edits import Edit, KeepColumns, Rename
from outcrop.project.entry import Entry, Request
from outcrop.project.project import Project
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.results.parameters import ColumnName, ColumnNames, Parameter, Rows, Weights


def request_for(entry: Entry, document: Document) -> Request:
    """The same question of another document, following columns through their changes of name."""
    renames = [
        e.names for e in document.edits[len(entry.found_in.steps) :] if isinstance(e, Rename)
    ]

    def renamed(name: str) -> str:
        for names in renames:
            name = names.get(name, name)
        return name

    def followed(rows: Any) -> Any:
        if not len(found := entry.rows.found_in(document.rows, np.asarray(rows))):
            raise OutcropError(
                "It is about rows that were picked by hand, and are not in this table."
            )
        return found

    part = document.rows.narrowed(followed(range(len(entry.rows)))) if entry.is_of_a_part else None

    def setting(declared: Parameter, value: Any) -> Any:
        match declared:
            case ColumnName() if value:
                return renamed(value)
            case ColumnNames():
                return tuple(map(renamed, value))
            case Weights():
                return tuple((renamed(name), weight) for name, weight in value)
            case Rows() if value:
                return document.rows.found_in(part or document.rows, followed(value))
        return value

    made, declarations = entry.result.provenance, entry.analysis.parameters.declarations()
    settings = {name: setting(declarations[name], value) for name, value in made.parameters.items()}
    columns = entry.columns and list(map(renamed, entry.columns))
    return Request(entry.analysis, columns, settings, made.seed, part)


def on_another_file(
    project: Project, source: Source, options: Options, progress: Progress
) -> tuple[Project, list[str], list[str]]:
    """Also returns what failed, and lesser notices. A result that fails stays, out of date."""
    n_parts = len(project.entries) + 1
    stages, problems = [Document.read(source, options, progress.part(0, n_parts))], []
    for edit in map(_afresh, project.document.edits):
        document, failures = stages[-1].with_edits_that_fit([edit], progress.part(0, n_parts))
        stages.append(document)
        problems += failures

    fresh = replace(project, document=stages[-1])
    successors: dict[Subject | None, Any] = {}
    for number, entry in enumerate(project.entries, 1):
        # Columns that were added later, perhaps by this very result, must not go into it.
        is_current = entry.is_up_to_date(project.document)
        stage = stages[min(len(entry.found_in.steps), len(stages) - 1) if is_current else -1]
        try:
            found = request_for(entry, stage).run(stage, progress.part(number, n_parts))
        except OutcropError as error:
            problems.append(f"{entry.name} was not run again. {error}")
            continue
        fresh, successors[entry.result] = fresh.adding(found, entry.result), found.result
    notices = []
    if n_named := sum(
        len({*e.look.names, *e.look.colours}) for e in project.entries if e.result in successors
    ):
        notices.append(
            f"The name or colour of {phrases.counted(n_named, 'group')} was not carried over, "
            "since the groups may differ."
        )
    return replace(fresh, desk=_following(project.desk, successors)), problems, notices


def _afresh(edit: Edit) -> Edit:
    return replace(edit, result=None, found_in=None) if isinstance(edit, KeepColumns) else edit


def _following(desk: Desk, successors: dict[Subject | None, Any]) -> Desk:
    def now(subject: Subject | None) -> Any:
        return successors.get(subject, subject)

    def viewing_of(old: Viewing) -> Viewing:
        colours = old.colours and replace(old.colours, result=now(old.colours.result))
        return replace(old, zoom=Viewing.zoom, colours=colours)

    viewings = {(now(key[0]), key[1]): viewing_of(old) for key, old in desk.viewings.items()}
    return Desk(now(desk.shown), now(desk.beside), desk.ticked, viewings)
