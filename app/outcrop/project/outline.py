"""What goes into the report, and in what order."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from outcrop.project.raw_plots import RawPlot
from outcrop.project.view_state import Subject
from outcrop.results.appraisal import SOLUTIONS
from outcrop.results.result import SCREENFUL

_MOST_FINDINGS_OFFERED = 60
_N_USUAL_FIGURES = 2


@dataclass(frozen=True)
class Item:
    """One thing that the report may show, and whether it is ticked."""

    kind: Literal["finding", "problem", "figure", "table", "note"]
    subject: str | None
    """The key of a result or a plot; None for a note."""
    which: int | str
    """The place of a finding or a problem, the key of a figure or table, or the note."""
    is_included: bool = True

    @property
    def key(self) -> tuple[object, ...]:
        """What tells it from the other items, ticked or not."""
        return self.kind, self.subject, self.which


@dataclass(frozen=True)
class Outline:
    """The report's title, and its items in order."""

    title: str = ""
    items: tuple[Item, ...] = ()

    def brought_up_to(self, subjects: Mapping[str, Subject]) -> "Outline":
        """Drop the items whose subjects have gone, and add new ones after their subject's last."""
        offered = {
            item.key: item for key, subject in subjects.items() for item in _items_of(key, subject)
        }
        kept = [item for item in self.items if item.kind == "note" or item.key in offered]
        known = {item.key for item in kept}
        for item in offered.values():
            if item.key not in known:
                others = (k + 1 for k, own in enumerate(kept) if own.subject == item.subject)
                kept.insert(max(others, default=len(kept)), item)
        return replace(self, items=tuple(kept))

    def without(self, subject: str) -> "Outline":
        """Drop the items of the result or plot with this key."""
        return replace(self, items=tuple(item for item in self.items if item.subject != subject))


def _items_of(key: str, subject: Subject) -> list[Item]:
    if isinstance(subject, RawPlot):
        return [Item("figure", key, subject.figure_key)]
    n_findings = min(len(subject.findings), _MOST_FINDINGS_OFFERED)
    has_cards = subject.is_shown_as_cards
    figures = [
        Item("figure", key, f.key, k < _N_USUAL_FIGURES or f.name == SOLUTIONS)
        for k, f in enumerate(subject.figures)
    ]
    tables = [name for name, table in subject.tables.items() if table.n_rows]
    return [
        *([] if has_cards else figures[:1]),
        *(Item("finding", key, k, k < SCREENFUL) for k in range(n_findings)),
        *(Item("problem", key, k) for k in range(len(subject.problems))),
        *([] if has_cards else figures[1:]),
        *(
            Item("table", key, name, (k == 0 and not has_cards) or name == SOLUTIONS)
            for k, name in enumerate(tables)
        ),
    ]
