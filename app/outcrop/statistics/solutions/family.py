"""What an analysis must offer for its solutions to be compared, regrouped and fitted afresh."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol, TypeVar

from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Integers

S = TypeVar("S")

MOST_OFFERED = 8
"""The most groups that are offered unasked. More are seldom usable, and would not fit the page."""


@dataclass(frozen=True)
class Criterion:
    """A number by which solutions are compared."""

    name: str
    decimals: int
    best: Literal["highest", "lowest"] | None
    """None if its extreme is no reason to choose a solution."""
    definition: str
    """A whole sentence, or empty if it needs none."""
    is_drawn: bool = True
    """Whether the figure has it, as well as the table."""


class Divider(Protocol[S]):
    """Divides one set of rows by one method. Each solution is of the type `S`.

    The same call always gives the same solution, whatever was asked for before.
    """

    def of_count(self, count: int | None, progress: Progress) -> S:
        """Return the solution with so many groups or, for None, the method's own choice."""

    def merged(self, solution: S, /, groups: Sequence[int], progress: Progress) -> S:
        """Make one group of several. It takes the place of the first, and later ones move up."""

    def split(self, solution: S, /, group: int, progress: Progress) -> S | None:
        """Make two groups of one, with the smaller last of all, or return None if it cannot be."""

    def members(self, solution: S, /, progress: Progress) -> Sequence[Integers]:
        """Return the ascending rows of each group."""


class SolutionFamily(Divider[S], Protocol[S]):
    """The solutions for all of a table's rows."""

    def counts(self, progress: Progress) -> Sequence[int]:
        """Return the numbers of groups to offer, ascending: none if groups are no partition."""

    def criteria(self, solution: S, /, progress: Progress) -> Mapping[Criterion, float]:
        """Return how well a solution fits."""

    def refitted(
        self, rows: Integers, placed: Integers, seed: int, progress: Progress
    ) -> Divider[Any]:
        """Return a divider of some of the rows, whose fits never start from those of this one.

        Its `members` are the positions in `placed` of the rows that its model puts in each group.
        """
