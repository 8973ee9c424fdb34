"""Figures of trees."""

from dataclasses import dataclass, replace
from typing import Self

from outcrop.figures.base import Figure
from outcrop.figures.capabilities import Capabilities, Cut
from outcrop.figures.renumbering import Renumbering
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True)
class Fork:
    """A fork is a node of a dendrogram: a split with two children, or else a leaf."""

    size: int
    """The number of rows beneath it or, in a tree of categories, the number of categories."""
    finding: int | None
    """The finding that all its rows are in, if there is one."""
    rank: int = -1
    """Its index among the splits, from the highest down. A leaf has -1."""
    children: tuple["Fork", "Fork"] | None = None
    words: str = ""
    """The text that describes the first child."""
    name: str = ""
    """The text under a leaf. Without one, the leaf's size is written."""
    categories: tuple[int, ...] = ()
    """The categories that a leaf holds, in a tree of categories."""


@dataclass(frozen=True, eq=False)
class Dendrogram(Figure):
    """A dendrogram is drawn with its root at the top, and a cut that can be dragged."""

    root: Fork
    heights: Floats
    """The height of each split by rank, as a percentage, (n_splits,). They never rise."""
    n_clusters: int
    setting: str
    """The parameter that dragging the cut sets."""
    label: str = "% of the scatter"
    category_of: Integers | None = None
    """In a tree of categories, the category of each row of the table, (n_rows,)."""

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(cut=Cut(self.setting, self.n_clusters))

    def for_card(self, rows: Renumbering) -> Self:
        if self.category_of is None:
            return self
        return replace(self, category_of=rows.values(self.category_of, -1))


@dataclass(frozen=True)
class Branch:
    """A branch is a node of a `Tree`, and takes one line of it."""

    name: str
    text: str
    finding: int | None
    """The finding that all its rows are in, if there is one."""
    children: tuple["Branch", ...] = ()


@dataclass(frozen=True, eq=False)
class Tree(Figure):
    """A tree is drawn as an indented list, with a line of text for each branch."""

    root: Branch
    caption: str
