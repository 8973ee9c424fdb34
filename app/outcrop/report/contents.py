"""Putting a project's report together: a summary, its outline, the methods and an appendix."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import count

from outcrop import phrases
from outcrop.declaration.parameters import ColumnName
from outcrop.errors import OutcropError
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import Page
from outcrop.plots.render.pinned import colour_of_finding, drawing_of
from outcrop.plots.render.viewing import view_of
from outcrop.project import pins
from outcrop.project.entry import Entry
from outcrop.project.kept_groups import name_of_kept_groups
from outcrop.project.outline import Item, sections_of
from outcrop.project.project import Project
from outcrop.project.short_report import items_of
from outcrop.report.appendix import appendix_of
from outcrop.report.blocks import PRINT_DPI, Block, FigureBlock, FindingBlock, TableBlock, TextBlock
from outcrop.report.methods import methods_of
from outcrop.report.text import printable
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.table import Table
from outcrop.table.table import distinct_names
from outcrop.table.thousands import least_with_separators

_N_LEADING = 3
_LONGEST_GIST = 180  # two lines


def blocks_of(project: Project) -> list[Block]:
    """Return the blocks of a project's report. The first is the title."""
    project = pins.with_closed_plots(project)
    items = [item for item in items_of(project) if item.is_included]
    sources = dict.fromkeys(key for item in items for key in item.sources)
    shown = [entry for key in sources for entry in project.entries if entry.key == key]
    entries = list(dict.fromkeys([*_makers_of_groups(project, shown, items), *shown]))
    names = dict(zip(entries, short_names_of(project, entries), strict=True))
    size = project.vocabulary.sentence(project.table.size_in_words)
    blocks: list[Block] = [
        TextBlock("title", project.outline.title or default_title(project), "summary"),
        TextBlock("subtitle", f"{project.table.source}: {size}", "summary"),
        *_summary(project, names, items),
    ]
    for section in sections_of(items):
        blocks += _section(project, section, names, is_first=section[0] is items[0])
    plots = [own for own in project.plots if own.key in sources]
    blocks += [*methods_of(project, names, plots), *appendix_of(project, names)]
    return list(map(_printable, _numbered(blocks)))


def default_title(project: Project) -> str:
    """Return the title that a report has unless the user types another."""
    return f"What stands out in {project.table.source}"


def heading_of(project: Project, item: Item, names: Mapping[Entry, str]) -> str:
    """Return the words of a heading: the analyst's, or else those for its result or plot.

    `names` tells apart the results that are shown together.
    """
    if item.which or item.subject not in project.subjects_by_key:
        return str(item.which)
    subject = pins.subject_of(project, item)
    if not isinstance(subject, Result):
        return project.annotations_of(subject).title or subject.kind_name
    entry = project.entry_of(subject)
    question = project.vocabulary.sentence(entry.analysis.question)
    return entry.annotations.title or f"{names[entry]}: {question}"


def short_names_of(project: Project, entries: list[Entry]) -> list[str]:
    """Return a few words for each of some results. No two are the same."""
    return distinct_names([own.annotations.title or _short_name(project, own) for own in entries])


def _short_name(project: Project, entry: Entry) -> str:
    return f"{entry.analysis.title}{_scope_of(project, entry)}"


def _scope_of(project: Project, entry: Entry, names_groups: bool = True) -> str:
    """Say what a result is of, by and within, as far as any of those was chosen."""
    subsets = project.subsets_of(entry)
    declared = entry.analysis.parameters.declarations().get("by")
    has_groups = isinstance(declared, ColumnName) and entry.result.provenance.parameters["by"]
    return "".join(
        [
            f" of {subsets.name_of(entry.about)}" if entry.about else "",
            f" by {entry.setting_in_words('by')}" if has_groups and names_groups else "",
            f" within {subsets.name_of(entry.within)}" if entry.within else "",
        ]
    )


