"""The words by which lists and menus show the parts of a report."""

from collections import Counter
from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtWidgets import QMenu

from outcrop.errors import OutcropError
from outcrop.gui.widgets.text import escape_mnemonics
from outcrop.project import pins
from outcrop.project.entry import Entry
from outcrop.project.outline import Item
from outcrop.project.project import Project
from outcrop.project.short_report import offered_items
from outcrop.report.contents import short_names_of
from outcrop.results.result import Result

_LONGEST_ENTRY = 80


def name_of_item(project: Project, item: Item) -> str:
    """Name a figure, a composition, a table or a finding, or say why it cannot be shown."""
    try:
        return " ".join(_name_of(project, item).split())
    except OutcropError as error:
        return str(error)


def names_of_results(project: Project) -> dict[Entry, str]:
    """Name each result as the report does or, if two are alike, by its columns and settings."""
    short = {entry: short_names_of(project, [entry])[0] for entry in project.entries}
    n_sharing = Counter(short.values())
    return {
        entry: name if n_sharing[name] == 1 else project.name_of(entry.result)
        for entry, name in short.items()
    }


def fill_with_parts(
    menu: QMenu, project: Project, kinds: Collection[str], choose: Callable[[Item], object]
) -> None:
    """Add the parts of these kinds to a menu, with a submenu for each result."""
    names = names_of_results(project)
    for key, subject in project.subjects_by_key.items():
        items = [own for own in offered_items(project, key) if own.kind in kinds]
        if isinstance(subject, Result) and items:
            submenu = menu.addMenu(_entry(names[project.entry_of(subject)]))
            for item in items:
                add_entry(submenu, name_of_item(project, item), partial(choose, item))
        elif items:
            add_entry(menu, project.name_of(subject), partial(choose, items[0]))


def add_entry(menu: QMenu, text: str, callback: Callable[[], object]) -> None:
    """Add an action whose text may be long, and may be the analyst's."""
    menu.addAction(_entry(text)).triggered.connect(lambda: callback())


def _entry(text: str) -> str:
    half = _LONGEST_ENTRY // 2
    return escape_mnemonics(
        text if len(text) <= _LONGEST_ENTRY else f"{text[:half]}…{text[-half:]}"
    )


def _name_of(project: Project, item: Item) -> str:
    if item.kind == "table":
        pins.table_of(project, item)
        return f"Table: {item.caption or item.which}"
    if item.kind in ("finding", "problem"):
        headline = pins.finding_of(project, item).headline
        return f"{'Problem' if item.kind == 'problem' else int(item.which) + 1}: {headline}"
    if item.caption:
        return f"Figure: {item.caption}"
    names = ", ".join(_name_of_figure(project, part) for part in item.parts)
    if item.composition and item.composition.repeated_by:
        return f"Figure: {names}, for each {item.composition.repeated_by.column or 'group'}"
    return f"Figure of panels: {names}" if item.composition else f"Figure: {names}"


def _name_of_figure(project: Project, item: Item) -> str:
    subject = pins.subject_of(project, item)
    details = [project.vocabulary.title(name) for name in item.axes]
    if item.viewing and item.viewing.colours and item.viewing.colours.column:
        details.append(f"by {project.vocabulary.title(item.viewing.colours.column)}")
    if item.focus and item.focus.finding is not None:
        details.append(f"finding {item.focus.finding + 1}")
    if isinstance(subject, Result):
        name = pins.figure_of(project, item)[0].name
    elif title := project.annotations_of(subject).title:
        name = title
    else:
        name = subject.kind_name if details else project.name_of(subject)
    return f"{name} ({', '.join(details)})" if details else name
