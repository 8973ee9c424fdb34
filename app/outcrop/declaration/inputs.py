"""Which columns and rows go into an analysis, and the account of those that do not."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.sampling import Sampling
from outcrop.table import Column, Kind, QuantityColumn, Table
from outcrop.table.arrays import Floats, Mask
from outcrop.table.constancy import varies
from outcrop.table.design import PART_NAMES, Design
from outcrop.table.identifiers import is_identifier
from outcrop.table.measurement import numbers_of

_GLIMPSE = 1_000  # rows; most columns vary within these, and need not be read whole


@dataclass
class Inputs:
    """The columns and rows in use. An analysis narrows them, and all that leaves is counted."""

    table: Table
    columns: list[Column]
    columns_left_out: dict[str, str]
    were_chosen: bool
    """Whether the user named the columns."""
    sampling: Sampling
    """That of every row of the table."""
    rows_left_out: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.used: Mask = np.ones(self.table.n_rows, dtype=bool)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def n_used(self) -> int:
        return int(np.count_nonzero(self.used))

    def in_use(self) -> Table:
        """Return the table of the columns and rows in use."""
        table = Table(self.columns)
        return table.take(self.used) if self.rows_left_out else table

    def sampling_in_use(self) -> Sampling:
        """Return the sampling of the rows in use, as it bears on the columns in use."""
        sampling = self.sampling.about(self.names)
        return sampling.take(self.used) if self.rows_left_out else sampling

    def leave_out_rows(self, rows: Mask, reason: str) -> None:
        """Leave out the marked rows. `reason` follows the words `12 rows with`."""
        if count := int(np.count_nonzero(rows & self.used)):
            self.rows_left_out[reason] = count
            self.used &= ~rows

    def leave_out_column(self, column: Column, reason: str) -> None:
        """Leave out a column, for a reason that is shown beside its name."""
        self.columns.remove(column)
        self.columns_left_out[column.name] = reason

    def keep_columns(self, kept: Iterable[Column], reason: str) -> None:
        """Use these columns, and leave out the others for this reason."""
        before = self.columns
        self.columns = list(kept)
        self.columns_left_out |= {c.name: reason for c in before if c not in self.columns}
        for column in self.columns:
            self.columns_left_out.pop(column.name, None)

    def keep_complete_rows(self) -> None:
        """Leave out each row that has a missing or infinite cell."""
        for column in self.columns:
            self.leave_out_rows(column.missing(), f"no {column.title}")
            if column.kind == "number":
                self.leave_out_rows(np.isinf(column.values), f"an infinite {column.title}")
        if not self.used.any():
            raise OutcropError(
                f"No row has a value in all of {phrases.listed(self.names)}. "
                "Choose fewer columns, or ones with fewer missing cells."
            )

    def keep_a_sample(self, size: int, seed: int) -> None:
        """Leave out all but a random sample of the rows in use."""
        rng = np.random.default_rng([seed, 2])
        is_out = np.zeros(self.table.n_rows, dtype=bool)
        is_out[rng.permutation(np.flatnonzero(self.used))[size:]] = True
        self.leave_out_rows(is_out, "no place in the random sample")

    def varying_numbers(self) -> list[Floats]:
        """Return the rows in use of each column, leaving out any that is constant in them."""
        varying = {}
        for column in self.columns:
            numbers = numbers_of(column, column.kind)
            numbers = numbers[self.used] if self.rows_left_out else numbers
            if varies(numbers):
                varying[column] = numbers
        if not varying:
            raise OutcropError(
                f"Nothing varies among the {phrases.counted(self.n_used, 'row')} with a value in "
                f"all of {phrases.listed(self.names)}. Choose columns with fewer missing cells."
            )
        for column in [column for column in self.columns if column not in varying]:
            self.leave_out_column(column, "constant in the rows used")
        return list(varying.values())

    def notices(self) -> list[str]:
        """Say in a sentence each which rows and which columns were left out."""
        notices = []
        if self.rows_left_out:
            total = sum(self.rows_left_out.values())
            parts = [f"{count:,} with {reason}" for reason, count in self.rows_left_out.items()]
            notices.append(
                f"Left out {total:,} of {phrases.counted(self.table.n_rows, 'row')}: "
                f"{phrases.listed(parts)}."
            )
        if self.columns_left_out:
            count = phrases.counted(len(self.columns_left_out), "column")
            titled = {
                self.table[name].title if name in self.table else name: reason
                for name, reason in self.columns_left_out.items()
            }
            notices.append(f"Left out {count}: {_by_reason(titled)}.")
        return notices


@dataclass(frozen=True)
class ColumnNeeds:
    """The kinds and the number of columns that an analysis takes."""

    kinds: tuple[Kind, ...]
    """The kinds that may be chosen."""
    automatic_kinds: tuple[Kind, ...]
    """The kinds that are taken when no column is chosen."""
    most: int
    screens: bool = True
    """Whether identifiers and constant columns are left out before the analysis sees them."""
    fewest: int = 1
    """With 0, the columns that the settings name may be all that it takes."""
    ranks_ordered: bool = False
    """Whether an ordered category may be chosen wherever numbers may, to be taken by its ranks."""

    @classmethod
    def anything(cls) -> "ColumnNeeds":
        """Take every column, for an analysis that tells their roles by itself."""
        return cls(get_args(Kind), get_args(Kind), most=1_000_000, screens=False)

    def accepts(self, column: Column) -> bool:
        """Say whether a column is of a kind that may be chosen."""
        is_ranked = self.ranks_ordered and column.kind == "category" and column.is_ordered
        return column.kind in self.kinds or is_ranked

    def objection_to(self, table: Table) -> str:
        """Say why no choice of a table's columns could do, by their kinds alone; else empty."""
        n_suitable = sum(map(self.accepts, table.columns))
        if n_suitable >= self.fewest:
            return ""
        wanted = "a column" if self.fewest == 1 else f"{self.fewest} columns"
        found = n_suitable or "none"
        return f"It needs {wanted} of {self._kinds_in_words()}, and this table has {found}."

    def choose(
        self,
        title: str,
        table: Table,
        names: Iterable[str] | None,
        reserved: Mapping[str, str],
        sampling: Sampling | None = None,
    ) -> Inputs:
        """Check the named columns or, if none is named, pick those that suit.

        `reserved` gives, for each column that a parameter has claimed, the reason to leave it out.
        """
        if table.n_rows == 0:
            raise OutcropError("The table has no rows, so there is nothing to analyse.")
        if table.n_rows == 1:
            raise OutcropError(
                "The table has only one row, so there is nothing to compare it with."
            )
        candidates = list(table.columns) if names is None else self._named(title, table, names)
        columns: list[Column] = []
        left_out = {}
        takes_ranks = names is None and self._needs_ranks(table)
        for column in candidates:
            reason = reserved.get(column.name, "")
            if not reason and names is None:
                reason = self._why_not_taken_unasked(column, table.design, takes_ranks)
            if not reason and len(columns) == self.most:
                reason = f"{title} takes at most {phrases.counted(self.most, 'column')}"
            if not reason and self.screens:
                is_an_identifier = names is None and is_identifier(column)
                reason = "an identifier" if is_an_identifier else why_useless(column)
            if reason:
                left_out[column.name] = reason
            else:
                columns.append(column)
        if not columns and self.fewest:
            raise OutcropError(
                f"{title} needs a column of {self._kinds_in_words()} that vary, and cannot use "
                f"{_by_reason(left_out)}. Choose other columns, or check how the file was read."
            )
        sampling = sampling or Sampling(table.n_rows)
        return Inputs(table, columns, left_out, were_chosen=names is not None, sampling=sampling)

    def _why_not_taken_unasked(self, column: Column, design: Design, takes_ranks: bool) -> str:
        """Say why a column's role or kind keeps it out of an automatic choice; else empty."""
        if reason := _why_not_evidence(column, design):
            return reason
        suits = column.kind in self.automatic_kinds or (takes_ranks and column.is_ordered)
        return "" if suits or column.is_empty else phrases.KINDS[column.kind]

    def _needs_ranks(self, table: Table) -> bool:
        """Say whether ordered categories are taken unasked, as there are too few numbers."""
        if not (self.ranks_ordered and any(column.is_ordered for column in table.columns)):
            return False
        usable = (
            column.kind == "number" and not (is_identifier(column) or why_useless(column))
            for column in table.columns
        )
        return sum(usable) < self.fewest

    def _named(self, title: str, table: Table, names: Iterable[str]) -> list[Column]:
        if not isinstance(names, Iterable):
            raise OutcropError(f"The columns must be a list of names, not {names!r}.")
        columns = [table[name] for name in ([names] if isinstance(names, str) else names)]
        columns = list(dict.fromkeys(columns))
        if not min(self.fewest, 1) <= len(columns) <= self.most:
            allowed = "one column" if self.most == 1 else f"1 to {self.most} columns"
            raise OutcropError(f"{title} takes {allowed}, but {len(columns)} were chosen.")
        for column in columns:
            if not self.accepts(column):
                raise OutcropError(
                    f"{title} needs {self._kinds_in_words()}, but {phrases.quoted(column.name)} "
                    f"holds {phrases.KINDS[column.kind]}. Choose another column."
                )
        return columns

    def _kinds_in_words(self) -> str:
        return phrases.listed([phrases.KINDS[kind] for kind in self.kinds], word="or")