def _makers_of_groups(project: Project, shown: list[Entry], items: list[Item]) -> list[Entry]:
    """List the results whose kept groups the report uses, which need methods and come first."""
    used = {name for entry in shown for name in entry.columns_used}
    used |= {own.column for item in items for own in item.colourings if own.column}
    makers = (entry for entry in project.entries if entry.result.has_groups)
    return [entry for entry in makers if name_of_kept_groups(entry, project.document) in used]


def _summary(project: Project, names: dict[Entry, str], items: list[Item]) -> Iterator[Block]:
    yield TextBlock("heading", "Summary", "summary")
    if project.outline.summary:
        yield TextBlock("text", project.outline.summary, "summary")
    for notice in project.document.failure_notices:
        yield TextBlock("caution", notice, "summary")
    for entry, name in names.items():
        sentences = [
            project.vocabulary.sentence(entry.result.summary),
            _gist(project, entry),
            "" if project.is_up_to_date(entry) else "This is out of date.",
        ]
        words = " ".join(filter(None, sentences))
        if len(names) == 1:
            yield TextBlock("text", words, "summary")
        else:
            yield TextBlock("bullet", f"{name}: {words}", "summary")
    if not (names or project.outline.summary):
        n_figures = sum(not item.is_text for item in items)
        words = f"This report shows the data in {phrases.counted(n_figures, 'figure')}."
        yield TextBlock("text", f"{words} It has no analysis, and tests nothing.", "summary")


def _gist(project: Project, entry: Entry) -> str:
    """Name what a result's own summary only counts: its groups, or its leading discoveries."""
    result = entry.result
    names = list(entry.annotations.names.values())
    if result.has_groups and len(names) == len(result.findings):
        return f"They were named {phrases.listed(names, 12)}."
    leading = [
        project.worded(entry.annotations.named(index, own)).headline
        for index, own in enumerate(result.findings[:_N_LEADING])
        if own.confirmed
        and not own.expected
        and (result.is_shown_as_cards or own.is_about_its_rows)
    ]
    while len("; ".join(leading)) > _LONGEST_GIST:
        leading.pop()
    if not leading:
        return ""
    return f"Leading finding{'s' if len(leading) > 1 else ''}: {'; '.join(leading)}."


def _section(
    project: Project, items: list[Item], names: Mapping[Entry, str], is_first: bool
) -> Iterator[Block]:
    """Yield a heading and what is under it. A heading with nothing under it is left out."""
    heading, *others = items
    if heading.kind == "heading":
        items = others
        if items:
            yield TextBlock("heading", heading_of(project, heading, names) or "Results")
    elif is_first and not all(item.is_text for item in items):
        yield TextBlock("heading", "Results")
    subheading = None
    last_caution = ""
    for place, item in enumerate(items):
        try:
            block = _block_of(project, item)
        except OutcropError as error:
            yield TextBlock("caution", f"Out of date: {error}")
            continue
        if isinstance(block, FindingBlock):
            if block.drawing and block.finding.section != subheading:
                subheading = block.finding.section
                yield TextBlock("subheading", subheading)
            # Of findings that follow one another, only the first is marked.
            caution = block.caution
            block = replace(block, caution="") if caution == last_caution else block
            last_caution = caution
        else:
            last_caution = ""
        yield block
        if item.kind == "finding" and not project.outline.has_pins:
            yield from _count_of_the_rest(project, items, place)


def _count_of_the_rest(project: Project, items: list[Item], place: int) -> Iterator[Block]:
    """After a result's last finding in the short report, say how many others it has."""
    item = items[place]
    places = [k for k, own in enumerate(items) if own.key[:2] == item.key[:2]]
    result = pins.subject_of(project, item)
    assert isinstance(result, Result)
    if place == places[-1] and len(places) < len(result.findings):
        yield TextBlock("small", f"These are {len(places):,} of {len(result.findings):,} findings.")


