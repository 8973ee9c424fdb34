"""A report as a list of plain parts, which each format lays out in its own way."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.viewing import view_of
from outcrop.project.entry import Entry
from outcrop.project.outline import Item
from outcrop.project.project import Project
from outcrop.project.raw_plots import RawPlot
from outcrop.project.subsets.counts import count_lines
from outcrop.report.methods import describe_data, describe_methods
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.table import Table

Style = Literal["title", "heading", "subheading", "lead", "text", "caution", "small"]


@dataclass(frozen=True)
class TextBlock:
    """A paragraph or a heading, in one of the report's styles."""

    style: Style
    text: str


@dataclass(frozen=True, eq=False)
class FigureBlock:
    """A figure, with the view in which it is drawn."""

    figure: Figure
    view: View

    @property
    def title(self) -> str:
        """The title as it is drawn, in the analyst's words if there are any."""
        view = self.view
        usual = view.titled(self.figure).title
        return view.wording.get(self.figure.title_key(None), view.vocabulary.sentence(usual))


@dataclass(frozen=True, eq=False)
class FindingBlock:
    """A finding or a problem with the data, numbered, with a small figure if it is a card."""

    number: str
    colour: str
    finding: Finding
    drawing: FigureBlock | None = None


@dataclass(frozen=True, eq=False)
class TableBlock:
    """A table of a result, under its name."""

    name: str
    table: Table


Block = TextBlock | FigureBlock | FindingBlock | TableBlock


def blocks_of(project: Project) -> list[Block]:
    """Return the blocks of a project's report, in the order of its outline.

    The first is the title. Consecutive items about one result or plot make a section.
    """
    outline = project.outline.brought_up_to(project.appraised_by_key)
    items = [item for item in outline.items if item.is_included]
    blocks: list[Block] = [
        TextBlock("title", outline.title or default_title(project)),
        TextBlock("small", f"{project.table.source}: {project.table.size_in_words}."),
        *(TextBlock("caution", notice) for notice in project.document.failure_notices),
    ]
    sections: list[tuple[str | None, list[Item]]] = []
    for key, consecutive in groupby(items, key=lambda item: item.subject):
        if sections and key in (None, sections[-1][0]):  # a note stays in its section
            sections[-1][1].extend(consecutive)
        else:
            sections.append((key, list(consecutive)))
    # A result that found nothing has nothing to pick, but is worth saying.
    with_findings = {item.subject for item in outline.items if item.kind == "finding"}
    mentioned = with_findings | {key for key, _ in sections}
    sections += [(entry.key, []) for entry in project.entries if entry.key not in mentioned]
    for key, section_items in sections:
        subject = project.subjects_by_key[key] if key else None
        if isinstance(subject, Result):
            blocks += _result_section(project, project.entry_of(subject), section_items)
        else:
            blocks += _data_section(project, subject, section_items)
    return [_worded(project, block) for block in (*blocks, *_subsets_section(project))]


def default_title(project: Project) -> str:
    """Return the title that a report has unless the user types another."""
    return f"What stands out in {project.table.source}"


def _worded(project: Project, block: Block) -> Block:
    """Put in the analyst's word for a row. Their own headings and notes stay as they were typed."""
    if isinstance(block, FindingBlock):
        return replace(block, finding=project.worded(block.finding))
    if isinstance(block, TextBlock) and block.style in ("lead", "small"):
        return replace(block, text=project.vocabulary.sentence(block.text))
    return block


def _subsets_section(project: Project) -> Iterator[Block]:
    """Define every subset, since the figures show their gates."""
    if project.subsets:
        yield TextBlock("heading", "Subsets")
        headings, *lines = count_lines(project.subsets, project.membership_of, project.table.n_rows)
        cells = zip(*([cell if cell != "" else None for cell in own] for own in lines), strict=True)
        table = Table.from_columns(dict(zip(map(str, headings), cells, strict=True)))
        yield TableBlock("Counts and definitions", table)


