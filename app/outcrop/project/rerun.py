"""Running things again: one result after an edit, or a whole project on another file."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from outcrop import phrases
from outcrop.declaration.parameters import ColumnName, ColumnNames, Parameter, Rows, Weights
from outcrop.declaration.regrouping import REGROUPED_BY_NUMBER
from outcrop.errors import OutcropError
from outcrop.project.document import Document
from outcrop.project.edits import Edit, Join, KeepColumns
from outcrop.project.entry import Entry, Request
from outcrop.project.following import for_another_file
from outcrop.project.project import Project
from outcrop.project.replay import after_step, steps_to_repeat
from outcrop.project.subsets.cache import SubsetCache
from outcrop.project.view_state import Viewing, ViewState
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress


class Rerun(NamedTuple):
    """A project that was done again on another file, with what there is to say about that."""

    project: Project
    problems: list[str]
    """Sentences on what failed."""
    notices: list[str]


def request_for(entry: Entry, project: Project) -> Request:
    """Ask the same of a later project, following columns through their changes of name.

    A subset is taken as it is defined there.
    """
    document = project.document
    renamed = entry.found_in.renaming_to(document)
    project = replace(project, subsets=project.subsets_of(entry))

    def followed(rows: Any) -> Any:
        if not len(found := entry.rows.found_in(document.rows, np.asarray(rows))):
            raise OutcropError(
                "It is about rows that were selected by hand, and are not in this table."
            )
        return found

    is_of_a_selection = entry.is_of_a_part and not entry.within
    part = document.rows.narrowed(followed(range(len(entry.rows)))) if is_of_a_selection else None

    def setting(declared: Parameter, value: Any) -> Any:
        match declared:
            case ColumnName() if value:
                return renamed(value)
            case ColumnNames():
                return tuple(map(renamed, value))
            case Weights():
                return tuple((renamed(name), weight) for name, weight in value)
            case Rows() if value and not entry.about:
                return document.rows.found_in(part or document.rows, followed(value))
        return value

    made = entry.result.provenance
    declarations = entry.analysis.parameters.declarations()
    settings = {name: setting(declarations[name], value) for name, value in made.parameters.items()}
    columns = entry.columns and list(map(renamed, entry.columns))
    rows_meta = replace(entry.rows_meta, made_from=tuple(map(renamed, entry.rows_meta.made_from)))
    request = Request(
        entry.analysis, columns, settings, made.seed, part, about=entry.about, rows_meta=rows_meta
    )
    return project.restricting(request, entry.within)


def on_another_file(
    project: Project, source: Source, options: Options, progress: Progress
) -> Rerun:
    """Do a project's steps and results again on another file.

    A step that fails stays, marked as failed, and a result that fails stays, out of date.
    """
    n_parts = len(project.entries) + 1
    preparing = progress.part(0, n_parts)
    stages = [project.document.read_alike(source, options, preparing)]
    for step in steps_to_repeat(project.document, preparing):
        preparing.check()
        stages.append(after_step(stages[-1], step, _afresh(step.edit)))
    problems = stages[-1].failure_notices

    # The window goes on showing the old file meanwhile, whose rows must stay in its cache.
    fresh = replace(project.with_document(stages[-1]), cache=SubsetCache())
    problems += fresh.problems_of_subsets()
    scratch = replace(project, cache=SubsetCache())
    n_named = 0
    for number, entry in enumerate(project.entries, 1):
        stage = stages[_n_steps_before(entry, project)]
        try:
            request = request_for(entry, scratch.with_document(stage))
            found = request.run(stage, progress.part(number, n_parts))
        except OutcropError as error:
            problems.append(f"{entry.name} was not run again. {error.cause}")
            continue
        fresh = fresh.adding(found, entry.result)
        n_named += len(entry.annotations.marked)
    if any(entry.result.provenance.parameters.get("regroup") for entry in fresh.entries):
        problems.append(REGROUPED_BY_NUMBER)
    notices = _new_remarks_on_joins(project.document, fresh.document)
    if n_named:
        notices.append(
            f"The name or colour of {phrases.counted(n_named, 'group')} was not carried over, "
            "since the groups may differ."
        )
    view_state = _unzoomed(project.view_state)
    outline = for_another_file(fresh.outline)
    return Rerun(replace(fresh, view_state=view_state, outline=outline), problems, notices)


def _new_remarks_on_joins(old: Document, new: Document) -> list[str]:
    known = {remark for step in old.steps for remark in step.remarks}
    joins = [step for step in new.steps if isinstance(step.edit, Join)]
    return [remark for step in joins for remark in step.remarks if remark not in known]


def _n_steps_before(entry: Entry, project: Project) -> int:
    """Count the steps after which a result is to be found again.

    Columns that were added later, perhaps by this very result, must not go into a current one.
    """
    document = project.document
    subsets = project.subsets_of(entry)
    needed = [name for key in entry.rows_by_subset for name in subsets.columns_of(key)]
    if not project.is_up_to_date(entry) or any(name not in entry.found_in.table for name in needed):
        return len(document.steps)
    earlier = entry.found_in.edits
    n_before = 0
    for number, edit in enumerate(document.edits, 1):
        if edit in earlier:  # some that failed may have been removed since
            del earlier[: earlier.index(edit) + 1]
            n_before = number
    return n_before


def _afresh(edit: Edit) -> Edit:
    if isinstance(edit, KeepColumns):
        return edit.afresh()
    return edit


def _unzoomed(view_state: ViewState) -> ViewState:
    viewings = {
        key: replace(viewing, ranges=(), zoom=Viewing.zoom, framed_finding=None)
        for key, viewing in view_state.viewings.items()
    }
    return replace(view_state, viewings=viewings)