def _why_not_evidence(column: Column, design: Design) -> str:
    """Say why a column is used only if it is asked for; empty if there is no such reason.

    A design's time and place are measurements too, in which a trend or a hot spot may be sought.
    """
    if column.name == design.subject:
        return PART_NAMES["subject"]
    if column.name == design.case_weights:
        return PART_NAMES["case_weights"]
    if column.meta.role == "file":
        return "the names of the files"
    return f"made by {column.meta.made_by}" if column.meta.made_by else ""


def why_useless(column: Column) -> str:
    """Say why a column can show nothing, such as `constant`; empty if it can."""
    if len(column) > _GLIMPSE and not why_useless(column.take(slice(_GLIMPSE))):
        return ""
    if column.is_empty:
        return "empty"
    if isinstance(column, QuantityColumn):
        numbers = column.as_numbers()
        present = numbers[np.isfinite(numbers)]
    else:
        present = column.values[~column.missing()]
    if len(present) == 0:
        return "no finite value"
    if (present == present[0]).all():
        return "constant"
    if column.kind == "number" and not varies(present):
        return "constant but for rounding error"
    return ""


def _by_reason(left_out: dict[str, str]) -> str:
    names = defaultdict(list)
    for name, reason in left_out.items():
        names[reason].append(name)
    return "; ".join(f"{phrases.listed(group, 5)} ({reason})" for reason, group in names.items())