def _data_section(project: Project, plot: RawPlot | None, items: list[Item]) -> Iterator[Block]:
    within = project.within_of(plot) if plot else None
    if plot:
        where = f" within {project.subsets.name_of(within)}" if within else ""
        yield TextBlock("heading", project.annotations_of(plot).title or plot.kind_name + where)
    for item in items:
        if plot and item.kind == "figure":
            try:
                yield _plot_block(project, plot)
            except OutcropError as error:
                yield TextBlock("caution", str(error))
        else:
            yield TextBlock("text", str(item.which))
    if within:
        yield TextBlock("small", project.subsets.describe(within))
    if plot:
        yield TextBlock("small", describe_data(project.document))


def _plot_block(project: Project, plot: RawPlot) -> FigureBlock:
    figure = project.figure_of(plot, project.viewing_of(plot, plot.figure_key).scales)
    return FigureBlock(figure, view_of(project, plot, figure))


def _result_section(project: Project, entry: Entry, items: list[Item]) -> Iterator[Block]:
    result = entry.result
    section = None
    tables = project.tables_of(result)
    usual_title = f"{entry.analysis.title}: {entry.analysis.question}"
    yield TextBlock("heading", entry.annotations.title or usual_title)
    if not entry.is_up_to_date(project.document):
        yield TextBlock("caution", "The data has changed since this was found.")
    elif not project.is_up_to_date(entry):
        yield TextBlock("caution", "The subset has changed since this was found.")
    if entry.within:
        path = project.subsets_of(entry).path_of(entry.within)
        yield TextBlock("text", f"Within {path}: {phrases.counted(len(entry.rows), 'row')}.")
    yield TextBlock("lead", result.summary)
    for item in items:
        if item.kind == "note":
            yield TextBlock("text", str(item.which))
        elif item.kind == "figure":
            [figure] = [f for f in entry.appraised.figures if f.key == item.which]
            yield FigureBlock(figure, view_of(project, result, figure))
        elif item.kind == "table":
            yield TableBlock(str(item.which), tables[str(item.which)])
        else:
            block = _finding_block(project, entry, item)
            if result.is_shown_as_cards and block.finding.section != section:
                section = block.finding.section
                yield TextBlock("subheading", section)
            yield block

    n_unlisted = len(result.findings) - sum(item.kind == "finding" for item in items)
    if n_unlisted:
        yield TextBlock(
            "small",
            f"Not shown here: {phrases.counted(n_unlisted, 'finding')} of "
            f"{len(result.findings):,}.",
        )
    already_said = {
        result.problems[int(item.which)].text for item in items if item.kind == "problem"
    }
    already_said.update(project.document.failure_notices)
    every_notice = [*entry.found_in.notices, *entry.subset_notices, *result.notices]
    notices = [text for text in every_notice if text not in already_said]
    if notices:
        yield TextBlock("subheading", "Notes")
        yield TextBlock("small", project.vocabulary.notice(" ".join(notices)))
    yield TextBlock("subheading", "Methods")
    yield TextBlock("small", describe_methods(entry))


def _finding_block(project: Project, entry: Entry, item: Item) -> FindingBlock:
    result = entry.result
    index = int(item.which)
    if item.kind == "problem":
        problem = result.problems[index]
        return FindingBlock("!", LIGHT.muted_foreground, problem, _card(project, result, problem))
    places = entry.annotations.places_in_palette(result)
    theme = LIGHT if places is None else LIGHT.with_finding_colours(places)
    colour = entry.annotations.colours.get(index, theme.colour_of(index))
    finding = entry.annotations.named(index, entry.appraised.findings[index])
    return FindingBlock(str(index + 1), colour, finding, _card(project, result, finding))


def _card(project: Project, result: Result, finding: Finding) -> FigureBlock | None:
    if not (result.is_shown_as_cards and finding.figure):
        return None
    # The cards of findings are viewed as the pages of the result's one figure.
    view = view_of(project, result, next(iter(result.figures), finding.figure))
    # Unlike `ranges`, an older project's zoom does not say which finding it was made on.
    return FigureBlock(finding.figure, replace(view, is_bare=True, zoom=View().zoom))
