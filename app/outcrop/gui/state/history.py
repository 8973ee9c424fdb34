"""The projects that Undo and Redo lead to, and where each is saved."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from outcrop.project.view_state import Viewing

if TYPE_CHECKING:
    from outcrop.project.project import Project


@dataclass(eq=False)
class FileState:
    """What all the versions of one opened file share. Undo does not change it."""

    path: Path | None = None
    """The project file, or None if the work has never been saved."""
    saved: "Project | None" = None
    """The project as it was last opened from that file or saved to it."""
    fingerprints: dict[Path, str] = field(default_factory=dict)
    """The fingerprint of each project file, as this window opened it or last saved it."""
    viewings: dict[tuple[str, str], Viewing] = field(default_factory=dict)
    """How each figure is being viewed, by the keys of its subject and of the figure."""
    scope_lineage: list[str] = field(default_factory=list)
    """The keys of the subset that was last looked within, and of its ancestors, outermost first."""


class History:
    """The undo and redo stacks of projects. It is false until a file has been opened."""

    def __init__(self) -> None:
        self._undo_stack: list[tuple[Project, FileState]] = []
        self._redo_stack: list[tuple[Project, FileState]] = []

    def __bool__(self) -> bool:
        return bool(self._undo_stack)

    @property
    def project(self) -> "Project":
        """The current project."""
        return self._undo_stack[-1][0]

    @property
    def file_state(self) -> FileState:
        """The state of the file that the current project came from."""
        return self._undo_stack[-1][1]

    @property
    def can_undo(self) -> bool:
        return len(self._undo_stack) > 1

    @property
    def can_redo(self) -> bool:
        return bool(self._redo_stack)

    def start(self, project: "Project", file_state: FileState) -> None:
        """Begin on a newly opened file.

        Undo brings back the previous file, with its work, but none before that.
        """
        self._undo_stack = [state for state in self._undo_stack if state[1] is self.file_state]
        self._undo_stack.append((project, file_state))
        self._redo_stack.clear()

    def advance(self, project: "Project") -> None:
        """Make a project the current one, as a new step of Undo."""
        self._undo_stack.append((project, self.file_state))
        self._redo_stack.clear()

    def amend(self, project: "Project") -> None:
        """Put a project in the place of the last, so that one Undo takes back both changes."""
        self._undo_stack[-1] = project, self.file_state

    def revise(self, change: Callable[["Project"], "Project"]) -> None:
        """Change every project in the history, as if it had been so from the start."""
        for stack in (self._undo_stack, self._redo_stack):
            stack[:] = [(change(project), file_state) for project, file_state in stack]

    def undo(self) -> None:
        """Go back to the previous project, if there is one."""
        if self.can_undo:
            self._redo_stack.append(self._undo_stack.pop())

    def redo(self) -> None:
        """Go forward to the project that was last undone, if there is one."""
        if self.can_redo:
            self._undo_stack.append(self._redo_stack.pop())
