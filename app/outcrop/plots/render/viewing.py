"""A figure of a project, as the analyst left it."""

import re

from outcrop.figures import Figure
from outcrop.figures.projections import Coordinates
from outcrop.plots.painting.view import View
from outcrop.plots.render.gates import gates_of
from outcrop.project.map_plots import first_viewing_of
from outcrop.project.project import Project
from outcrop.project.view_state import Subject, Viewing
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.table.identifiers import naming_column
from outcrop.table.vocabulary import Vocabulary

_LONGEST_SHORT_HEADLINE = 24
_MOST_HEADLINES = 8


def view_of(
    project: Project, subject: Subject, figure: Figure, viewing: Viewing | None = None
) -> View:
    """Return the view of a project's figure, with the analyst's annotations and no selection.

    Unless another `viewing` is given, the one that was saved is used.
    """
    if viewing is None:
        first = first_viewing_of(subject, figure, project.table)
        viewing = project.viewing_of(subject, figure.key, first).fitted_to(figure)
    annotations = project.annotations_of(subject)
    place = _declared_place(project)
    shown = (viewing.across, viewing.up)
    has_coordinates = Coordinates.among(figure.capabilities.axes, shown, place) is not None
    framed = viewing.framed_finding
    return View(
        across=viewing.across,
        up=viewing.up,
        shows_strays=viewing.shows_strays,
        ranges=viewing.ranges,
        zoom=viewing.zoom,
        turn=viewing.turn,
        has_equal_scales=viewing.has_equal_scales,
        colours=project.colours_for(subject, viewing.colours) if viewing.colours else "own",
        colour_scale=viewing.colour_scale,
        sizes=project.colours_for(subject, viewing.sizes) if viewing.sizes else None,
        row_labels=project.colours_for(subject, labels) if (labels := viewing.row_labels) else None,
        identifiers=naming_column(project.table_of(subject)) if has_coordinates else None,
        times=project.colours_for(subject, viewing.times) if viewing.times else "own",
        shows_map=viewing.shows_map,
        place=place,
        framed_rows=project.rows_of_finding(subject, *framed) if framed else None,
        names=annotations.names,
        short_headlines=_short_headlines(subject, project.vocabulary),
        own_colours=annotations.colours,
        palette=annotations.palette,
        wording=annotations.wording.get(figure.key, {}),
        vocabulary=project.vocabulary,
        reversed_axes=viewing.reversed_axes,
        label_places=viewing.label_places,
        gates=gates_of(project, subject) if viewing.shows_gates else (),
    )


def _declared_place(project: Project) -> tuple[str, str] | None:
    design = project.table.design
    return None if design.is_detected or "place" in design.added_parts else design.place


def _short_headlines(subject: Subject, vocabulary: Vocabulary) -> dict[int, str]:
    """Return the opening of each headline, if that is short and no other starts the same way."""
    if not isinstance(subject, Result) or len(subject.findings) > _MOST_HEADLINES:
        return {}
    openings = [vocabulary.sentence(_opening_of(own, vocabulary)) for own in subject.findings]
    return {
        index: opening
        for index, opening in enumerate(openings)
        if len(opening) <= _LONGEST_SHORT_HEADLINE and openings.count(opening) == 1
    }


def _opening_of(finding: Finding, vocabulary: Vocabulary) -> str:
    """Return a headline up to its first comma, bracket or "and" outside a column's name.

    That of a subgroup stays whole, since a part of its rule would stand for other rows.
    """
    if finding.kind == "subgroup":
        return finding.headline
    masked = finding.headline
    for name in map(vocabulary.title, finding.columns):
        masked = masked.replace(name, "_" * len(name))
    opening, *_ = re.split(r", | and | \(", masked)
    return finding.headline[: len(opening)]
