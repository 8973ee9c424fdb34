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

from outcrop.table.arrays import Codes, Integers

ModelType = Literal["independent", "full", "block", "tree"]
Block = tuple[int, ...]
"""Attributes that covary, in ascending order: all reals, or all discretes."""
Term = tuple[tuple[int, ...], Block]
"""The classes that share a block, and that block."""

MOST_CELLS = 1_024
"""The limit on the table of a block of several discretes."""


@dataclass(frozen=True, eq=False)
class ClassNode:
    """A node of the class tree, with the blocks that it predicts and the classes below it."""

    blocks: tuple[Block, ...]
    classes: tuple[int, ...]
    children: tuple["ClassNode", ...] = ()

    @classmethod
    def over(cls, children: Iterable["ClassNode"], blocks: Iterable[Block] = ()) -> "ClassNode":
        """Return a parent of these children.

        A child that predicts nothing is replaced by its own children, and an only child is merged
        with the parent.
        """
        kept = tuple(n for child in children for n in ([child] if child.blocks else child.children))
        if len(kept) == 1:
            return replace(kept[0], blocks=(*blocks, *kept[0].blocks))
        return cls(tuple(blocks), tuple(sorted(c for n in kept for c in n.classes)), kept)

    @cached_property
    def kept(self) -> frozenset[int]:
        """The attributes that this node itself predicts."""
        return frozenset(attribute for block in self.blocks for attribute in block)

    @property
    def n_available(self) -> int:
        """The number of attributes that are predicted here or below."""
        return len(self.kept) + (self.children[0].n_available if self.children else 0)

    def walk(self) -> Iterator["ClassNode"]:
        """Yield this node and all below it, parents first."""
        yield self
        for child in self.children:
            yield from child.walk()

    def renumbered(self, successors: Mapping[int, Sequence[int]]) -> "ClassNode | None":
        """Replace each class by its successors: none to delete it, or two to split it."""
        if self.children:
            renumbered = (child.renumbered(successors) for child in self.children)
            children = [child for child in renumbered if child]
            return ClassNode.over(children, self.blocks) if children else None
        leaves = [ClassNode(self.blocks, (successor,)) for successor in successors[self.classes[0]]]
        return ClassNode.over(leaves) if leaves else None


@dataclass(frozen=True, eq=False)
class Structure:
    """A class tree, and the type of model under whose prior it is scored."""

    model: ModelType
    root: ClassNode
    n_levels: tuple[int, ...]
    """For each attribute; 0 for a real."""

    @classmethod
    def flat(
        cls, model: ModelType, blocks_by_class: Iterable[Iterable[Block]], n_levels: tuple[int, ...]
    ) -> "Structure":
        """Return a structure in which the classes share no block."""
        leaves = (ClassNode(tuple(blocks), (c,)) for c, blocks in enumerate(blocks_by_class))
        return cls(model, ClassNode.over(leaves), n_levels)

    @property
    def n_classes(self) -> int:
        return len(self.root.classes)

    @property
    def is_covariant(self) -> bool:
        return self.model != "independent"

    def blocks_of(self, c: int) -> list[Block]:
        """Return the blocks of class `c`: its own, and those that it inherits."""
        return [block for node in self.root.walk() if c in node.classes for block in node.blocks]

    def renumbered(self, successors: Mapping[int, Sequence[int]]) -> "Structure":
        """Replace each class by its successors, of which there must be at least one in all."""
        root = self.root.renumbered(successors)
        assert root is not None
        return replace(self, root=root)

    def keeping(self, classes: Sequence[int]) -> "Structure":
        """Return the structure of these classes, in this order. One that is repeated is split."""
        successors: dict[int, list[int]] = {c: [] for c in range(self.n_classes)}
        for successor, c in enumerate(classes):
            successors[c].append(successor)
        return self.renumbered(successors)

    @cached_property
    def terms(self) -> list[Term]:
        """Every block, with the classes that share it."""
        return [(node.classes, block) for node in self.root.walk() for block in node.blocks]

    @cached_property
    def real_terms(self) -> list[Term]:
        return [term for term in self.terms if not self.n_levels[term[1][0]]]

    @cached_property
    def discrete_terms(self) -> list[Term]:
        return [term for term in self.terms if self.n_levels[term[1][0]]]

    @cached_property
    def parents(self) -> Integers:
        """The parent of each node but the root, as `WeightEstimator` numbers them."""
        inner = [node for node in self.root.walk() if node.children][::-1]
        numbers = {node: self.n_classes + place for place, node in enumerate(inner)}
        parents = np.empty(self.n_classes + len(inner) - 1, dtype=np.int64)
        for node in inner:
            children = [numbers.get(child, child.classes[0]) for child in node.children]
            parents[children] = numbers[node]
        return parents

    @cached_property
    def packed_real_terms(self) -> Codes:
        return packed(self.real_terms)

    @cached_property
    def block_numbers(self) -> Codes:
        """The first real of each real's block, (n_classes, n_reals)."""
        numbers = [[0] * self.n_levels.count(0) for _ in range(self.n_classes)]
        for classes, block in self.real_terms:
            for c, real in product(classes, block):
                numbers[c][real] = block[0]
        return np.array(numbers, dtype=np.int32)


def flat_model(model: ModelType) -> ModelType:
    """Return the model itself or, for a tree, the flat model that it grows from."""
    return "block" if model == "tree" else model


def packed(terms: Iterable[Term]) -> Codes:
    """Return the terms in one array, as `core_cy.normals.GaussianBlocks` takes them."""
    numbers = [n for classes, block in terms for n in (len(classes), *classes, len(block), *block)]
    return np.array(numbers, dtype=np.int32)


def n_cells(block: Block, n_levels: Sequence[int]) -> int:
    """Return the number of combinations of levels in a block of discretes."""
    return math.prod(n_levels[attribute] for attribute in block)


def singles(attributes: Iterable[int]) -> list[Block]:
    """Return a block of its own for each attribute."""
    return [(attribute,) for attribute in attributes]


def by_type(attributes: Iterable[int], n_levels: Sequence[int]) -> tuple[Block, Block]:
    """Return the reals and the discretes among these attributes, each in ascending order."""
    ordered = sorted(attributes)
    return tuple(a for a in ordered if not n_levels[a]), tuple(a for a in ordered if n_levels[a])


def fully_covariant(n_levels: Sequence[int], with_discretes: bool = True) -> list[Block]:
    """Return one block of all the reals, and one of all the discretes.

    Discretes with too many combinations to tabulate stay independent.
    """
    reals, discretes = by_type(range(len(n_levels)), n_levels)
    are_joined = with_discretes and n_cells(discretes, n_levels) <= MOST_CELLS
    discrete_blocks = [discretes] if are_joined else singles(discretes)
    return [block for block in [reals, *discrete_blocks] if block]
