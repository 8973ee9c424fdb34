"""The end of a report: each note on the data once, the subsets, and the files' checksums."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from outcrop import phrases
from outcrop.project.document import Document
from outcrop.project.entry import Entry
from outcrop.project.project import Project
from outcrop.project.subsets.counts import count_lines
from outcrop.report.blocks import Block, TableBlock, TextBlock
from outcrop.sampling.wording import notices_on
from outcrop.table import Table
from outcrop.table.thousands import least_with_separators


def appendix_of(project: Project, names: Mapping[Entry, str]) -> list[Block]:
    """Return the appendix of a report on these results, which go by these names."""
    versions = [*(entry.found_in for entry in names), project.document]
    documents = list({id(own.reading): own for own in versions}.values())  # one for each file
    blocks = [
        TextBlock("heading", "Appendix"),
        *_notes(project, names, documents),
        *_subsets(project),
        TextBlock("subheading", "Files"),
        *(block for document in documents for block in _files(project, document)),
    ]
    return [replace(block, part="appendix") for block in blocks]


def _notes(
    project: Project, names: Mapping[Entry, str], documents: list[Document]
) -> Iterator[TextBlock]:
    """Yield the notes on the data, and then those on each result that are not among them."""
    vocabulary = project.vocabulary
    said = set(project.document.failure_notices)

    def section(title: str, notices: list[str], word: Callable[[str], str]) -> Iterator[TextBlock]:
        new = [text for text in dict.fromkeys(notices) if text not in said]
        said.update(new)
        if new:
            yield TextBlock("subheading", f"Notes on {title}")
        yield from (TextBlock("bullet", word(text)) for text in new)

    def in_the_analysts_words(notice: str) -> str:
        return vocabulary.sentence(vocabulary.notice(notice))

    # In a note on how a file was read, a row may be any line of the file, so that word stays.
    on_the_data = [notice for document in documents for notice in document.notices]
    yield from section("the data", on_the_data, vocabulary.notice)
    for entry, name in names.items():
        yield from section(name, _notices_of(entry), in_the_analysts_words)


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
    if not project.subsets:
        return
    say = project.vocabulary.sentence
    headings, *lines = count_lines(project.subsets, project.membership_of, project.table.n_rows)
    lines[0][0] = say(str(lines[0][0]))  # the whole table's name, which the analyst did not give
    for line in lines:
        line[-1] = say(str(line[-1]))
    columns = {
        str(heading): [None if line[place] == "" else line[place] for line in lines]
        for place, heading in enumerate(headings)
    }
    table = project.vocabulary.table(Table.from_columns(columns))
    yield TextBlock("subheading", "Subsets")
    yield _table_block(project, "Subsets", table, "The subsets, with their sizes and definitions")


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
        title = "The files, in the order in which they were stacked"
        yield _table_block(project, "Files", table, title)


def _table_block(project: Project, name: str, table: Table, title: str) -> TableBlock:
    least = least_with_separators(name, table, project.vocabulary)
    return TableBlock(name, table, title=title, least_separated=least)
