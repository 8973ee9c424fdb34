"""The search for links, in which each column is accounted for at most once."""

from collections.abc import Callable, Iterable

from outcrop.exploring.construction import arithmetic, bookkeeping, categories
from outcrop.exploring.construction.links import FEWEST_ROWS, ColumnSample, Link
from outcrop.exploring.roles import Role
from outcrop.runtime.progress import Progress
from outcrop.table import Table


def learn_links(
    table: Table,
    roles: dict[str, Role],
    place: tuple[str, str] | None,
    *,
    were_chosen: bool,
    progress: Progress,
) -> list[Link]:
    """Find the columns that others account for.

    Columns that the analyst chose are never taken for bookkeeping. The place always stays.
    """
    if table.n_rows < FEWEST_ROWS:
        return []
    sample = ColumnSample.of(table, roles)
    links = list[Link]()

    def seek(find: Callable[[list[str]], Iterable[Link]], among: Iterable[str]) -> None:
        taken = {link.column for link in links if link.is_set_aside}
        if free := [name for name in among if name not in taken]:
            links.extend(link for link in find(free) if link.column not in (place or ()))

    ordered = [name for name, role in roles.items() if role.is_ordered]
    continuous = [name for name in ordered if not roles[name].is_discrete]
    discrete = list(sample.codes)
    if not were_chosen:
        seek(lambda names: bookkeeping.by_their_words(sample, names), roles)
        seek(lambda names: bookkeeping.later_stamps(sample, names), continuous)
    if place:
        seek(lambda names: categories.of_the_place(sample, names, place, progress), roles)
    families = arithmetic.families(sample, continuous)
    seek(
        lambda names: arithmetic.formulas(sample, names, progress),
        (name for name in table.names if name not in families and _is_an_amount(sample, name)),
    )
    sources = {name for link in links for name in link.sources}
    seek(
        lambda names: arithmetic.near_copies(sample, names),
        sorted((own for own in continuous if own not in families), key=lambda n: n not in sources),
    )
    seek(lambda names: categories.recodings(sample, names, continuous), discrete)
    seek(lambda names: categories.nested(sample, names, progress), discrete)
    seek(lambda names: arithmetic.bounds(sample, names), continuous)
    return links


def _is_an_amount(sample: ColumnSample, name: str) -> bool:
    """Say whether a column could be a term of a sum, as a yes or no coded 1 and 0 can."""
    return sample.roles[name].is_ordered or sample.table[name].kind == "number"
