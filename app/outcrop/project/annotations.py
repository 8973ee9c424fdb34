"""The names, colours and wording that the analyst has given to a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from outcrop.figures import GroupsColumn
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.table import Column, Table
from outcrop.table.metadata import NO_META, ColumnMeta
from outcrop.table.table import distinct_names


@dataclass(frozen=True)
class Annotations:
    """The analyst's own names, colours and labels for one result or plot."""

    names: Mapping[int, str] = field(default_factory=dict)
    colours: Mapping[int, str] = field(default_factory=dict)
    """Both are by finding. A colour is such as `#0072b2`."""
    wording: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """The words that stand in place of titles and labels, by the keys of figure and label."""
    title: str = ""
    """The name of the whole result or plot."""
    palette: tuple[int, ...] = ()
    """Each finding's place in the palette, if groups kept their colours from an earlier result."""

    def places_in_palette(self, result: Result) -> Sequence[int] | None:
        """Return each finding's place in the palette, or None if only the first few have one."""
        return self.palette or (None if result.colours is None else result.colours.tolist())

    def naming(self, finding: int, name: str, colour: str) -> "Annotations":
        """Name and colour a finding. An empty name or colour goes back to the usual one."""
        names = {**self.names, finding: name}
        colours = {**self.colours, finding: colour}
        return replace(self, names=_filled(names), colours=_filled(colours))

    def rewording(self, figure: str, words: Mapping[str, str]) -> "Annotations":
        """Change some of a figure's labels. An empty text goes back to the usual one."""
        merged = {**self.wording.get(figure, {}), **words}
        changed = {key: text for key, text in merged.items() if text}
        return replace(self, wording={**self.wording, figure: changed})

    @property
    def marked(self) -> list[int]:
        """The findings that have a name or a colour of their own."""
        return sorted({*self.names, *self.colours})

    def renumbered(self, matches: Mapping[int, int]) -> "Annotations":
        """Move names and colours to the findings of another run. Those with no match are lost."""

        def moved(texts: Mapping[int, str]) -> dict[int, str]:
            return _filled({new: texts.get(old, "") for old, new in matches.items()})

        return replace(self, names=moved(self.names), colours=moved(self.colours))

    def named(self, index: int, finding: Finding) -> Finding:
        """Put a finding's name, if it has one, before its headline and its statement."""
        if index not in self.names:
            return finding
        name = self.names[index]
        return replace(
            finding,
            headline=f"{name}: {finding.headline}",
            statement=f"{name}: {finding.statement}",
        )

    def groups_of(self, result: Result) -> GroupsColumn:
        """Return a result's labels as a column of categories, in their names and colours."""
        findings = range(len(result.findings))
        places = self.places_in_palette(result) or findings
        meta = ColumnMeta(
            label=_noun_for_a_group(result),
            made_from=result.made_from,
            verdict=result.verdict_on(None),
        )
        return GroupsColumn(
            groups_column_name(result.provenance.analysis),
            result.labels.astype(np.int32),
            tuple(distinct_names([self.names.get(f, str(f + 1)) for f in findings])),
            colours=tuple(self.colours.get(f, places[f]) for f in findings),
            meta=meta,
        )

    def new_columns_of(self, result: Result) -> list[Column]:
        """List a result's new columns and, if any group has a name, the column of names."""
        return [*result.new_columns, *([self.groups_of(result)] if self.names else [])]

    def with_names(self, result: Result, columns: Sequence[Column]) -> list[Column]:
        """Return some of a result's new columns as they are shown and exported.

        One that is about a named finding has the name in its heading, and the column of the
        groups' names comes straight after that of their numbers.
        """
        shown = [self._headed(result, own) for own in columns if not isinstance(own, GroupsColumn)]
        names = [column.name for column in shown]
        numbers = result.references.label_column
        place = names.index(numbers) + 1 if numbers in names else len(names)
        shown[place:place] = [column for column in columns if isinstance(column, GroupsColumn)]
        return shown

    def answers_of(self, result: Result, applied: Table) -> list[Column]:
        """List what a result's model has said of other rows and, if named, their groups."""
        labels = result.references.labels_in(applied, len(result.findings)) if self.names else None
        groups = [] if labels is None else [replace(self.groups_of(result), values=labels)]
        return [*applied.columns, *groups]

    def tables_of(self, result: Result) -> dict[str, Table]:
        """Return a result's tables, with names and colours beside the numbers of its findings."""
        if not self.marked:
            return result.tables
        references = result.references
        groups = replace(self.groups_of(result), meta=NO_META)
        if result.colours is None:  # its findings are not drawn in the palette's colours
            chosen = tuple(self.colours.get(index, "") for index in range(len(groups.levels)))
            groups = replace(groups, colours=chosen)

        def named(column: Column, table_name: str) -> list[Column]:
            if column.name not in references.in_tables.get(table_name, ()):
                return [column]
            if column.name in references.own_columns:
                return [self._headed(result, column)]
            findings = references.findings_in(column, len(result.findings))
            return [column, replace(groups, name=f"{column.name} name", values=findings)]

        return {
            name: table.with_columns([]).extended(
                shown for column in table.columns for shown in named(column, name)
            )
            for name, table in result.tables.items()
        }

    def applied_to(self, result: Result) -> Result:
        """Return the result with the names in its sentences and its new columns."""
        if not self.names:
            return result
        findings = [self.named(index, finding) for index, finding in enumerate(result.findings)]
        return replace(result, findings=findings, new_columns=self.new_columns_of(result))

    def _headed(self, result: Result, column: Column) -> Column:
        """Put a finding's name in the heading of a column that is about it alone."""
        name = self.names.get(result.references.own_columns.get(column.name, -1))
        return column.renamed(f"{column.name} ({name})") if name else column


def groups_column_name(analysis: str) -> str:
    """Name the column that has the groups of a result of this analysis."""
    return f"{analysis.capitalize()} group"


def _noun_for_a_group(result: Result) -> str:
    """Label the column of groups, whose name is fixed by the files and formulas that use it."""
    if result.findings and all(finding.is_segment for finding in result.findings):
        return "Segment"
    return result.references.label_column or "Group"


def _filled(texts: Mapping[int, str]) -> dict[int, str]:
    return {finding: text for finding, text in sorted(texts.items()) if text}
