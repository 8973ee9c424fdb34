"""What a tool's form is built from."""

from dataclasses import dataclass
from typing import TypeVar

from outcrop.project.document import Document
from outcrop.project.edits import Edit
from outcrop.table import Column
from outcrop.table.vocabulary import NO_VOCABULARY, Vocabulary

AnEdit = TypeVar("AnEdit", bound=Edit)
AColumn = TypeVar("AColumn", bound=Column)

MOST_LISTED = 2_000
_SAMPLE_ROWS = 100_000


@dataclass(frozen=True)
class Context:
    """The document to be edited, the chosen columns, and any step that is being changed."""

    document: Document
    columns: list[Column]
    """At least one, unless the tool is not about chosen columns."""
    earlier: list[Edit]
    """The edits of the step that is being changed, from which the fields start."""
    vocabulary: Vocabulary = NO_VOCABULARY

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def edits_of(self, kind: type[AnEdit]) -> list[AnEdit]:
        """List the earlier edits of one kind."""
        return [edit for edit in self.earlier if isinstance(edit, kind)]

    def edit_or(self, default: AnEdit) -> AnEdit:
        """Return the first earlier edit of the same kind as `default`, or else that."""
        return next(iter(self.edits_of(type(default))), default)


def sample_of(column: AColumn) -> AColumn:
    """Return evenly spaced rows of a column, for suggestions made on the window's thread."""
    return column.take(slice(None, None, len(column) // _SAMPLE_ROWS + 1))
