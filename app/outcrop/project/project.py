"""All of an analyst's work on one table. A change makes a new project, so to undo is to go back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.project.annotations import Annotations
from outcrop.project.document import Document
from outcrop.project.entry import Entry, Request
from outcrop.project.following import after_a_new_run, with_columns_renamed
from outcrop.project.kept_groups import following, with_inherited_colours
from outcrop.project.matching import succeeding
from outcrop.project.outline import Outline
from outcrop.project.raw_plots import PlotEntry, RawPlot
from outcrop.project.rows import RowSet
from outcrop.project.subsets import Membership, SubsetTree
from outcrop.project.subsets.cache import SubsetCache
from outcrop.project.view_state import ColourSource, Subject, Viewing, ViewState
from outcrop.results.appraisal import Appraisal
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.sampling import Sampling
from outcrop.sampling.candidates import subject_noun
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers
from outcrop.table.measurement import Measurement
from outcrop.table.metadata import ColumnMeta
from outcrop.table.scales import Scale
from outcrop.table.table import distinct_names
from outcrop.table.vocabulary import RowNoun, Vocabulary


@dataclass(frozen=True, eq=False, repr=False)
class Project:
    """A document with the results, plots, subsets and report that were made from it."""

    document: Document
    entries: tuple[Entry, ...] = ()
    plots: tuple[PlotEntry, ...] = ()
    view_state: ViewState = field(default_factory=ViewState)
    outline: Outline = field(default_factory=Outline)
    subsets: SubsetTree = field(default_factory=SubsetTree)
    row_noun: RowNoun | None = None
    """The analyst's word for a row, if they have given one."""
    subject_noun: RowNoun | None = None
    """Likewise for a subject, of which there may be several rows."""
    cache: SubsetCache = field(default_factory=SubsetCache, metadata={"is_stored": False})

    @property
    def table(self) -> Table:
        return self.document.table

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """The words for the rows, and for the columns that the table has or that results used."""
        earlier = dict.fromkeys(entry.found_in.table for entry in self.entries)
        columns = (own for table in (*earlier, self.table) for own in table.columns)
        usual = RowNoun("event", "events") if self.document.reading.panel else None
        guessed = (
            subject_noun(entry.found_in.table[name])
            for entry in self.entries
            if (name := entry.result.provenance.design.subject)
        )
        return Vocabulary(columns, self.row_noun or usual, self.subject_noun, guessed)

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
        made = [self.document.steps, self.entries, self.plots, self.subsets, self.outline.items]
        return any([*made, self.row_noun, self.subject_noun]) or bool(self.document.source.pasted)

    def __repr__(self) -> str:
        results = phrases.counted(len(self.entries), "result")
        return f"<Project of {self.table.size_in_words}, with {results}>"

    def entry_of(self, result: Result) -> Entry:
        """Return the entry that holds one of the project's results."""
        return self.entries[self.results.index(result)]

    def entry_with_key(self, key: str) -> Entry | None:
        """Return the entry that has a key, or None if it is a plot's or its result has gone."""
        return next((entry for entry in self.entries if entry.key == key), None)

    def name_of(self, subject: Subject) -> str:
        """Return the words by which lists show a result or a plot. No other has the same."""
        return self._names[self.subjects.index(subject)]

    @cached_property
    def _names(self) -> list[str]:
        def own_name(subject: Subject) -> str:
            if isinstance(subject, Result):
                entry = self.entry_of(subject)
                return entry.name_among(self.subsets_of(entry))
            key = self.within_of(subject)
            within = f" within {self.subsets.name_of(key)}" if key else ""
            return f"{subject.name}{within}"

        titles = [self.annotations_of(own).title or own_name(own) for own in self.subjects]
        return distinct_names(titles)

    def rows_of(self, subject: Subject) -> RowSet:
        """Return the rows that a result was found in, or that a plot draws.

        It is the same object for as long as a plot's subset has the same rows. A subset that does
        not fit has none.
        """
        if isinstance(subject, Result):
            return self.entry_of(subject).rows
        if (key := self.within_of(subject)) is None:
            return self.document.rows
        rows = self.membership_of(key).row_set
        return RowSet(self.document.reading, np.arange(0)) if rows is None else rows

    def is_known_to_have(self, subject: Subject, rows: RowSet) -> bool:
        """Say whether `rows_of` gives these rows, or no if a subset would have to be worked out."""
        if subject not in self.subjects:
            return False
        key = self.within_of(subject) if isinstance(subject, RawPlot) else None
        if key and self.known_membership_of(key) is None:
            return False
        return self.rows_of(subject) is rows

    def table_of(self, subject: Subject) -> Table:
        """Return the table that a result was found in, or that a plot draws."""
        if isinstance(subject, Result):
            return self.entry_of(subject).table
        key = self.within_of(subject)
        return self.cache.table_of(self.rows_within(key), self.document) if key else self.table

    def tables_of(self, result: Result) -> dict[str, Table]:
        """Return a result's tables as they are shown, with labels and its groups' names.

        Their notices are their footnotes.
        """
        entry = self.entry_of(result)
        tables = entry.annotations.tables_of(entry.appraised)
        on_the_data = set(entry.table.notices)  # a table of its rows has them too
        return {
            name: self.vocabulary.table(table).with_notices(
                text for text in table.notices if text not in on_the_data
            )
            for name, table in tables.items()
        }

    def worded(self, finding: Finding) -> Finding:
        """Return a finding with the analyst's words for a row and a subject."""
        return finding.worded(self.vocabulary.sentence) if self.vocabulary.has_nouns else finding

    def worded_sampling(self, sampling: Sampling) -> Sampling:
        """Return a sampling whose sentences take the analyst's word for a subject, if any."""
        is_renamed = self.subject_noun and sampling.design.subject
        return replace(sampling, subject_noun="subject") if is_renamed else sampling

    def has_new_labels_for(self, entry: Entry) -> bool:
        """Say whether a column that a result's sentences name has been labelled anew since."""
        pairs = (
            (Measurement.of(entry.found_in.table[name]), Measurement.of(self.table[name]))
            for name in entry.columns_used
            if name in self.table and name in entry.found_in.table
        )
        return any(then != now for then, now in pairs)

    def figure_of(self, plot: RawPlot, scales: Mapping[str, Scale]) -> Figure:
        """Describe a plot of its rows, with these scales for the columns that they name."""
        figure = plot.figure(self.table_of(plot), scales)
        if key := self.within_of(plot):
            return replace(figure, title=f"{figure.title} within {self.subsets.name_of(key)}")
        return figure

    def annotations_of(self, subject: Subject) -> Annotations:
        """Return the analyst's names, colours and labels for a result or a plot."""
        return self._holder_of(subject).annotations

    def key_of(self, subject: Subject) -> str:
        """Return the key by which views and the report refer to a result or a plot."""
        return self._holder_of(subject).key

    def within_of(self, subject: Subject) -> str | None:
        """Return the key of the subset that a result or a plot looks within, unless it is gone."""
        key = self._holder_of(subject).within
        return key if key in self.subsets else None

    def viewing_of(
        self, subject: Subject, figure_key: str, first: Viewing | None = None
    ) -> Viewing:
        """Return how one figure was last looked at, or else its `first` viewing."""
        return self.view_state.viewings.get((self.key_of(subject), figure_key), first or Viewing())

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
        elif entry := self.entry_with_key(source.result):
            found = [column for column in entry.new_columns if column.name == source.column]
            found = found if source.column else [entry.groups]
            rows = entry.rows
        else:
            return None
        return rows.carried_to(self.rows_of(subject), found[0]) if found else None

    def rows_of_finding(self, subject: Subject, result_key: str, finding: int) -> Integers | None:
        """Return a finding's rows among a subject's, or None if it has gone or has none there."""
        entry = self.entry_with_key(result_key)
        if entry is None or finding >= len(entry.result.findings):
            return None
        rows = entry.rows.found_in(self.rows_of(subject), entry.result.findings[finding].rows)
        return rows if len(rows) else None

    def meta_of_picked(
        self, subject: Subject, axes: Sequence[str] = (), finding: int | None = None
    ) -> ColumnMeta:
        """Return the lineage of rows that were picked in a figure, along these axes if any.

        Without axes, or on one that is no column, they come from all that the subject used.
        """
        if axes and all(name in self.table for name in axes):
            return ColumnMeta(made_from=tuple(axes))
        if isinstance(subject, RawPlot):
            return ColumnMeta(made_from=tuple(subject.columns))
        new_name = self.entry_of(subject).found_in.renaming_to(self.document)
        return ColumnMeta(
            made_from=tuple(map(new_name, subject.made_from)),
            verdict="" if finding is None else subject.verdict_on(finding),
        )

    def meta_of_rows_in(self, result: Result) -> ColumnMeta:
        """Return the lineage, in present names, of the rows that a result is about."""
        entry = self.entry_of(result)
        meta = entry.rows_meta
        if entry.about:
            meta = entry.subsets.meta_of([entry.about], entry.found_in.table)
        new_name = entry.found_in.renaming_to(self.document)
        return replace(meta, made_from=tuple(map(new_name, meta.made_from)))

    def membership_of(self, subset_key: str) -> Membership:
        """Find the rows that a subset has in the table as it is now."""
        return self.cache.membership(self.subsets, subset_key, self.document)

    def known_membership_of(self, subset_key: str) -> Membership | None:
        """Return a subset's rows if they have been found already. This never takes long."""
        return self.cache.known_membership(self.subsets, subset_key, self.document)

    def rows_within(self, subset_key: str) -> RowSet:
        """Return a subset's rows, or raise an error if it does not fit or has none."""
        membership = self.membership_of(subset_key)
        if membership.row_set is None:
            raise OutcropError(membership.problem)
        if not len(membership.row_set):
            name = phrases.quoted(self.subsets[subset_key].name)
            raise OutcropError(f"The subset {name} has no rows.")
        return membership.row_set

    def restricting(self, request: Request, subset_key: str | None) -> Request:
        """Return a request for only the rows of a subset. With None, its rows stay as they are.

        A setting that lists rows of the table keeps those that are in the subset. If the request
        is `about` a subset, the setting lists the rows of that.
        """
        if about := request.about:
            members = self.rows_within(about)
            listed = members.found_in(self.document.rows)
            request = request.changing(dict.fromkeys(request.row_settings, listed))
        keys = filter(None, [subset_key, about])
        request = replace(request, subsets=self.subsets.leading_to(*keys))
        if subset_key is None:
            return request
        rows = self.rows_within(subset_key)
        for name in request.row_settings:
            listed = self.document.rows.found_in(rows, np.asarray(request.settings[name]))
            if not len(listed):
                subset = phrases.quoted(self.subsets[subset_key].name)
                raise OutcropError(f"None of the selected rows is within {subset}.")
            request = request.changing({name: listed})
        return replace(request, rows=rows, within=subset_key)

    def subsets_of(self, entry: Entry) -> SubsetTree:
        """Return the subsets, with a result's own copies of any of its that have been deleted."""
        deleted = tuple(own for own in entry.subsets.subsets if own.key not in self.subsets)
        if not deleted:
            return self.subsets
        copies = SubsetTree(deleted).with_columns_renamed(entry.found_in.renaming_to(self.document))
        return SubsetTree((*self.subsets.subsets, *copies.subsets))

    def is_up_to_date(self, entry: Entry) -> bool:
        """Say whether a result still holds for the table, and its subsets have the same rows."""

        def is_unchanged(key: str, rows: RowSet) -> bool:
            if key in self.subsets:
                now = self.membership_of(key).row_set
                return now is not None and now.has_the_rows_of(rows)
            then = entry.found_in.table
            return all(
                name in self.table and self.table[name].has_the_data_of(then[name])
                for name in entry.subsets.columns_of(key)
                if name in then
            )

        return entry.is_up_to_date(self.document) and all(
            is_unchanged(key, rows) for key, rows in entry.rows_by_subset.items()
        )

    def problems_of_subsets(self) -> list[str]:
        """Say why each subset that does not fit the table does not. Its children add nothing."""
        problems = (self.membership_of(subset.key).problem for subset in self.subsets.subsets)
        return list(dict.fromkeys(filter(None, problems)))

    def with_document(self, document: Document) -> "Project":
        """Put an edited document, or another file's, in place.

        Subsets, plots and pins follow renamed columns.
        """
        new_name = self.document.renaming_to(document)
        plots = tuple(replace(entry, plot=entry.plot.renamed(new_name)) for entry in self.plots)
        subsets = self.subsets.with_columns_renamed(new_name)
        outline = with_columns_renamed(self.outline, new_name)
        return replace(self, document=document, plots=plots, subsets=subsets, outline=outline)

    def document_keeping(self, entry: Entry, columns: list[Column]) -> Document:
        """Return the document with some of a result's columns, missing outside its rows."""
        name = self.subsets_of(entry).name_of(entry.within) if entry.within else ""
        lineage = entry.subsets.leading_to(*filter(None, [entry.within]))
        new_name = entry.found_in.renaming_to(self.document)
        subsets = lineage.with_columns_renamed(new_name)
        return self.document.keeping(entry.result, columns, entry.rows, name, subsets, new_name)

    def adding(self, entry: Entry, in_place_of: Result | None = None) -> "Project":
        """Add a result. If it replaces another, names, colours and pins follow their findings."""
        if in_place_of is None or in_place_of not in self.results:
            return replace(self, entries=(*self.entries, with_inherited_colours(entry)))
        old = self.entry_of(in_place_of)
        entry = with_inherited_colours(succeeding(old, entry))
        entries = tuple(entry if own is old else own for own in self.entries)
        return replace(self, entries=entries, outline=after_a_new_run(self.outline, old, entry))

    def with_appraisal(self, result: Result, appraisal: Appraisal) -> "Project":
        """Attach an appraisal to a result. A project without that result is returned as it is."""
        if result not in self.results:
            return self
        entries = (
            replace(e, appraisal=appraisal) if e.result is result else e for e in self.entries
        )
        return replace(self, entries=tuple(entries))

    def plotting(self, plot: RawPlot, within: str | None = None) -> "Project":
        """Add a plot of the table, or of the subset with this key."""
        return replace(self, plots=(*self.plots, PlotEntry(plot, within=within)))

    def without_subset(self, subset_key: str) -> "Project":
        """Remove a subset, with the subsets and plots within it. Results keep their own copy."""
        project = replace(self, subsets=self.subsets.without(subset_key))
        for entry in (*self.plots, *self.outline.closed_plots):
            if entry.within and entry.within not in project.subsets:
                plots = tuple(own for own in project.plots if own is not entry)
                project = replace(project, plots=plots, outline=project.outline.without(entry.key))
        return project

    def without(self, subject: Subject) -> "Project":
        """Remove a result or a plot, with its items in the report. A plot's pins stay."""
        holder = self._holder_of(subject)
        outline = self.outline
        if isinstance(holder, PlotEntry) and outline.has_pins and holder.key in outline.subjects:
            outline = replace(outline, closed_plots=(*outline.closed_plots, holder))
        else:
            outline = outline.without(holder.key)
        return replace(
            self,
            entries=tuple(entry for entry in self.entries if entry.result is not subject),
            plots=tuple(entry for entry in self.plots if entry.plot is not subject),
            outline=outline,
        )

    def with_annotations(self, subject: Subject, annotations: Annotations) -> "Project":
        """Give a result or a plot other annotations. Kept groups follow their names and colours."""
        project = replace(
            self,
            entries=tuple(
                e.annotated(annotations) if e.result is subject else e for e in self.entries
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
