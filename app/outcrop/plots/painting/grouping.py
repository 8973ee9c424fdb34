"""The groups into which a column sorts the rows, for figures that draw each group apart."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from outcrop import phrases
from outcrop.figures import Axis, GroupsColumn
from outcrop.plots.painting.level_colours import colour_in
from outcrop.plots.painting.missing import name_for_missing
from outcrop.plots.painting.theme import Theme
from outcrop.table import CategoryColumn, Column, QuantityColumn
from outcrop.table.arrays import Codes, Floats, Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement

PALETTE_SIZE = 12
"""The most groups that colours can tell apart."""
_SAMPLE_SIZE = 50_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Grouping:
    """Groups that each have some rows."""

    title: str
    codes: Codes
    """The group of each row, (n_rows,). It is -1 only if rows with no value are left out."""
    names: list[str]
    colours: list[int | str | None]
    """A place in the palette or the name of a colour; None for pooled rows and those in none."""
    n_pooled: int = 0
    """The number of small groups that were put together for want of room."""

    @cached_property
    def members(self) -> list[Integers]:
        """The ascending rows of each group."""
        order = np.argsort(self.codes.astype(np.int16), kind="stable")
        sizes = np.bincount(self.codes + 1, minlength=len(self.names) + 1)
        return np.split(order, np.cumsum(sizes)[:-1])[1:]

    @cached_property
    def places(self) -> Floats:
        """The codes as places on an axis, (n_rows,)."""
        return np.where(self.codes < 0, np.nan, self.codes)

    def palette(self, theme: Theme) -> list[str]:
        """Return the colour of each group."""
        return [theme.unknown if own is None else colour_in(theme, own) for own in self.colours]

    def caption(self) -> list[str]:
        """Return a sentence on the groups that were pooled, if any were."""
        if not self.n_pooled:
            return []
        return [f"The {self.n_pooled:,} rarest values of {self.title} are pooled as others."]

    def with_choices(self, names: Mapping[int, str], colours: Mapping[int, str]) -> "Grouping":
        """Return it with other names and colours for some of the groups."""
        if not (names or colours):
            return self
        return replace(
            self,
            names=[names.get(group, own) for group, own in enumerate(self.names)],
            colours=[colours.get(group, own) for group, own in enumerate(self.colours)],
        )

    def within_groups(self, axis: Axis) -> Axis:
        """Return an axis with only the rows that are in a group, to count those with no value."""
        is_grouped = self.codes >= 0
        return axis if is_grouped.all() else replace(axis, values=axis.values[is_grouped])

    def title_for(self, subject: str) -> str:
        """Return the title of a figure of something in each of these groups."""
        return f"{subject} by {self.title}" if self.title else subject


@lru_cache(maxsize=4)
def grouping_by(
    column: Column | None, n_rows: int, most: int, omits_missing: bool = False
) -> Grouping:
    """Sort the rows into at most `most` groups, which must be 3 or more, in the levels' order.

    Numbers or dates with many values are cut at their quartiles. Without a column, all rows are
    one group. It is cached, since every step of a zoom asks again.
    """
    if column is None:
        return Grouping(title="", codes=np.zeros(n_rows, np.int32), names=["All rows"], colours=[0])
    levels = _as_levels(column)
    counts = levels.counts()
    present = np.flatnonzero(counts)
    room = most - bool(levels.n_missing and not omits_missing)
    shown = present
    if len(present) > room:
        shown = np.sort(np.argsort(-counts, kind="stable")[: room - 1])
    words_for = Measurement.of(column).words_for
    names = [words_for(levels.levels[level]) for level in shown]
    colours = _colours_of(levels, shown)
    code_of_level = np.full(len(counts) + 1, len(shown), dtype=np.int32)
    code_of_level[shown] = np.arange(len(shown))
    if n_pooled := len(present) - len(shown):
        names.append(phrases.counted(n_pooled, "other"))
    if omits_missing:
        code_of_level[-1] = -1
    elif levels.n_missing:
        code_of_level[-1] = len(names)
        names.append(name_for_missing(column))
    return Grouping(
        title=column.title,
        codes=code_of_level[levels.values],
        names=names,
        colours=colours + [None] * (len(names) - len(shown)),
        n_pooled=n_pooled,
    )


def _colours_of(column: CategoryColumn, shown: Integers) -> list[int | str | None]:
    """Return the colours that these levels have in a scatter plot, or one if they are too many."""
    if isinstance(column, GroupsColumn):
        return [column.colours[level] for level in shown]
    if len(column.levels) <= PALETTE_SIZE:
        return list(shown.tolist())
    return list(range(len(shown))) if len(shown) <= PALETTE_SIZE else [0] * len(shown)


def _as_levels(column: Column) -> CategoryColumn:
    if not isinstance(column, QuantityColumn):
        return as_categories(column)
    values = column.as_numbers()
    known = np.flatnonzero(~np.isnan(values))
    sample = known[:: len(known) // _SAMPLE_SIZE + 1]
    if len(np.unique(values[sample])) <= PALETTE_SIZE:
        return as_categories(column)
    cuts = np.unique(np.quantile(values[known], [0.25, 0.5, 0.75], method="inverted_cdf"))
    codes = np.where(np.isnan(values), -1, np.searchsorted(cuts, values)).astype(np.int32)
    parts = (np.flatnonzero(codes == code) for code in range(codes.max() + 1))
    names = tuple(_range_in_words(column, rows) for rows in parts)
    return CategoryColumn(column.name, codes, names)


def _range_in_words(column: QuantityColumn, rows: Integers) -> str:
    values = column.as_numbers()[rows]
    low, high = (column.format_briefly(int(rows[k])) for k in (values.argmin(), values.argmax()))
    return low if low == high else f"{low} to {high}"
