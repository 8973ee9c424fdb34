"""What the cut of a subset does to tests within it.

A box leaves unrelated columns unrelated. Any other shape, such as a polygon, a cluster or the rule
a + b > 0, relates the columns that cut it (Berkson's paradox), and a hollow one makes a gap.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.project.rows import RowSet
from outcrop.project.subsets.definitions import Definition, PickedRows, RuleRows
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.table import Column, QuantityColumn, Table
from outcrop.table.arrays import Mask
from outcrop.table.building import as_categories
from outcrop.table.lineage import lineage_in, lineage_of


@dataclass(frozen=True)
class Cut:
    """The columns that have cut some rows out in any shape but a box, with their sources."""

    columns: tuple[str, ...] = ()
    may_be_hollow: bool = False

    @classmethod
    def of(cls, table: Table, definition: Definition, among: Mask, kept: Mask) -> "Cut":
        """Judge the cut by which a definition takes `kept` from `among`. Both are (n_rows,).

        It is a box if no other row lies within the ranges of those that are kept.
        """
        lineage = lineage_in(table, definition.columns)
        present = [table[name] for name in lineage if name in table]
        roots = [own for own in present if not any(name in table for name in lineage_of(own)[1:])]
        is_in_box = among.copy()
        for column in roots:
            is_in_box &= _within_the_range(column, kept)
        if not (roots and (is_in_box & ~kept).any()):
            return cls()
        # A gate or a finding is in one piece, but a rule or a hand may pick two.
        return cls(lineage, may_be_hollow=isinstance(definition, RuleRows | PickedRows))

    @classmethod
    def of_nested(cls, definitions: Sequence[Definition], table: Table, rows: RowSet) -> "Cut":
        """Judge some cuts together, each of which lies within the one before."""
        among = np.ones(table.n_rows, dtype=bool)
        cuts = []
        for definition in definitions:
            kept = among & definition.mask(table, rows)
            cuts.append(cls.of(table, definition, among, kept))
            among = kept
        columns = tuple(dict.fromkeys(name for cut in cuts for name in cut.columns))
        return cls(columns, may_be_hollow=any(cut.may_be_hollow for cut in cuts))

    def marking(self, table: Table) -> Table:
        """Return the table with the columns of the cut made circular with one another."""
        if not self.columns:
            return table
        marked = (
            column.with_meta(made_from=tuple(dict.fromkeys(column.meta.made_from + self.columns)))
            for column in self._columns_in(table)
        )
        return table.replacing(*marked)

    def withholding(self, result: Result, table: Table) -> Result:
        """Take back each discovery that the shape of the cut could give by itself."""
        columns = self._columns_in(table)
        names = {column.name for column in columns}
        doubted = {own for own in [*result.findings, *result.overview] if self._gives(own, names)}
        if not doubted:
            return result
        titles = phrases.listed([column.title for column in columns], 4)
        reason = f"the rows were cut out by {titles}, in a shape that can give such a pattern"

        def judged(finding: Finding) -> Finding:
            if finding not in doubted:
                return finding
            return replace(finding, evidence=finding.evidence.withheld(reason))

        findings = list(map(judged, result.findings))
        count = phrases.counted(len(doubted.intersection(result.findings)), "finding")
        before = f"Confirmation is withheld from {count}, because {reason}. If that is ignored:"
        withheld = replace(
            result,
            summary=f"{before} {result.summary}",
            findings=findings,
            overview=list(map(judged, result.overview)),
            tables={name: _restated(own, findings) for name, own in result.tables.items()},
        )
        new_columns = withheld.marked_as_made(result.new_columns, result.made_from)
        return replace(withheld, new_columns=new_columns)

    def _gives(self, finding: Finding, names: set[str]) -> bool:
        """Say whether a finding is a discovery that rests on the columns of the cut."""
        if not finding.confirmed or finding.expected:
            return False
        if finding.kind in ("rule", "subgroup"):  # these left out what `marking` made circular
            return False
        n_cutting = len(names.intersection(finding.columns))
        if finding.kind in ("class", "cluster"):  # a gap, which only a hollow cut can make
            return self.may_be_hollow and n_cutting > 0
        is_about_a_gap = self.may_be_hollow and finding.is_about_its_rows
        return n_cutting >= (1 if is_about_a_gap else 2)

    def _columns_in(self, table: Table) -> list[Column]:
        cutting = set(self.columns)
        return [own for own in table.columns if not cutting.isdisjoint(lineage_of(own))]


def _restated(table: Table, findings: list[Finding]) -> Table:
    """Bring a table's column of yes or no for confirmed into line with the findings."""
    if "Confirmed" not in table or table["Confirmed"].kind == "number":
        return table
    answers = ["yes" if finding.confirmed else "no" for finding in findings]
    if len(answers) != table.n_rows:
        answers = ["no"] * table.n_rows
    return table.replacing(*Table.from_columns({"Confirmed": answers}).columns)


def _within_the_range(column: Column, kept: Mask) -> Mask:
    """Mark the cells that lie between the least and the greatest kept, or have a kept level."""
    if not isinstance(column, QuantityColumn):
        codes = as_categories(column).values
        return np.isin(codes, np.unique(codes[kept]))
    numbers = column.as_numbers()
    is_missing = np.isnan(numbers)
    own = numbers[kept & ~is_missing]
    inside = (own.min(initial=np.inf) <= numbers) & (numbers <= own.max(initial=-np.inf))
    return np.asarray(inside | is_missing if is_missing[kept].any() else inside)
