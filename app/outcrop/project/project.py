"""All of an analyst's work on one table. A change makes a new project, so to undo is to go back."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from outcrop import phrases
from outcrop.project.annotations import Annotations
from outcrop.project.document import Document
from outcrop.project.entry import Entry
from outcrop.project.kept_groups import following, with_inherited_colours
from outcrop.project.matching import matching_findings
from outcrop.project.outline import Outline
from outcrop.project.raw_plots import NAMES, PlotEntry, RawPlot
from outcrop.project.rows import RowSet
from outcrop.project.subsets import Membership, SubsetTree
from outcrop.project.view_state import ColourSource, Subject, Viewing, ViewState
from outcrop.results.result import Result
from outcrop.table import Column, Table
from outcrop.table.table import distinct_names


@dataclass(frozen=True, eq=False, repr=False)
class Project:
    """A document with the results, plots, subsets and report that were made from it."""

    document: Document
    entries: tuple[Entry, ...] = ()
    plots: tuple[PlotEntry, ...] = ()
    view_state: ViewState = field(default_factory=ViewState)
    outline: Outline = field(default_factory=Outline)
    subsets: SubsetTree = field(default_factory=SubsetTree)

    @property
    def table(self) -> Table:
        return self.document.table

    @property
    def results(self) -> list[Result]:
        return [entry.result for entry in self.entries]

    @property
    def subjects(self) -> list[Subject]:
        """Everything that has figures: the results, and then the plots."""
        return [*self.results, *(entry.plot for entry in self.plots)]

    @property
    def subjects_by_key(self) -> dict[str, Subject]:
        results: dict[str, Subject] = {entry.key: entry.result for entry in self.entries}
        return results | {entry.key: entry.plot for entry in self.plots}

    @property
    def holds_work(self) -> bool:
        """Whether it has anything that opening the source again would not bring back."""
        made = [self.document.steps, self.entries, self.plots, self.subsets]
        return any(made) or bool(self.document.source.pasted)

    def __repr__(self) -> str:
        results = phrases.counted(len(self.entries), "result")
        return f"<Project of {self.table.size_in_words}, with {results}>"

    def entry_of(self, result: Result) -> Entry:
        """Return the entry that holds one of the project's results."""
        return self.entries[self.results.index(result)]

    def name_of(self, subject: Subject) -> str:
        """Return the words by which lists show a result or a plot. No other has the same."""
        return self._names[self.subjects.index(subject)]

    @cached_property
    def _names(self) -> list[str]:
        def own_name(subject: Subject) -> str:
            if isinstance(subject, RawPlot):
                return f"{NAMES[subject.kind]} ({phrases.listed(subject.columns, 3)})"
            return self.entry_of(subject).name

        titles = [self.annotations_of(own).title or own_name(own) for own in self.subjects]
        return distinct_names(titles)

    def rows_of(self, subject: Subject) -> RowSet:
        """Return the rows that a result was found in, or that a plot draws."""
        return self.document.rows if isinstance(subject, RawPlot) else self.entry_of(subject).rows

    def table_of(self, subject: Subject) -> Table:
        """Return the table that a result was found in, or that a plot draws."""
        return self.table if isinstance(subject, RawPlot) else self.entry_of(subject).table

    def annotations_of(self, subject: Subject) -> Annotations:
        """Return the analyst's names, colours and labels for a result or a plot."""
        return self._holder_of(subject).annotations

    def key_of(self, subject: Subject) -> str:
        """Return the key by which views and the report refer to a result or a plot."""
        return self._holder_of(subject).key

    def within_of(self, subject: Subject) -> str | None:
        """Return the key of the subset that a result or a plot looks within, if there is one."""
        return self._holder_of(subject).within

    def viewing_of(self, subject: Subject, figure_key: str) -> Viewing:
        """Return how one figure was last looked at."""
        return self.view_state.viewings.get((self.key_of(subject), figure_key), Viewing())

    def colours_for(self, subject: Subject, source: ColourSource) -> Column | None:
        """Return the column to colour by, with a cell for each of the subject's rows.

        It is None if its source has gone.
        """
        if source.result is None:
            table = self.table
            rows = self.document.rows
            if rows.reading is not self.rows_of(subject).reading:
                table = self.table_of(subject)
                rows = self.rows_of(subject)
            found = [column for column in table.columns if column.name == source.column]
        elif entry := next((own for own in self.entries if own.key == source.result), None):
            found = [column for column in entry.new_columns if column.name == source.column]
            found = found if source.column else [entry.groups]
            rows = entry.rows
        else:
            return None
        return rows.carried_to(self.rows_of(subject), found[0]) if found else None

    def membership_of(self, subset_key: str) -> Membership:
        """Find the rows that a subset has in the table as it is now."""
        return self.subsets.membership(subset_key, self.table, self.document.rows)

    def problems_of_subsets(self) -> list[str]:
        """Say why each subset that does not fit the table does not. Its children add nothing."""
        problems = (self.membership_of(subset.key).problem for subset in self.subsets.subsets)
        return list(dict.fromkeys(filter(None, problems)))

    def with_document(self, document: Document) -> "Project":
        """Put an edited document, or another file's, in place. Subsets follow renamed columns."""
        subsets = self.subsets.with_columns_renamed(self.document.renaming_to(document))
        return replace(self, document=document, subsets=subsets)

    def adding(self, entry: Entry, in_place_of: Result | None = None) -> "Project":
        """Add a result. If it replaces another, names and colours follow their groups' rows."""
        if in_place_of is None or in_place_of not in self.results:
            return replace(self, entries=(*self.entries, with_inherited_colours(entry)))
        old = self.entry_of(in_place_of)
        matches = (
            matching_findings(old, entry, old.annotations.marked) if old.annotations.marked else {}
        )
        entry = replace(entry, annotations=old.annotations.renumbered(matches), key=old.key)
        entry = with_inherited_colours(entry)
        return replace(self, entries=tuple(entry if own is old else own for own in self.entries))

    def plotting(self, plot: RawPlot) -> "Project":
        """Add a plot of the table."""
        return replace(self, plots=(*self.plots, PlotEntry(plot)))

    def without(self, subject: Subject) -> "Project":
        """Remove a result or a plot, with its items in the report."""
        return replace(
            self,
            entries=tuple(entry for entry in self.entries if entry.result is not subject),
            plots=tuple(entry for entry in self.plots if entry.plot is not subject),
            outline=self.outline.without(self.key_of(subject)),
        )

    def with_annotations(self, subject: Subject, annotations: Annotations) -> "Project":
        """Give a result or a plot other annotations. Kept groups follow their names and colours."""
        project = replace(
            self,
            entries=tuple(
                replace(e, annotations=annotations) if e.result is subject else e
                for e in self.entries
            ),
            plots=tuple(
                replace(e, annotations=annotations) if e.plot is subject else e for e in self.plots
            ),
        )
        if isinstance(subject, RawPlot):
            return project
        return following(project, self.entry_of(subject), annotations)

    def _holder_of(self, subject: Subject) -> Entry | PlotEntry:
        holders: list[Entry | PlotEntry] = [*self.entries, *self.plots]
        return holders[self.subjects.index(subject)]
