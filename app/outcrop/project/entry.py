"""A result, with what it was found in and how to find it again."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.catalogue import ANALYSES
from outcrop.declaration.analysis import Analysis
from outcrop.declaration.parameters import ColumnName, ColumnValue, Rows
from outcrop.project.annotations import Annotations
from outcrop.project.document import Document
from outcrop.project.keys import new_key
from outcrop.project.rows import RowSet
from outcrop.project.subsets import Definition, PickedRows, SubsetTree
from outcrop.project.subsets.cuts import Cut
from outcrop.results.appraisal import Appraisal
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats
from outcrop.table.design import Design
from outcrop.table.identifiers import is_identifier
from outcrop.table.lineage import lineage_in
from outcrop.table.metadata import NO_META, ColumnMeta


@dataclass(frozen=True, eq=False)
class Request:
    """An analysis with its columns, settings and seed, ready to be run on a document."""

    analysis: Analysis[Any]
    columns: list[str] | None
    settings: Mapping[str, Any]
    seed: int = 0
    rows: RowSet | None = None
    """If not all of the table's."""
    within: str | None = None
    """The key of the subset that has those rows, if one has."""
    subsets: SubsetTree = field(default_factory=SubsetTree)
    """That subset, its ancestors, and the one that it is `about`."""
    about: str | None = None
    """The key of the subset whose rows a setting lists, if one does. Its parent is `within`."""
    rows_meta: ColumnMeta = NO_META
    """What made the selection, if a setting lists it or `rows` are it, and it is no subset."""

    @property
    def row_settings(self) -> list[str]:
        """The names of the settings that list some rows."""
        declared = self.analysis.parameters.declarations()
        listing = (name for name, own in declared.items() if isinstance(own, Rows))
        return [name for name in listing if self.settings.get(name) is not None]

    def changing(self, settings: Mapping[str, Any]) -> "Request":
        """Return the request with other values for some settings."""
        return replace(self, settings={**self.settings, **settings})

    def run(self, document: Document, progress: Progress, earlier: Result | None = None) -> "Entry":
        """Run the analysis. An `earlier` result of the same data may save it work."""
        rows = document.rows if self.rows is None else self.rows
        cut = self._cut_in(document)
        table = cut.marking(document.table_of(rows))
        rows_meta = self._meta_of_listed_rows(table)
        table = self._without_circular_columns(table)
        rows_name = self.subsets.name_of(self.about) if self.about else ""
        result = self.analysis.run(
            table,
            self.columns,
            self.settings,
            self.seed,
            progress,
            earlier,
            rows_name=rows_name,
            rows_meta=rows_meta,
            sampling=document.sampling_of(rows),
        )
        return Entry(
            cut.withholding(result, table),
            document,
            rows,
            self.columns,
            within=self.within,
            subsets=self.subsets,
            about=self.about,
            rows_meta=self.rows_meta,
        )

    def _meta_of_listed_rows(self, table: Table) -> ColumnMeta:
        """Return the lineage and the verdict of the rows that a setting lists."""
        if self.about:
            definition = self.subsets[self.about].definition
            made_from = lineage_in(table, definition.columns)
            return ColumnMeta(made_from=made_from, verdict=definition.verdict)
        if not self.row_settings:
            return NO_META
        return replace(self.rows_meta, made_from=lineage_in(table, self.rows_meta.made_from))

    def _cut_in(self, document: Document) -> Cut:
        """Judge the cut of the subset or the selection that it looks within, if there is one."""
        definitions: list[Definition] = []
        if self.within:
            definitions = [subset.definition for subset in self.subsets.lineage_of(self.within)]
        elif self.rows is not None and not self.row_settings:
            definitions = [PickedRows(self.rows, self.rows_meta.made_from)]
        return Cut.of_nested(definitions, document.table, document.rows)

    def _without_circular_columns(self, table: Table) -> Table:
        """Hide the columns that define the subset to be described, unless there is nothing else."""
        if self.about is None or self.columns is not None or self.analysis.shows_circular_columns:
            return table
        hidden = {*self.subsets[self.about].definition.columns} - {*table.design.columns}
        others = table.with_columns(own for own in table.columns if own.name not in hidden)
        has_data = any(own.kind != "text" and not is_identifier(own) for own in others.columns)
        return others if has_data else table


