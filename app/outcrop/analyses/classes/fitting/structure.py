"""The discrete part of a model: how many classes, which attributes covary, and who shares them.

Every model is a tree whose leaves are the classes. A node predicts some blocks of attributes for
all the classes below it. A flat mixture is a root with no blocks and a leaf for each class.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Literal

import numpy as np

from outcrop.table.arrays import Codes

Model = Literal["independent", "full", "block", "tree"]
Block = tuple[int, ...]
"""Attributes that covary, in ascending order: all reals, or all discretes."""
Term = tuple[tuple[int, ...], Block]
"""A block, after the classes that share it."""

MOST_CELLS = 1_024
"""In the table of a block of several discretes."""


@dataclass(frozen=True, eq=False)
class Node:
    blocks: tuple[Block, ...]
    classes: tuple[int, ...]
    children: tuple["Node", ...] = ()

    @classmethod
    def over(cls, children: Iterable["Node"], blocks: Iterable[Block] = ()) -> "Node":
        """A child that predicts nothing gives way to its own, and an only child takes over."""
        kept = tuple(n for child in children for n in ([child] if child.blocks else child.children))
        if len(kept) == 1:
            return replace(kept[0], blocks=(*blocks, *kept[0].blocks))
        return cls(tuple(blocks), tuple(sorted(c for n in kept for c in n.classes)), kept)

    @cached_property
    def kept(self) -> frozenset[int]:
        return frozenset(attribute for block in self.blocks for attribute in block)

    @property
    def n_available(self) -> int:
        """The attributes that are predicted here or below."""
        return len(self.kept) + (self.children[0].n_available if self.children else 0)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def renumbered(self, heirs: Mapping[int, Sequence[int]]) -> "Node | None":
        """Each class gives way to its heirs: none to delete it, or two to split it."""
        if self.children:
            children = [node for child in self.children if (node := child.renumbered(heirs))]
            return Node.over(children, self.blocks) if children else None
        leaves = [Node(self.blocks, (heir,)) for heir in heirs[self.classes[0]]]
        return Node.over(leaves) if leaves else None


@dataclass(frozen=True, eq=False)
class Structure:
    model: Model
    root: Node
    n_levels: tuple[int, ...]
    """By attribute; 0 for a real."""

    @classmethod
    def flat(
        cls, model: Model, blocks_by_class: Iterable[Iterable[Block]], n_levels: tuple[int, ...]
    ) -> "Structure":
        leaves = (Node(tuple(blocks), (c,)) for c, blocks in enumerate(blocks_by_class))
        return cls(model, Node.over(leaves), n_levels)

    @property
    def n_classes(self) -> int:
        return len(self.root.classes)

    @property
    def is_covariant(self) -> bool:
        return self.model != "independent"

    def blocks_of(self, c: int) -> list[Block]:
        """Its own, and those that it inherits."""
        return [block for node in self.root.walk() if c in node.classes for block in node.blocks]

    def renumbered(self, heirs: Mapping[int, Sequence[int]]) -> "Structure":
        root = self.root.renumbered(heirs)
        assert root is not None
        return replace(self, root=root)

    def keeping(self, classes: Sequence[int]) -> "Structure":
        heirs: dict[int, list[int]] = {c: [] for c in range(self.n_classes)}
        for heir, c in enumerate(classes):
            heirs[c].append(heir)
        return self.renumbered(heirs)

    @cached_property
    def terms(self) -> list[Term]:
        return [(node.classes, block) for node in self.root.walk() for block in node.blocks]

    @cached_property
    def real_terms(self) -> list[Term]:
        return [term for term in self.terms if not self.n_levels[term[1][0]]]

    @cached_property
    def discrete_terms(self) -> list[Term]:
        return [term for term in self.terms if self.n_levels[term[1][0]]]

    @cached_property
    def packed_real_terms(self) -> Codes:
        return packed(self.real_terms)

    @cached_property
    def block_numbers(self) -> Codes:
        """(n_classes, n_reals): for each real, the first real of its block."""
        numbers = [[0] * self.n_levels.count(0) for _ in range(self.n_classes)]
        for classes, block in self.real_terms:
            for c, real in product(classes, block):
                numbers[c][real] = block[0]
        return np.array(numbers, dtype=np.int32)


def packed(terms: Iterable[Term]) -> Codes:
    """As `core_cy.normals.Blocks` takes them."""
    numbers = [n for classes, block in terms for n in (len(classes), *classes, len(block), *block)]
    return np.array(numbers, dtype=np.int32)


def n_cells(block: Block, n_levels: Sequence[int]) -> int:
    return math.prod(n_levels[attribute] for attribute in block)


def singles(attributes: Iterable[int]) -> list[Block]:
    return [(attribute,) for attribute in attributes]


def by_type(attributes: Iterable[int], n_levels: Sequence[int]) -> tuple[Block, Block]:
    """The reals, and the discretes."""
    ordered = sorted(attributes)
    return tuple(a for a in ordered if not n_levels[a]), tuple(a for a in ordered if n_levels[a])


def fully_covariant(n_levels: Sequence[int], with_discretes: bool = True) -> list[Block]:
    """Discretes with too many combinations to tabulate stay independent."""
    reals, discretes = by_type(range(len(n_levels)), n_levels)
    are_joined = with_discretes and n_cells(discretes, n_levels) <= MOST_CELLS
    return [
        block for block in [reals, *([discretes] if are_joined else singles(discretes))] if block
    ]