def _block_of(project: Project, item: Item) -> Block:
    if item.kind == "note":
        return TextBlock("text", str(item.which))
    staleness = pins.staleness_of(project, item)
    caution = staleness and f"Out of date: {staleness}"
    if item.kind in ("figure", "composition"):
        return _figure_block(project, item, caution)
    result = pins.subject_of(project, item)
    assert isinstance(result, Result)
    entry = project.entry_of(result)
    if item.kind == "table":
        return _table_block(project, entry, item, caution)
    finding = _finding_of(project, item)
    card = _card(project, result, finding)
    if item.kind == "problem":
        return FindingBlock("!", LIGHT.muted_foreground, finding, card, caution)
    index = int(item.which)
    return FindingBlock(str(index + 1), colour_of_finding(entry, index), finding, card, caution)


def _finding_of(project: Project, item: Item) -> Finding:
    return pins.finding_of(project, item).worded(printable)


def _figure_block(project: Project, item: Item, caution: str) -> FigureBlock:
    grid = item.composition
    focus = item.focus
    finding = None
    if focus and focus.result in project.subjects_by_key and focus.finding is not None:
        finding = _finding_of(project, Item("finding", focus.result, focus.finding))
    return FigureBlock(
        *drawing_of(project, item),
        own_title=item.caption,
        own_alternative_text=item.alternative_text,
        finding=finding,
        caution=caution,
        page=Page(*grid.size_mm, PRINT_DPI, grid.text_points) if grid else None,
    )


def _table_block(project: Project, entry: Entry, item: Item, caution: str) -> TableBlock:
    name = str(item.which)
    table = _as_chosen(pins.table_of(project, item), item)
    return TableBlock(
        name,
        table,
        title=item.caption or _title_of_table(project, entry, name),
        caution=caution,
        least_separated=least_with_separators(name, table, project.vocabulary),
    )


def _as_chosen(table: Table, item: Item) -> Table:
    """Leave out the columns and the rows that the analyst does not want."""
    columns = [own for own in table.columns if own.name not in item.hidden_columns]
    chosen = table.with_columns(columns or table.columns)
    if item.n_rows is None or item.n_rows >= table.n_rows:
        return chosen
    remark = f"These are the first {item.n_rows:,} of {table.n_rows:,} rows."
    return chosen.take(slice(item.n_rows)).with_notices([*table.notices, remark])


def _title_of_table(project: Project, entry: Entry, name: str) -> str:
    made = entry.result.provenance
    rows = phrases.counted(made.n_rows - sum(made.rows_left_out.values()), "row")
    sizes = [] if made.is_of_objects else [project.vocabulary.sentence(rows)]
    sizes += [] if entry.case_weights is None else ["weighted"]
    scope = _scope_of(project, entry, names_groups=" by " not in name)
    return f"{name}{scope}" + (f" ({', '.join(sizes)})" if sizes else "")


def _card(project: Project, result: Result, finding: Finding) -> FigureBlock | None:
    if not (result.is_shown_as_cards and finding.figure):
        return None
    # The cards of findings are viewed as the pages of the result's one figure.
    view = view_of(project, result, next(iter(result.figures), finding.figure))
    # Unlike `ranges`, an older project's zoom does not say which finding it was made on.
    view = replace(view, is_bare=True, zoom=View().zoom, framed_rows=None)
    return FigureBlock(finding.figure, view, finding=finding)


def _numbered(blocks: list[Block]) -> Iterator[Block]:
    figures, tables = count(1), count(1)
    for block in blocks:
        if isinstance(block, FigureBlock):
            yield replace(block, label=f"Figure {next(figures)}")
        elif isinstance(block, TableBlock):
            yield replace(block, label=f"Table {next(tables)}")
        else:
            yield block


def _printable(block: Block) -> Block:
    match block:
        case TextBlock():
            return replace(block, text=printable(block.text))
        case TableBlock():
            return replace(block, title=printable(block.title))
    return block
