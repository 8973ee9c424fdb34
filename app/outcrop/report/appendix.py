"""The end of a report: each note on the data once, the subsets, and the files' checksums."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from outcrop import phrases
from outcrop.project.document import Document
from outcrop.project.entry import Entry
from outcrop.project.project import Project
from outcrop.project.subsets.counts import count_lines
from outcrop.report.blocks import Block, TableBlock, TextBlock
from outcrop.sampling.wording import notices_on
from outcrop.table import Table


def appendix_of(project: Project, names: Mapping[Entry, str]) -> list[Block]:
    """Return the appendix of a report on these results, which go by these names."""
    documents = {
        id(own.reading): own for own in (*(entry.found_in for entry in names), project.document)
    }
    blocks = [
        TextBlock("heading", "Appendix"),
        *_notes(project, names, list(documents.values())),
        *_subsets(project),
        TextBlock("subheading", "Files"),
        *(block for document in documents.values() for block in _files(project, document)),
    ]
    return [replace(block, part="appendix") for block in blocks]


def _notes(
    project: Project, names: Mapping[Entry, str], documents: list[Document]
) -> Iterator[TextBlock]:
    said = set(project.document.failure_notices)
    on_the_data = [notice for document in documents for notice in document.notices]
    for title, notices in [
        ("the data", on_the_data),
        *((name, _notices_of(entry)) for entry, name in names.items()),
    ]:
        if new := [text for text in dict.fromkeys(notices) if text not in said]:
            yield TextBlock("subheading", f"Notes on {title}")
        for text in new:
            yield TextBlock("bullet", _worded(project, text, is_of_a_file=notices is on_the_data))
        said.update(new)


def _worded(project: Project, notice: str, is_of_a_file: bool) -> str:
    """Put in the labels. In a note on how a file was read, a row may be any line of the file."""
    labelled = project.vocabulary.notice(notice)
    return labelled if is_of_a_file else project.vocabulary.sentence(labelled)


def _notices_of(entry: Entry) -> list[str]:
    """List a result's notices, but for what its problems and its methods say already."""
    result = entry.result
    made = result.provenance
    said = {problem.text for problem in result.problems}
    if not made.is_of_objects:
        said.update(notices_on(entry.found_in.sampling_of(entry.rows), entry.table))
    n_left_out = sum(made.rows_left_out.values())
    exclusions = f"Left out {n_left_out:,} of {phrases.counted(made.n_rows, 'row')}:"
    notices = [*entry.subset_notices, *result.notices]
    return [text for text in notices if text not in said and not text.startswith(exclusions)]


def _subsets(project: Project) -> Iterator[TextBlock | TableBlock]:
    """Define every subset, since the figures show their gates."""
    if project.subsets:
        yield TextBlock("subheading", "Subsets")
        headings, *lines = count_lines(project.subsets, project.membership_of, project.table.n_rows)
        say = project.vocabulary.sentence
        lines[0][0] = say(str(lines[0][0]))
        lines = [[*own[:-1], say(str(own[-1]))] for own in lines]
        cells = zip(*([cell if cell != "" else None for cell in own] for own in lines), strict=True)
        table = Table.from_columns(dict(zip(map(str, headings), cells, strict=True)))
        title = "The subsets, with their sizes and definitions"
        yield TableBlock("Subsets", project.vocabulary.table(table), title=title)


def _files(project: Project, document: Document) -> Iterator[TextBlock | TableBlock]:
    yield TextBlock("small", f"{document.source.name}: {document.checksum}.")
    if files := document.reading.files:
        table = Table.from_columns(
            {
                "File": [own.name for own in files],
                project.vocabulary.sentence("Rows"): [own.n_rows for own in files],
                "SHA-256": [own.checksum.removeprefix("SHA-256 ") for own in files],
            }
        )
        yield TableBlock("Files", table, title="The files, in the order in which they were stacked")
