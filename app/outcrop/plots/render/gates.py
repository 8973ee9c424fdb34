"""The subsets of a project that a figure can show as gates."""

from outcrop.plots.painting.gates import Gate
from outcrop.project.project import Project
from outcrop.project.view_state import Subject


def gates_of(project: Project, subject: Subject) -> list[Gate]:
    """List the subsets that lie directly within the rows of a result or a plot."""
    return [Gate(subset.key) for subset in project.subsets.children_of(project.within_of(subject))]
