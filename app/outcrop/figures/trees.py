"""Figures of trees."""

from dataclasses import dataclass

from outcrop.figures.base import Figure
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True)
class Fork:
    size: int
    finding: int | None
    """The one that all its rows are in, if there is one."""
    rank: int = -1
    """Its place among the splits."""
    children: tuple["Fork", "Fork"] | None = None
    words: str = ""
    """What the first child is."""
    name: str = ""
    """Of a leaf. Without one, its size is written."""
    categories: tuple[int, ...] = ()
    """Of a leaf, in a tree of categories."""


@dataclass(frozen=True, eq=False)
class Dendrogram(Figure):
    root: Fork
    heights: Floats
    """Of the splits by rank, as percentages; never rising."""
    n_clusters: int
    setting: str
    """The parameter that dragging the cut sets."""
    label: str = "% of the scatter"
    category_of: Integers | None = None
    """For each row of the table, in a tree of categories."""


@dataclass(frozen=True)
class Branch:
    name: str
    text: str
    finding: int | None
    """The one that all its rows are in, if there is one."""
    children: tuple["Branch", ...] = ()


@dataclass(frozen=True, eq=False)
class Tree(Figure):
    root: Branch
    caption: str
