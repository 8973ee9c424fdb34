"""The projects that Undo and Redo lead to, and where each is saved."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from outcrop.project.view_state import Viewing

if TYPE_CHECKING:
    from outcrop.project.project import Project


@dataclass(eq=False)
class Home:
    """What all the states of one opened file share."""

    path: Path | None = None
    saved: "Project | None" = None
    fingerprints: dict[Path, str] = field(default_factory=dict)
    """Of each project file, as this window opened it or last saved it."""
    viewings: dict[tuple[str, str], Viewing] = field(default_factory=dict)


class History:
    def __init__(self) -> None:
        self._done: list[tuple[Project, Home]] = []
        self._undone: list[tuple[Project, Home]] = []

    def __bool__(self) -> bool:
        return bool(self._done)

    @property
    def project(self) -> "Project":
        return self._done[-1][0]

    @property
    def home(self) -> Home:
        return self._done[-1][1]

    @property
    def can_undo(self) -> bool:
        return len(self._done) > 1

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def start(self, project: "Project", home: Home) -> None:
        """Undo brings back the file before, with its work, but none before that."""
        self._done = [state for state in self._done if state[1] is self.home]
        self._done.append((project, home))
        self._undone.clear()

    def advance(self, project: "Project") -> None:
        self._done.append((project, self.home))
        self._undone.clear()

    def amend(self, project: "Project") -> None:
        """Put a project in the place of the last, so that one Undo takes back both changes."""
        self._done[-1] = project, self.home

    def undo(self) -> None:
        if self.can_undo:
            self._undone.append(self._done.pop())

    def redo(self) -> None:
        if self.can_redo:
            self._done.append(self._undone.pop())