@dataclass(frozen=True, eq=False)
class Entry:
    """A result in a project, with the document that it was found in and its annotations."""

    result: Result
    found_in: Document
    rows: RowSet
    """Those of the document, or a part of them."""
    columns: list[str] | None
    """As they were chosen; None if that was left to the analysis."""
    annotations: Annotations = field(default_factory=Annotations)
    key: str = field(default_factory=new_key)
    """It passes to a result that is run again in this one's place."""
    within: str | None = None
    """The key of the subset that it was found in, if it was found in one."""
    subsets: SubsetTree = field(default_factory=SubsetTree)
    """That subset and its ancestors, as they were then, whatever has become of them since."""
    about: str | None = None
    """The key of the subset that it describes, if it describes one. `subsets` has that too."""
    rows_meta: ColumnMeta = NO_META
    """What made the selection that it describes or was found in, if that is no subset."""
    appraisal: Appraisal | None = None
    """What was measured in the background, after the result was shown."""
    named_in: "Entry | None" = field(default=None, metadata={"is_stored": False})
    """The earlier entry whose names and colours it has taken, until the analyst changes one."""

    @cached_property
    def appraised(self) -> Result:
        """The result as it is shown and reported, with any appraisal."""
        return self.appraisal.applied_to(self.result) if self.appraisal else self.result

    def annotated(self, annotations: Annotations) -> "Entry":
        """Return the entry with other annotations. New names are the ones to follow from here."""
        own = self.annotations
        is_renamed = (annotations.names, annotations.colours) != (own.names, own.colours)
        return replace(
            self, annotations=annotations, named_in=None if is_renamed else self.named_in
        )

    @cached_property
    def rows_by_subset(self) -> dict[str, RowSet]:
        """The rows that each subset on which it depends had at the time, by the subset's key."""
        rows = {self.within: self.rows} if self.within else {}
        if self.about:
            settings = self.result.provenance.parameters
            [name] = Request(self.analysis, self.columns, settings).row_settings
            rows[self.about] = self.rows.narrowed(np.asarray(settings[name]))
        return rows

    @cached_property
    def table(self) -> Table:
        """The rows that the analysis was given."""
        return self.found_in.table_of(self.rows)

    @cached_property
    def case_weights(self) -> Floats | None:
        """The weights of those rows, if the analysis weighted them."""
        name = self.result.provenance.design.case_weights
        if name is None or "case_weights" not in self.analysis.supports:
            return None
        return Sampling.of(self.table, Design(case_weights=name)).weights

    @cached_property
    def new_columns(self) -> list[Column]:
        return self.annotations.new_columns_of(self.result)

    @cached_property
    def groups(self) -> Column:
        return self.annotations.groups_of(self.result)

    @property
    def analysis(self) -> Analysis[Any]:
        return ANALYSES[self.result.provenance.analysis]

    @property
    def is_of_a_part(self) -> bool:
        """Whether it was found in a selection or a subset, rather than in the whole table."""
        return self.rows is not self.found_in.rows

    @property
    def changed_settings(self) -> list[str]:
        """Each setting that is not at its default, in words, but for the rows of a subset."""
        declared = self.analysis.parameters.declarations()
        return [
            f"{declared[name].label.lower()}: {self.setting_in_words(name)}"
            for name, value in self.result.provenance.parameters.items()
            if value != declared[name].default
            and not (self.about and isinstance(declared[name], Rows))
        ]

    def setting_in_words(self, name: str) -> str:
        """Write the value of one of its settings, with any label of a column or of a code."""
        declared = self.analysis.parameters.declarations()[name]
        value = self.result.provenance.parameters[name]
        if isinstance(declared, ColumnName) and value in self.found_in.table:
            return self.found_in.table[value].title
        if isinstance(declared, ColumnValue) and value:
            source = self.result.provenance.parameters[declared.of]
            if source in self.found_in.table:
                return str(self.found_in.table[source].meta.level_labels.get(value, value))
        return str(declared.format_value(value))

    @property
    def name(self) -> str:
        """The analysis and its columns, with whatever tells it from a default run."""
        return self.name_among(self.subsets)

    def name_among(self, subsets: SubsetTree) -> str:
        """Return its name, with its subset called as it is in this tree."""
        made = self.result.provenance
        n_columns = len(made.columns)
        columns = ", ".join(made.columns) if n_columns <= 5 else f"{n_columns:,} columns"
        part = f" on {phrases.counted(len(self.rows), 'row')}" if self.is_of_a_part else ""
        if self.within:
            part = f" within {subsets.name_of(self.within)}"
        if self.about:
            part = f" {subsets.name_of(self.about)}{part}"
        return "; ".join([f"{self.analysis.title}{part} ({columns})", *self.changed_settings])

    @property
    def columns_used(self) -> list[str]:
        """The names of the analysis's inputs, and of the columns that its settings name."""
        made = self.result.provenance
        declared = self.analysis.parameters.declarations()
        named = [v for k, v in made.parameters.items() if v and isinstance(declared[k], ColumnName)]
        return [*made.columns, *named]

    @property
    def subset_notices(self) -> list[str]:
        """Sentences on the columns that its subset was made from, whether it used them or not."""
        key = self.about or self.within
        if key is None:
            return []
        used = self.columns_used
        notices = []
        defining = self.subsets[key].definition.columns if self.about and not self.columns else []
        if unused := [name for name in defining if name not in used]:
            notices.append(f"Left out {phrases.listed(unused, 4)}, from which the subset was made.")
        cutting = self.subsets.columns_of(self.within) if self.within else []
        if shared := [name for name in cutting if name in used]:
            notices.append(
                f"The rows were chosen by {phrases.listed(shared, 4)}. That can make or hide a "
                "pattern there."
            )
        return notices

    def is_up_to_date(self, document: Document) -> bool:
        """Say whether a document has the same rows and design, and data in the columns used."""
        now = document.table
        then = self.found_in.table
        design = self.result.provenance.design  # unlike the table's, it has what was detected
        return now is then or (
            document.rows.has_the_rows_of(self.found_in.rows)
            and now.design == then.design
            and all(
                name in now and now[name].has_the_data_of(then[name])
                for name in [*self.columns_used, *design.columns]
            )
        )
