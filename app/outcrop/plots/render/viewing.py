"""A figure of a project, as the analyst left it."""

from outcrop.figures import Figure
from outcrop.plots.painting.view import View
from outcrop.plots.render.gates import gates_of
from outcrop.project.project import Project
from outcrop.project.view_state import Subject, Viewing


def view_of(
    project: Project, subject: Subject, figure: Figure, viewing: Viewing | None = None
) -> View:
    """Return the view of a project's figure, with the analyst's annotations and no selection.

    Unless another `viewing` is given, the one that was saved is used.
    """
    viewing = viewing or project.viewing_of(subject, figure.key).fitted_to(figure)
    annotations = project.annotations_of(subject)
    return View(
        across=viewing.across,
        up=viewing.up,
        shows_strays=viewing.shows_strays,
        ranges=viewing.ranges,
        zoom=viewing.zoom,
        turn=viewing.turn,
        has_equal_scales=viewing.has_equal_scales,
        colours=project.colours_for(subject, viewing.colours) if viewing.colours else "own",
        names=annotations.names,
        own_colours=annotations.colours,
        wording=annotations.wording.get(figure.key, {}),
        reversed_axes=viewing.reversed_axes,
        label_places=viewing.label_places,
        gates=gates_of(project, subject),
    )
