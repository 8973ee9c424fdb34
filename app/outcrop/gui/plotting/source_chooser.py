"""The choice of what gives rows their colours or sizes: a column of the table, or a result."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Signal

from outcrop.gui.widgets.pill import Pill
from outcrop.project.view_state import ColourSource
from outcrop.table import Column
from outcrop.table.pixels import PixelColumn
from outcrop.table.table import distinct_names

if TYPE_CHECKING:
    from outcrop.project.project import Project

_MOST_OFFERED = 5_000
_MOST_COLUMNS_PER_RESULT = 12


class _Choice(NamedTuple):
    text: str
    source: ColourSource | None
    """None leaves the figure its own."""
    column: Column | None = None


class SourceChooser(Pill):
    """A pill of the columns and results that can colour or size a figure's rows."""

    chosen = Signal(object)
    """Carries a `ColourSource`, or None for the figure's own marks."""

    def __init__(self, prefix: str) -> None:
        super().__init__(prefix, f"{prefix} by")
        self._choices: list[_Choice] = []
        self.currentIndexChanged.connect(lambda k: self.chosen.emit(self._choices[k].source))

    @property
    def column(self) -> Column | None:
        """The column that is chosen, if one is."""
        return self._choices[self.currentIndex()].column if self._choices else None

    def offer_colours(
        self, project: "Project", chosen: ColourSource | None, own: Column | None, own_name: str
    ) -> None:
        """List a project's sources of colour. If none is `chosen`, show the figure's own.

        Those are the colours of the column `own`, or else go by `own_name`, if they mean anything.
        """
        choices = _choices_in(project)
        if own is not None and not any(choice.column is own for choice in choices):
            own_name = own.name
        first = [_Choice(own_name, None, own)] if own_name else []
        plain = _Choice("None", ColourSource() if own_name or own is not None else None)
        self._choices = [*first, plain, *choices]
        if chosen is None and own is not None and not own_name:
            chosen = next(choice.source for choice in choices if choice.column is own)
        self._show(chosen, if_gone=len(first))

    def offer_sizes(self, project: "Project", chosen: ColourSource | None) -> None:
        """List a project's columns of numbers."""
        numbers = [
            choice
            for choice in _choices_in(project)
            if choice.column is not None and choice.column.kind == "number"
        ]
        self._choices = [_Choice("None", None), *numbers]
        self._show(chosen, if_gone=0)

    def _show(self, chosen: ColourSource | None, if_gone: int) -> None:
        self.set_choices(
            [
                (text, "" if column is None else column.meta.label)
                for text, _, column in self._choices
            ]
        )
        sources = [choice.source for choice in self._choices]
        self.show_choice(sources.index(chosen) if chosen in sources else if_gone)


def _choices_in(project: "Project") -> list[_Choice]:
    choices = [
        _Choice(column.name, ColourSource(None, column.name), column)
        for column in project.table.columns[:_MOST_OFFERED]
        if column.kind != "text" and not isinstance(column, PixelColumn)
    ]
    titles = distinct_names([entry.analysis.title for entry in project.entries])
    for entry, title in zip(project.entries, titles, strict=True):
        choices.append(_Choice(f"The findings of {title}", ColourSource(entry.key)))
        choices += [
            _Choice(f"{column.name} ({title})", ColourSource(entry.key, column.name), column)
            for column in entry.result.new_columns[:_MOST_COLUMNS_PER_RESULT]
        ]
    return choices
