"""The parts that a report may have, and those that it has while nothing is pinned."""

from dataclasses import replace

from outcrop.declaration.parameters import ColumnName
from outcrop.project.entry import Entry
from outcrop.project.kept_groups import name_of_kept_groups
from outcrop.project.outline import Item
from outcrop.project.project import Project
from outcrop.project.wide_tables import wide_tables_of
from outcrop.results.appraisal import SOLUTIONS
from outcrop.results.result import SCREENFUL
from outcrop.table import Table

_PLOTS_HEADING = Item("heading", None, "Plots of the data")
_MOST_FINDINGS_OFFERED = 60
_N_USUAL_FINDINGS = 5  # a table lists the rest
_N_USUAL_FIGURES = 2
_LONGEST_USUAL_TABLE = 120  # about three pages


def items_of(project: Project) -> list[Item]:
    """List the report's items: its pins, or else the short report with the analyst's changes."""
    outline = project.outline
    if outline.has_pins:
        return list(outline.items)
    offered = {item.key for key in project.subjects_by_key for item in offered_items(project, key)}
    items = _with_headings(
        project, [own for own in outline.items if own.is_text or own.key in offered]
    )
    current = _current_results(project)
    for key in project.subjects_by_key:
        own_items = [own for own in items if own.subject == key]
        if own_items:
            is_wanted = any(own.is_included for own in own_items)
        else:
            is_wanted = key in current or project.entry_with_key(key) is None
        known = {own.key for own in items}
        heading = heading_for(project, key)
        for item in [*([] if own_items else [heading]), *_usual_items(project, key)]:
            if item.key not in known:
                ends = (k + 1 for k, own in enumerate(items) if own.subject == key)
                items.insert(max(ends, default=len(items)), replace(item, is_included=is_wanted))
    return items


def heading_for(project: Project, key: str) -> Item:
    """Return the heading under which a result or a plot goes. Plots with no name share one."""
    is_unnamed = any(own.key == key and not own.annotations.title for own in project.plots)
    return _PLOTS_HEADING if is_unnamed else Item("heading", key, "")


def offered_items(project: Project, key: str) -> list[Item]:
    """List every figure, table, finding and problem of the result or plot with this key."""
    entry = project.entry_with_key(key)
    if entry is None:
        [plot] = [own.plot for own in project.plots if own.key == key]
        return [Item("figure", key, plot.figure_key)]
    result = entry.appraised
    figures = [] if result.is_shown_as_cards else result.figures
    return [
        *(Item("figure", key, figure.key) for figure in figures),
        *(Item("table", key, name) for name in _tables_with_rows(entry)),
        *(Item("finding", key, k) for k in range(len(result.findings))[:_MOST_FINDINGS_OFFERED]),
        *(Item("problem", key, k) for k in range(len(result.problems))),
    ]


def _tables_with_rows(entry: Entry) -> dict[str, Table]:
    tables = entry.appraised.tables | wide_tables_of(entry.appraised, entry.annotations)
    return {name: table for name, table in tables.items() if table.n_rows}


def _usual_items(project: Project, key: str) -> list[Item]:
    """List a subject's parts in the short report: a figure, the findings, and the key tables."""
    offered = offered_items(project, key)
    entry = project.entry_with_key(key)
    if entry is None:
        return offered
    result = entry.appraised
    figures, findings, problems = (
        [item for item in offered if item.kind == kind] for kind in ("figure", "finding", "problem")
    )
    if result.is_shown_as_cards:
        return [*findings[:SCREENFUL], *problems]
    tables = _tables_with_rows(entry)
    key_tables = [*list(tables)[:1], *(own for own in tables if own not in result.tables)]
    key_tables += [SOLUTIONS] if SOLUTIONS in tables else []
    short = [
        name
        for name in key_tables
        # A table of text was laid out to be read whole.
        if tables[name].n_rows <= _LONGEST_USUAL_TABLE
        or (name in result.tables and all(own.kind == "text" for own in tables[name].columns))
    ]
    is_all_listed = result.has_groups or not short
    return [
        *figures[:1],
        *findings[: SCREENFUL if is_all_listed else _N_USUAL_FINDINGS],
        *problems,
        *(Item("table", key, name) for name in dict.fromkeys(short)),
        *(own for own in figures[1:_N_USUAL_FIGURES] if own.which != SOLUTIONS.lower()),
    ]


def _with_headings(project: Project, items: list[Item]) -> list[Item]:
    """Start a section at each change of subject, in an outline from before there were headings."""
    if any(item.kind == "heading" for item in items):
        return items
    headed = []
    last = None
    for item in items:
        if item.subject and (heading := heading_for(project, item.subject)) != last:
            own_items = (own for own in items if own.subject == item.subject)
            is_included = not heading.subject or any(own.is_included for own in own_items)
            headed.append(replace(heading, is_included=is_included))
            last = heading
        headed.append(item)
    return headed


def _current_results(project: Project) -> set[str]:
    """Return the keys of the results that are neither out of date nor tried again since.

    If none is up to date, the latest are still better than an empty report.
    """
    entries = [own for own in project.entries if project.is_up_to_date(own)] or project.entries
    return {
        entry.key
        for place, entry in enumerate(entries)
        if _is_built_on(project, entry)
        or not any(_asks_the_same(entry, later) for later in entries[place + 1 :])
    }


def _is_built_on(project: Project, entry: Entry) -> bool:
    """Say whether the analyst has named a result or its findings, or has kept its groups."""
    is_named = bool(entry.annotations.title or entry.annotations.names)
    return is_named or name_of_kept_groups(entry, project.document) is not None


def _asks_the_same(first: Entry, second: Entry) -> bool:
    """Say whether two runs of an analysis have the same rows and roles, and mostly like columns."""
    if first.analysis is not second.analysis or not first.rows.has_the_rows_of(second.rows):
        return False
    one, other = first.result.provenance, second.result.provenance
    declared = first.analysis.parameters.declarations()
    roles = ["rows", *(name for name, own in declared.items() if isinstance(own, ColumnName))]
    n_shared = len({*one.columns} & {*other.columns})
    return 2 * n_shared > min(len(one.columns), len(other.columns)) and all(
        one.parameters.get(name) == other.parameters.get(name) for name in roles
    )
