"""Named columns of equal length."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from outcrop import phrases
from outcrop.errors import AbsentColumn, OutcropError
from outcrop.table.arrays import Integers, Mask
from outcrop.table.columns import Column
from outcrop.table.data_frames import columns_from
from outcrop.table.design import NO_DESIGN, Design
from outcrop.table.joining import joined_column, match_keys
from outcrop.table.lineage import with_sources_renamed

if TYPE_CHECKING:
    import polars as pl


class Table:
    """Named columns of equal length, which never change.

    `source` names where the rows came from, and `notices` say what was assumed in reading them.
    `design` says what a row is. It keeps only those parts for which the table has the columns.
    """

    def __init__(
        self,
        columns: Iterable[Column],
        source: str = "",
        notices: Iterable[str] = (),
        design: Design = NO_DESIGN,
    ) -> None:
        self.columns = tuple(columns)
        self.source = source
        self.notices = list(notices)
        self._by_name = {column.name: column for column in self.columns}
        self.design = design.within(self._by_name)
        if len(self._by_name) < len(self.columns):
            [(name, _)] = Counter(column.name for column in self.columns).most_common(1)
            raise OutcropError(f"Two columns are named {phrases.quoted(name)}. Rename one.")
        for column in self.columns:
            if len(column) != self.n_rows:
                raise OutcropError(
                    f"Columns must be equally long, but {phrases.quoted(self.columns[0].name)} "
                    f"has {phrases.counted(self.n_rows, 'value')} and "
                    f"{phrases.quoted(column.name)} has {len(column):,}."
                )

    @classmethod
    def from_columns(cls, columns: Mapping[str, Iterable[Any]] | Any) -> "Table":
        """Make a table from lists or arrays by name, or from a frame of pandas or polars.

        None, NaN and NaT are missing cells.
        """
        made, notices = columns_from(columns)
        return cls(made, notices=notices)

    def to_polars(self) -> "pl.DataFrame":
        """Return the cells as a polars frame, with null wherever `to_list` has None.

        An ordered category is an Enum, and any other is Categorical.
        """
        from outcrop.table.frames import as_frame  # loads polars

        return as_frame(self.columns)

    @property
    def n_rows(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    @property
    def names(self) -> list[str]:
        return list(self._by_name)

    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def __getitem__(self, name: str) -> Column:
        if name in self._by_name:
            return self._by_name[name]
        if similar := get_close_matches(str(name), self.names[:1000], n=1):
            way_out = f"Did you mean {phrases.quoted(similar[0])}?"
        else:
            way_out = f"The columns are {phrases.listed(self.names, most=12)}."
        raise AbsentColumn(str(name), way_out)

    def __repr__(self) -> str:
        return f"<Table of {self.size_in_words}>"

    @property
    def size_in_words(self) -> str:
        rows = phrases.counted(self.n_rows, "row")
        return f"{rows} and {phrases.counted(len(self.columns), 'column')}"

    def with_columns(self, columns: Iterable[Column]) -> "Table":
        """Return a table of other columns, with the same source, notices and design."""
        return Table(columns, self.source, self.notices, self.design)

    def with_notices(self, notices: Iterable[str]) -> "Table":
        """Return the same table with other notices."""
        return Table(self.columns, self.source, notices, self.design)

    def with_design(
        self,
        *,
        subject: str | None = None,
        time: str | None = None,
        place: Sequence[str] | None = None,
        case_weights: str | None = None,
        independent: bool = False,
        detect: bool = True,
    ) -> "Table":
        """Return the table with a design, which says what a row is, in place of any that it had.

        `subject`, `time` and `case_weights` each name a column, and `place` names two.
        `independent` declares that no row depends on another. A subject, time or place that is
        not given is detected, unless `detect` is False.
        """
        coordinates: Any = tuple(place) if isinstance(place, list) else place
        design = Design(
            subject=subject,
            time=time,
            place=coordinates,
            case_weights=case_weights,
            independent=independent,
            detect=detect,
        )
        design.check(self.__getitem__)
        if not (detect or design.says_how_rows_depend):
            design = Design(case_weights=case_weights, independent=True)
        return Table(self.columns, self.source, self.notices, design)

    def renamed(self, names: Mapping[str, str]) -> "Table":
        """Give some columns new names, by their old ones. The design and lineages follow them."""
        renamed = {old: self[old].renamed(new) for old, new in names.items()}
        columns = (renamed.get(column.name, column) for column in self.columns)
        design = self.design.renamed(lambda name: names.get(name, name))
        followed = (with_sources_renamed(column, names) for column in columns)
        return Table(followed, self.source, self.notices, design)

    def extended(self, columns: Iterable[Column]) -> "Table":
        """Add columns, numbering any whose name is taken."""
        every = [*self.columns, *columns]
        names = distinct_names([column.name for column in every])
        return self.with_columns(
            column if column.name == name else column.renamed(name)
            for column, name in zip(every, names, strict=True)
        )

    def joined(self, other: "Table", on: str) -> "Table":
        """Add the columns of another table, matching rows by the column `on` that both have.

        Every row stays, once: it gets the first row of `other` with its key, or missing cells.
        The new `notices` count the keys that were unmatched or repeated.
        """
        if not isinstance(other, Table):
            raise OutcropError(f"Expected a table to join, not a {type(other).__name__}.")
        if not isinstance(on, str):
            raise OutcropError(f"Give the key as the name of one column, not as {on!r}.")
        table, remarks = self.joined_by(on, other, on)
        return table.with_notices([*self.notices, *remarks])

    def joined_by(self, key: str, other: "Table", other_key: str) -> tuple["Table", list[str]]:
        """Join by keys whose names may differ. Also return the remarks on the keys."""
        name = phrases.quoted(other.source, 80) if other.source else "the other table"
        own_key = self[key]
        if other_key not in other:
            raise OutcropError(
                f"There is no column named {phrases.quoted(other_key)} in {name}. "
                f"Its columns are {phrases.listed(other.names, most=12)}."
            )
        if not other.n_rows:
            raise OutcropError(f"There are no rows in {name}, so there is nothing to join.")
        match = match_keys(own_key, other[other_key], name)
        added = [column for column in other.columns if column.name != other_key]
        table = self.extended(joined_column(column, match) for column in added)
        remarks = list(match.remarks)
        if numbered := [new for new in table.names[len(self.columns) :] if new not in other]:
            remarks.append(f"Names that both tables have were numbered: {phrases.named(numbered)}.")
        return table, remarks

    def replacing(self, *columns: Column) -> "Table":
        """Put these columns in the places of those with the same names."""
        return self.with_columns((self._by_name | {c.name: c for c in columns}).values())

    def take(self, rows: Integers | Mask | slice) -> "Table":
        """Return the table of some of the rows."""
        return self.with_columns(column.take(rows) for column in self.columns)


def distinct_names(names: list[str]) -> list[str]:
    """Number repeated names: the first keeps its name, and the next is `name (2)`."""
    taken = set(names)
    last_number: dict[str, int] = {}
    distinct = []
    for name in names:
        if name not in last_number:
            last_number[name] = 1
            distinct.append(name)
            continue
        while (numbered := f"{name} ({last_number[name] + 1})") in taken:
            last_number[name] += 1
        taken.add(numbered)
        distinct.append(numbered)
    return distinct
