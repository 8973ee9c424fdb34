"""Carrying the report's pins over to a result that was run again, or to another file."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from outcrop.project.entry import Entry
from outcrop.project.matching import Overlap
from outcrop.project.outline import LOST, Item, Outline
from outcrop.project.view_state import ColourSource, Viewing

_LEAST_JACCARD = 0.5


def after_a_new_run(outline: Outline, old: Entry, new: Entry) -> Outline:
    """Point the pins of a result's findings at those of the run that takes its place."""
    successor = cache(lambda finding: _successor(old, new, finding))

    def follow(item: Item) -> Item:
        if item.kind == "finding" and item.subject == old.key and outline.has_pins:
            return replace(item, which=successor(int(item.which)))
        focus = item.focus
        if focus and focus.result == old.key and focus.finding is not None:
            found = successor(focus.finding)
            item = replace(item, focus=None if found == LOST else replace(focus, finding=found))
        if item.viewing and (framed := item.viewing.framed_finding) and framed[0] == old.key:
            found = successor(framed[1])
            framed_now = None if found == LOST else (old.key, found)
            item = replace(item, viewing=replace(item.viewing, framed_finding=framed_now))
        return item

    return outline.changing(follow)


def for_another_file(outline: Outline) -> Outline:
    """Drop what belongs to the old rows alone: rows picked by hand, and a zoom of a time line."""

    def carry(item: Item) -> Item:
        if item.viewing:
            item = replace(item, viewing=replace(item.viewing, ranges=item.viewing.ranges[:2]))
        return replace(item, focus=None) if item.focus and item.focus.rows is not None else item

    return outline.changing(carry)


def with_columns_renamed(outline: Outline, new_name: Callable[[str], str]) -> Outline:
    """Make the pins follow the columns that colour, size, label or repeat their figures."""

    def source(own: ColourSource | None) -> ColourSource | None:
        if own is None or own.result or own.column is None:
            return own
        return replace(own, column=new_name(own.column))

    def viewing(own: Viewing) -> Viewing:
        return replace(
            own.with_scales({new_name(name): scale for name, scale in own.scales.items()}),
            colours=source(own.colours),
            sizes=source(own.sizes),
            row_labels=source(own.row_labels),
            times=source(own.times),
        )

    def rename(item: Item) -> Item:
        if grid := item.composition:
            return replace(item, composition=replace(grid, repeated_by=source(grid.repeated_by)))
        return replace(item, viewing=item.viewing and viewing(item.viewing))

    closed = tuple(replace(own, plot=own.plot.renamed(new_name)) for own in outline.closed_plots)
    return replace(outline, closed_plots=closed).changing(rename)


def _successor(old: Entry, new: Entry, index: int) -> int:
    """Return the place of the new finding that stands for an old one, or `LOST`.

    A finding about columns is known by them, and one about rows by those. Another file has other
    rows, so there the same headline counts, and failing that the same rank.
    """
    if not 0 <= index < len(old.result.findings):
        return LOST
    finding = old.result.findings[index]
    candidates = list(enumerate(new.result.findings))
    if not finding.is_about_its_rows:
        columns = set(finding.columns)
        alike = (
            k for k, own in candidates if (own.kind, {*own.columns}) == (finding.kind, columns)
        )
        return next(alike, LOST)
    if old.rows.reading is new.rows.reading:
        return Overlap(old, new, [index]).matches(_LEAST_JACCARD).get(index, LOST)
    same = (k for k, own in candidates if own.headline == finding.headline)
    return next(same, index if index < len(candidates) else LOST)
