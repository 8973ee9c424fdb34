"""What goes into the report, and in what order: the analyst's pins, sections and notes."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from outcrop.project.raw_plots import PlotEntry
from outcrop.project.rows import RowSet
from outcrop.project.view_state import ColourSource, Viewing

LOST = -1
"""The place of a pinned finding that a new run did not find again."""


@dataclass(frozen=True)
class Focus:
    """What was selected when a figure was pinned: a finding, a subset, or rows picked by hand."""

    result: str | None = None
    finding: int | None = None
    subset: str | None = None
    rows: RowSet | None = None


@dataclass(frozen=True)
class Item:
    """One part of the report, and whether it is ticked."""

    kind: Literal["heading", "finding", "problem", "figure", "composition", "table", "note"]
    subject: str | None
    """The key of a result or a plot. A note, a composition and the analyst's heading have none."""
    which: int | str
    """The place of a finding or a problem, the key of a figure or table, or the text."""
    is_included: bool = True
    viewing: Viewing | None = None
    """How a pinned figure looked. None follows the window."""
    axes: tuple[str, ...] = ()
    """The columns of that viewing's axes, which a new run may put in another order."""
    focus: Focus | None = None
    composition: "Composition | None" = None
    caption: str = ""
    """The analyst's words in place of the title of a figure or a table."""
    alternative_text: str = ""
    hidden_columns: tuple[str, ...] = ()
    """The headings of a table that the report leaves out."""
    n_rows: int | None = None
    """How many of a table's rows the report has, if not all."""

    @property
    def key(self) -> tuple[object, ...]:
        """What it is of, however that is viewed. A subject has one heading, in whatever words."""
        is_the_heading = self.kind == "heading" and self.subject
        return self.kind, self.subject, "" if is_the_heading else self.which

    @property
    def is_text(self) -> bool:
        """Whether it is a heading or a note, and so only the analyst's words."""
        return self.kind in ("heading", "note")

    @property
    def parts(self) -> tuple["Item", ...]:
        """The panels of a composition, or else the item itself."""
        return self.composition.panels if self.composition else (self,)

    @property
    def sources(self) -> list[str]:
        """The keys of what it shows, and of the results that colour, mark or repeat that."""
        keys = [part.subject for part in self.parts]
        keys += [part.focus.result for part in self.parts if part.focus]
        return list(filter(None, [*keys, *(own.result for own in self.colourings)]))

    @property
    def colourings(self) -> list[ColourSource]:
        """What colours its figures, and what they are repeated by."""
        sources = [part.viewing.colours for part in self.parts if part.viewing]
        sources += [self.composition.repeated_by] if self.composition else []
        return list(filter(None, sources))

    def shows_the_same_as(self, other: "Item") -> bool:
        """Say whether two items differ at most in their ticks and their words."""
        mine = self.key, self.viewing, self.focus, self.composition
        return mine == (other.key, other.viewing, other.focus, other.composition)


@dataclass(frozen=True)
class Composition:
    """Figures in a lettered grid, or one figure for each value of a column."""

    panels: tuple[Item, ...]
    repeated_by: ColourSource | None = None
    n_columns: int = 2
    shares_keys: bool = True
    shares_axes: bool = False
    shows_titles: bool = True
    size_mm: tuple[float, float] = (170, 125)
    text_points: float = 8


@dataclass(frozen=True)
class Outline:
    """The report's title, and its items in order.

    Until something is pinned, the items are only what the analyst has changed in the short report
    of the current results, which `project.short_report` completes.
    """

    title: str = ""
    items: tuple[Item, ...] = ()
    has_pins: bool = False
    summary: str = ""
    """The analyst's own opening words."""
    template: Path | None = None
    """The presentation whose design the slides take."""
    closed_plots: tuple[PlotEntry, ...] = ()
    """The plots that pins still show, although their tabs have been closed."""

    @property
    def subjects(self) -> set[str]:
        """The keys of the results and plots that its items show."""
        parts = (part for item in self.items if not item.is_text for part in item.parts)
        return {part.subject for part in parts if part.subject}

    def is_pinned(self, item: Item) -> bool:
        """Say whether the report has a pin just like this one."""
        return self.has_pins and any(
            own.is_included and own.shows_the_same_as(item) for own in self.items
        )

    def with_items(self, items: Iterable[Item]) -> "Outline":
        """Return it with other items. Once the last pin has gone, the short report comes back."""
        outline = replace(self, items=tuple(items))
        closed = tuple(own for own in self.closed_plots if own.key in outline.subjects)
        if self.has_pins and not outline.subjects:
            notes = tuple(item for item in outline.items if item.kind == "note")
            return replace(outline, items=notes, has_pins=False, closed_plots=())
        return replace(outline, closed_plots=closed)

    def pinning(self, item: Item, heading: Item) -> "Outline":
        """Add a pin at the end of the section with this heading, which is started if need be."""
        items = [own for own in self.items if self.has_pins or own.is_included]
        alike = [own for own in items if own.shows_the_same_as(item)]
        if alike:
            items[items.index(alike[0])] = replace(alike[0], is_included=True)
        else:
            subject = item.parts[0].subject
            places = [k for k, own in enumerate(items) if subject in (p.subject for p in own.parts)]
            places = places or [k for k, own in enumerate(items) if own.key == heading.key]
            if places:
                items.insert(end_of_section(items, places[-1]), item)
            else:
                items += [heading, item]
        return replace(self, has_pins=True).with_items(items)

    def unpinning(self, item: Item) -> "Outline":
        """Remove the pins that are like this one."""
        return self.changing(lambda own: None if own.shows_the_same_as(item) else own)

    def without(self, subject: str) -> "Outline":
        """Drop the items and the panels of the result or plot with this key."""
        return self.changing(lambda own: None if own.subject == subject else own)

    def changing(self, change: Callable[[Item], Item | None]) -> "Outline":
        """Change each item and each panel, or remove it. A section that this empties goes too."""

        def changed(item: Item) -> Item | None:
            own = change(item)
            if own is None or own.composition is None:
                return own
            panels = tuple(filter(None, map(change, own.composition.panels)))
            composition = replace(own.composition, panels=panels)
            return replace(own, composition=composition) if panels else None

        items: list[Item] = []
        for section in sections_of(self.items):
            kept = list(filter(None, map(changed, section)))
            if len(section) == 1 or [own.kind for own in kept] != ["heading"]:
                items += kept
        return self.with_items(items)


def sections_of(items: Iterable[Item]) -> Iterator[list[Item]]:
    """Yield each heading with the items under it. The first section may have no heading."""
    section: list[Item] = []
    for item in items:
        if item.kind == "heading" and section:
            yield section
            section = []
        section.append(item)
    if section:
        yield section


def end_of_section(items: list[Item], place: int) -> int:
    """Return the place after the last item of the section that has the item at this place."""
    later = (k for k in range(place + 1, len(items)) if items[k].kind == "heading")
    return next(later, len(items))
