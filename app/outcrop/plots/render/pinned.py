"""The figure and the view that an item of the report stands for."""

from dataclasses import replace
from functools import partial

import numpy as np

from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.gates import gates_of
from outcrop.plots.render.panel_grid import GridPanel, PanelGrid
from outcrop.plots.render.repeating import repeated
from outcrop.plots.render.viewing import view_of
from outcrop.project import pins
from outcrop.project.entry import Entry
from outcrop.project.outline import Composition, Focus, Item
from outcrop.project.project import Project
from outcrop.project.view_state import Subject
from outcrop.results.result import Result


def drawing_of(project: Project, item: Item) -> tuple[Figure, View]:
    """Return a pinned figure or a composition, made from the project as it is now."""
    if item.composition:
        return _grid_of(project, item.composition), View(vocabulary=project.vocabulary)
    subject = pins.subject_of(project, item)
    figure, viewing = pins.figure_of(project, item)
    view = view_of(project, subject, figure, viewing)
    return figure, _focused(project, subject, view, item.focus) if item.focus else view


def colour_of_finding(entry: Entry, finding: int) -> str:
    """Return the colour that a finding has on paper."""
    places = entry.annotations.places_in_palette(entry.result)
    theme = LIGHT if places is None else LIGHT.with_finding_colours(places)
    return entry.annotations.colours.get(finding, theme.colour_of(finding))


def _focused(project: Project, subject: Subject, view: View, focus: Focus) -> View:
    """Select what was selected, as far as that is still there."""
    if focus.result and focus.finding is not None:
        rows = project.rows_of_finding(subject, focus.result, focus.finding)
        if focus.result == project.key_of(subject):
            return replace(view, selected_rows=rows, selected_finding=focus.finding)
        if rows is None:
            return view
        [entry] = [own for own in project.entries if own.key == focus.result]
        return replace(view, selected_rows=rows, highlight=colour_of_finding(entry, focus.finding))
    picked = focus.rows
    if focus.subset and focus.subset in project.subsets:
        picked = project.membership_of(focus.subset).row_set
    if picked is None:
        return view
    rows = picked.found_in(project.rows_of(subject), np.arange(len(picked)))
    return replace(view, selected_rows=rows if len(rows) else None)


def _grid_of(project: Project, composition: Composition) -> PanelGrid:
    if not composition.panels:
        raise OutcropError("Add a figure, to be the first panel.")
    panels = [GridPanel(*drawing_of(project, own), own.caption) for own in composition.panels]
    grid = PanelGrid("panels", "", panels)
    if source := composition.repeated_by:
        subject = pins.subject_of(project, composition.panels[0])
        groups = project.colours_for(subject, source)
        if groups is None:
            name = f"the column “{source.column}”" if source.column else "a result's groups"
            raise OutcropError(f"This figure is repeated by {name}, which the project now lacks.")
        gates_in = partial(gates_of, project, subject)
        grid = repeated(panels[0].figure, panels[0].view, groups, gates_in, composition.shares_axes)
        if isinstance(subject, Result):
            grid = replace(grid, caption=f"{grid.caption} The analysis was of all the rows.")
    return replace(
        grid,
        n_columns=composition.n_columns,
        shares_keys=composition.shares_keys,
        shares_axes=composition.shares_axes,
        shows_titles=composition.shows_titles,
    )
