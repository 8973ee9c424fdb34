"""Growing a class tree, by moving blocks up and down it with the responsibilities held fixed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from outcrop.analyses.classes.fitting import priors
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit, score_to_beat
from outcrop.analyses.classes.fitting.structure import Block, ClassNode, Structure, singles
from outcrop.analyses.classes.searching.blocks import BlockMarginals, structural_em
from outcrop.analyses.classes.searching.initialisation import MOST_CYCLES

_CYCLES_BETWEEN_SEARCHES = 8
_PROMOTIONS_TRIED = 3
_LEAST_GAIN = 1e-6
_MOST_MOVES = 4  # for each attribute of each class; a search seldom needs one

Promotion = tuple[float, tuple[Block, ...]]
"""What the marginals of some siblings would gain by sharing some blocks, and those blocks."""


def with_best_tree(fitter: Fitter, fit: MixtureFit, n_iterations: int = 3) -> MixtureFit:
    """Return a tree model from a block or tree fit, by alternating tree search and EM."""

    def search(fit: MixtureFit) -> Structure:
        root = _TreeSearch(fitter, BlockMarginals(fitter, fit)).improved(fit.structure.root)
        return Structure("tree", root, fit.structure.n_levels)

    return structural_em(fitter, fit, search, n_iterations, _CYCLES_BETWEEN_SEARCHES)


def as_two_level_tree(fitter: Fitter, fit: MixtureFit) -> MixtureFit:
    """Return a tree of a fit's classes, whose root has all in which they do not differ.

    This reaches in one step what moving single blocks would take hundreds to.
    """
    root = _TreeSearch(fitter, BlockMarginals(fitter, fit)).two_level_tree(fit.n_classes)
    structure = Structure("tree", root, fit.structure.n_levels)
    return fitter.converge_as(fit.mixture, structure, MOST_CYCLES)


class _TreeSearch:
    """Hill-climbing over class trees, by promoting blocks to parents and demoting them."""

    def __init__(self, fitter: Fitter, marginals: BlockMarginals) -> None:
        self._fitter = fitter
        self._marginals = marginals
        # Nodes never change, and a move remakes only a few of them.
        self._score = cache(self._subtree_score)
        self._promotions = cache(self._find_promotions)

    def improved(self, root: ClassNode) -> ClassNode:
        """Make the best move until none is left, then search the blocks again, and so on."""

        def score(tree: ClassNode) -> float:
            return self._score(tree, True)

        for _ in range(_MOST_MOVES * len(root.classes) * root.n_available):
            self._fitter.progress.check()
            best = max(self._moves(root), key=score, default=root)
            needed = score_to_beat(score(root), _LEAST_GAIN)
            if not score(best) > needed:
                best = self._with_best_blocks(root)
            if not score(best) > needed or self._fitter.progress.settling:
                break
            root = best
        return root

    def two_level_tree(self, n_classes: int) -> ClassNode:
        """Return the best of a few roots with leaves, which hold what the classes differ in.

        That is judged for single attributes, and for the blocks that they form in all the rows.
        The former may also take along the attributes with which they covary within a class.
        """
        marginals = self._marginals
        classes = tuple(range(n_classes))
        attributes = range(len(marginals.n_levels))
        pooled = marginals.partition(classes, attributes)
        if n_classes == 1:
            return ClassNode(tuple(pooled), classes)
        alone = self._differing(classes, singles(attributes))
        together = self._differing(classes, pooled)
        heaviest = int(np.argmax(marginals.weights))
        within = marginals.partition((heaviest,), attributes)
        with_partners = frozenset(a for block in within if alone.intersection(block) for a in block)
        trees = []
        for own in dict.fromkeys([alone, together, with_partners]):
            leaves = [ClassNode(tuple(marginals.partition((c,), own)), (c,)) for c in classes]
            shared = marginals.partition(classes, set(attributes) - own)
            trees.append(ClassNode.over(leaves, shared))
        return max(trees, key=lambda tree: self._score(tree, True))

    def _differing(self, classes: tuple[int, ...], blocks: list[Block]) -> frozenset[int]:
        """Return the attributes of the blocks that score better apart, or else of the nearest."""
        apart = np.sum([self._marginals.scores((c,), blocks) for c in classes], axis=0)
        gains = apart - self._marginals.scores(classes, blocks)
        chosen = np.flatnonzero(gains >= min(gains.max(), 0))
        return frozenset(attribute for b in chosen for attribute in blocks[b])

    def _subtree_score(self, node: ClassNode, is_root: bool) -> float:
        marginals = self._marginals
        self._fitter.work += 2e-5
        return (
            priors.node_score(node, "tree", marginals.weights, marginals.n_levels, is_root)
            + sum(marginals.scores(node.classes, node.blocks))
            + sum(self._score(child, False) for child in node.children)
        )

    def _with_best_blocks(self, node: ClassNode) -> ClassNode:
        children = tuple(map(self._with_best_blocks, node.children))
        blocks = tuple(self._marginals.partition(node.classes, node.kept))
        if set(blocks) == set(node.blocks) and children == node.children:
            return node
        unchanged = replace(node, children=children)
        searched = ClassNode(blocks, node.classes, children)
        return max(unchanged, searched, key=lambda option: self._score(option, True))

    def _moves(self, node: ClassNode) -> Iterator[ClassNode]:
        """Yield this subtree as it is after each move that is worth scoring."""
        if not node.children:
            return
        for _, shared in self._promotions(node.children):
            yield _sharing(node.children, shared, node.blocks)
        yield from self._pairings(node)
        for block in node.blocks:
            children = [replace(child, blocks=(*child.blocks, block)) for child in node.children]
            yield ClassNode.over(children, [other for other in node.blocks if other != block])
        for child in node.children:
            for moved in self._moves(child):
                yield ClassNode.over(
                    [moved if n is child else n for n in node.children], node.blocks
                )

    def _pairings(self, node: ClassNode) -> Iterator[ClassNode]:
        """Yield this subtree with two of its children under a new node, sharing some blocks."""
        pairs = combinations(node.children, 2) if len(node.children) > 2 else ()
        promotions = [
            (gain, pair, shared) for pair in pairs for gain, shared in self._promotions(pair)
        ]
        promotions.sort(key=lambda promotion: -promotion[0])
        for _, pair, shared in promotions[: _PROMOTIONS_TRIED * len(node.children)]:
            others = [child for child in node.children if child not in pair]
            yield ClassNode.over([_sharing(pair, shared), *others], node.blocks)

    def _find_promotions(self, siblings: tuple[ClassNode, ...]) -> list[Promotion]:
        """Return the few best blocks to share, and all the good ones at once.

        The prior on how many attributes a node keeps can make the first of many a loss.
        """
        held = frozenset.intersection(*(node.kept for node in siblings))
        blocks = {block for node in siblings for block in node.blocks if held.issuperset(block)}
        candidates = sorted(blocks.union(singles(held)))
        classes = tuple(sorted(c for node in siblings for c in node.classes))
        gains = [
            shared - sum(self._contribution(node, block) for node in siblings)
            for block, shared in zip(
                candidates, self._marginals.scores(classes, candidates), strict=True
            )
        ]
        self._fitter.work += 5e-6 * len(siblings) * len(candidates)
        # A leaf must keep something.
        room = min((len(n.kept) - 1 for n in siblings if not n.children), default=len(held))
        ranked = sorted(zip(gains, candidates, strict=True), reverse=True)
        good = [(gain, block) for gain, block in ranked if gain > 0 and len(block) <= room]
        together: dict[Block, float] = {}
        taken: set[int] = set()
        for gain, block in good:
            if taken.isdisjoint(block) and len(taken) + len(block) <= room:
                together[block] = gain
                taken.update(block)
        promotions: list[Promotion] = [(gain, (block,)) for gain, block in good[:_PROMOTIONS_TRIED]]
        if len(together) > 1:
            promotions.append((sum(together.values()), tuple(together)))
        return promotions

    def _contribution(self, node: ClassNode, attributes: Block) -> float:
        """Return what these attributes add to a node's marginals."""
        leaving = set(attributes)
        touched = [block for block in node.blocks if not leaving.isdisjoint(block)]
        before, after = (
            sum(self._marginals.scores(node.classes, blocks))
            for blocks in (touched, _without(touched, leaving))
        )
        return before - after


def _sharing(
    siblings: Sequence[ClassNode], shared: Sequence[Block], blocks: Sequence[Block] = ()
) -> ClassNode:
    """Return a parent with `blocks`, which takes `shared` over from the siblings."""
    leaving = {attribute for block in shared for attribute in block}
    children = [replace(node, blocks=_without(node.blocks, leaving)) for node in siblings]
    return ClassNode.over(children, [*blocks, *shared])


def _without(blocks: Sequence[Block], leaving: set[int]) -> tuple[Block, ...]:
    return tuple(filter(None, (tuple(a for a in block if a not in leaving) for block in blocks)))
