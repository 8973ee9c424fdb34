"""A report as a list of plain parts, which each format lays out in its own way."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures import Figure, ForEachFinding
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.viewing import view_of
from outcrop.project.entry import Entry
from outcrop.project.outline import Item
from outcrop.project.project import Project
from outcrop.project.raw_plots import NAMES, RawPlot
from outcrop.report.methods import about_the_data, methods_of
from outcrop.results.cards import HEADINGS
from outcrop.results.result import Result
from outcrop.table import Table

Style = Literal["title", "heading", "subheading", "lead", "text", "caution", "small"]


@dataclass(frozen=True)
class Words:
    style: Style
    text: str


@dataclass(frozen=True, eq=False)
class Drawing:
    figure: Figure
    view: View

    @property
    def title(self) -> str:
        """As it is drawn, in the analyst's words if there are any."""
        key = "title:0" if isinstance(self.figure, ForEachFinding) else "title"
        return self.view.wording.get(key, self.figure.title)


@dataclass(frozen=True, eq=False)
class Point:
    """A finding, or a problem."""

    number: str
    colour: str
    text: str
    support: str = ""
    drawing: Drawing | None = None


@dataclass(frozen=True, eq=False)
class Listing:
    name: str
    table: Table


Block = Words | Drawing | Point | Listing


def blocks_of(project: Project) -> list[Block]:
    """The first is the title. A run of items about one result is a section."""
    outline = project.outline.brought_up_to(project.subjects_by_key)
    items = [item for item in outline.items if item.is_included]
    blocks: list[Block] = [
        Words("title", outline.title or usual_title(project)),
        Words("small", f"{project.table.source}: {project.table.size_in_words}."),
        *(Words("caution", notice) for notice in project.document.failure_notices),
    ]
    sections: list[tuple[str | None, list[Item]]] = []
    for key, own in groupby(items, key=lambda item: item.subject):
        if sections and key in (None, sections[-1][0]):  # a note stays in its section
            sections[-1][1].extend(own)
        else:
            sections.append((key, list(own)))
    # A result that found nothing has nothing to pick, but is worth saying.
    offering = {item.subject for item in outline.items if item.kind == "finding"}
    mentioned = offering | {key for key, _ in sections}
    sections += [(entry.key, []) for entry in project.entries if entry.key not in mentioned]
    for key, own_items in sections:
        subject = project.subjects_by_key[key] if key else None
        if isinstance(subject, Result):
            blocks += _on_a_result(project, project.entry_of(subject), own_items)
        else:
            blocks += _on_the_data(project, subject, own_items)
    return blocks


def usual_title(project: Project) -> str:
    return f"What stands out in {project.table.source}"


def _on_the_data(project: Project, plot: RawPlot | None, items: list[Item]) -> Iterator[Block]:
    if plot:
        yield Words("heading", NAMES[plot.kind])
    for item in items:
        if plot and item.kind == "figure":
            try:
                yield _drawing_of(project, plot)
            except OutcropError as error:
                yield Words("caution", str(error))
        else:
            yield Words("text", str(item.which))
    if plot:
        yield Words("small", about_the_data(project.document))


def _drawing_of(project: Project, plot: RawPlot) -> Drawing:
    figure = plot.figure(project.table, project.viewing_of(plot, plot.figure_key).logs)
    return Drawing(figure, view_of(project, plot, figure))


def _on_a_result(project: Project, entry: Entry, items: list[Item]) -> Iterator[Block]:
    result, standing = entry.result, None
    yield Words("heading", f"{entry.analysis.title}: {entry.analysis.question}")
    if not entry.is_up_to_date(project.document):
        yield Words("caution", "The data has changed since this was found.")
    yield Words("lead", result.summary)
    for item in items:
        if item.kind == "note":
            yield Words("text", str(item.which))
        elif item.kind == "figure":
            [figure] = [f for f in result.figures if f.key == item.which]
            yield Drawing(figure, view_of(project, result, figure))
        elif item.kind == "table":
            yield Listing(str(item.which), result.tables[str(item.which)])
        else:
            if result.cards and (own := result.cards[int(item.which)].standing) != standing:
                yield Words("subheading", HEADINGS[standing := own])
            yield _point(project, entry, int(item.which))

    if n_unlisted := len(result.findings) - sum(item.kind == "finding" for item in items):
        yield Words(
            "small",
            f"Not shown here: {phrases.counted(n_unlisted, 'finding')} of "
            f"{len(result.findings):,}.",
        )
    told = {result.cards[int(item.which)].text for item in items if item.kind == "problem"}
    told.update(project.document.failure_notices)
    if notices := [
        notice for notice in [*entry.found_in.notices, *result.notices] if notice not in told
    ]:
        yield from (Words("subheading", "Notes"), Words("small", " ".join(notices)))
    yield from (Words("subheading", "Methods"), Words("small", methods_of(entry)))


def _point(project: Project, entry: Entry, place: int) -> Point:
    result, annotations = entry.result, entry.annotations
    theme = LIGHT if result.colours is None else LIGHT.colouring(result.colours)
    colour = annotations.colours.get(place, theme.colour_of(place))
    if not result.cards:
        finding = result.findings[place]
        return Point(
            str(place + 1), colour, annotations.sentence(place, finding.text), finding.rule
        )
    card = result.cards[place]
    drawing = None
    if card.figure:
        # The cards of findings are viewed as the pages of the result's one figure.
        view = view_of(project, result, next(iter(result.figures), card.figure))
        drawing = Drawing(card.figure, replace(view, is_bare=True))
    if card.finding is None:
        return Point("!", LIGHT.faint_ink, card.text, "", drawing)
    return Point(
        str(place + 1), colour, annotations.sentence(place, card.text), card.support, drawing
    )
