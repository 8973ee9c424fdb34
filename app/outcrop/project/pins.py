"""Pinning a part of the work to the report, and what a pin refers to now."""

from dataclasses import replace

from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.project.map_plots import first_viewing_of
from outcrop.project.outline import Item
from outcrop.project.project import Project
from outcrop.project.short_report import heading_for, items_of
from outcrop.project.view_state import Subject, Viewing
from outcrop.project.wide_tables import wide_tables_of
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.table import Table


def pinning(project: Project, item: Item) -> Project:
    """Add a pin. A short report that the analyst has arranged stays, and any other gives way."""
    outline = project.outline
    if outline.subjects and not outline.has_pins:
        outline = replace(outline, items=tuple(items_of(project)))
    heading = heading_for(project, item.parts[0].subject or "")
    return replace(project, outline=outline.pinning(item, heading))


def with_closed_plots(project: Project) -> Project:
    """Return the project with the plots that only its pins still show."""
    known = {own.key for own in project.plots}
    closed = tuple(own for own in project.outline.closed_plots if own.key not in known)
    return replace(project, plots=project.plots + closed) if closed else project


def subject_of(project: Project, item: Item) -> Subject:
    """Return the result or the plot that an item shows."""
    return project.subjects_by_key[item.subject or ""]


def figure_of(project: Project, item: Item) -> tuple[Figure, Viewing]:
    """Return an item's figure as it is now, and how it is viewed."""
    subject = subject_of(project, item)
    if isinstance(subject, Result):
        figures = project.entry_of(subject).appraised.figures
        figure = next((own for own in figures if own.key == item.which), None)
        if figure is None:
            raise _lost("figure", str(item.which).replace("-", " "))
    else:
        scales = (item.viewing or project.viewing_of(subject, subject.figure_key)).scales
        figure = project.figure_of(subject, scales)
    first = first_viewing_of(subject, figure, project.table)
    viewing = item.viewing or project.viewing_of(subject, figure.key, first)
    labels = [axis.label for axis in figure.capabilities.axes]
    if item.axes and {*item.axes} <= {*labels}:
        places = dict(zip(("across", "up"), map(labels.index, item.axes), strict=False))
        viewing = replace(viewing, across=places["across"], up=places.get("up", viewing.up))
    return figure, viewing.fitted_to(figure)


def table_of(project: Project, item: Item) -> Table:
    """Return an item's table, with labels and the names of its groups."""
    result = subject_of(project, item)
    assert isinstance(result, Result)
    entry = project.entry_of(result)
    name = str(item.which)
    if name in entry.appraised.tables:
        return project.tables_of(result)[name]
    if wide := wide_tables_of(entry.appraised, entry.annotations).get(name):
        return project.vocabulary.table(wide)
    raise _lost("table", name)


def finding_of(project: Project, item: Item) -> Finding:
    """Return an item's finding or problem, with its name and in the analyst's words."""
    result = subject_of(project, item)
    assert isinstance(result, Result)
    entry = project.entry_of(result)
    index = int(item.which)
    findings = result.problems if item.kind == "problem" else entry.appraised.findings
    if not 0 <= index < len(findings):
        raise OutcropError(f"A {item.kind} that was pinned here was not found by the latest run.")
    worded = project.worded(findings[index])
    return worded if item.kind == "problem" else entry.annotations.named(index, worded)


def problem_with(project: Project, item: Item) -> str:
    """Say why an item is out of date, or can no longer be shown. It is empty if neither holds."""
    try:
        for part in item.parts:
            subject = subject_of(project, part)
            if part.kind == "table":
                table_of(project, part)
            elif part.kind != "figure":
                finding_of(project, part)
            elif isinstance(subject, Result):
                figure_of(project, part)
            else:
                subject.columns_in(project.table)
    except OutcropError as error:
        return str(error)
    return staleness_of(project, item)


def staleness_of(project: Project, item: Item) -> str:
    """Say why an item is out of date. It is empty if all that the item shows still holds."""
    for entry in project.entries:
        if entry.key in item.sources and not project.is_up_to_date(entry):
            what = "subset" if entry.is_up_to_date(project.document) else "data"
            return f"The {what} has changed since this was found."
    return ""


def _lost(kind: str, name: str) -> OutcropError:
    return OutcropError(f"The latest run has no {kind} “{name}”, which was pinned here.")
