"""Which columns a column came from, so that it is never tested on them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeVar

from outcrop.table.columns import Column

if TYPE_CHECKING:
    from outcrop.table.table import Table

C = TypeVar("C", bound=Column)


def lineage_of(column: Column) -> tuple[str, ...]:
    """Name a column and all that it came from, however many steps back."""
    return _each_once([column.name, *column.meta.derived_from, *column.meta.made_from])


def lineage_in(table: "Table", names: Iterable[str]) -> tuple[str, ...]:
    """Return the joint lineage of some columns. One that the table lacks stands for itself."""
    lineages = (lineage_of(table[name]) if name in table else [name] for name in names)
    return _each_once(name for lineage in lineages for name in lineage)


def as_derived_from(column: C, sources: Sequence[Column]) -> C:
    """Record that a column re-expresses others. It is circular with whatever made any of those."""
    if not sources:
        return column
    verdicts = _each_once(filter(None, (source.meta.verdict for source in sources)))
    return column.with_meta(
        derived_from=_each_once(name for source in sources for name in lineage_of(source)),
        made_from=_each_once(name for source in sources for name in source.meta.made_from),
        verdict=" ".join(verdicts),
    )


def with_sources_renamed(column: C, names: Mapping[str, str]) -> C:
    """Follow a column's sources to their new names, given by their old ones."""
    meta = column.meta
    if names.keys().isdisjoint([*meta.made_from, *meta.derived_from]):
        return column
    return column.with_meta(
        made_from=tuple(names.get(name, name) for name in meta.made_from),
        derived_from=tuple(names.get(name, name) for name in meta.derived_from),
    )


def _each_once(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
