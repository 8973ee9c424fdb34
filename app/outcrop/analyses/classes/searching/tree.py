"""Growing a class tree, by moving blocks up and down it with the memberships frozen."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations

from outcrop.analyses.classes.fitting import priors
from outcrop.analyses.classes.fitting.fitter import Fit, Fitter, score_to_beat
from outcrop.analyses.classes.fitting.structure import Block, Node, Structure, singles
from outcrop.analyses.classes.searching.blocks import Evidence

_CYCLES_BETWEEN_SEARCHES = 8
_OFFERS_WEIGHED = 3
_LEAST_GAIN = 1e-6
_MOST_MOVES = 4  # for each attribute of each class; a search seldom needs one

Offer = tuple[float, tuple[Block, ...]]
"""Blocks that some siblings could share, after what their marginals would gain by it."""


def with_best_tree(fitter: Fitter, fit: Fit, n_rounds: int = 3) -> Fit:
    for _ in range(n_rounds):
        root = _Grower(fitter, Evidence(fitter, fit)).improved(fit.structure.root)
        structure = Structure("tree", root, fit.structure.n_levels)
        if fit.model == "tree" and set(structure.terms) == set(fit.structure.terms):
            break
        found = fitter.recast(fit.mixture, structure, _CYCLES_BETWEEN_SEARCHES)
        if fit.model == "tree" and found.score <= fit.score:
            break
        fit = found
        if fitter.is_spent:
            break
    return fit


class _Grower:
    def __init__(self, fitter: Fitter, evidence: Evidence) -> None:
        self._fitter, self._evidence = fitter, evidence
        # Nodes never change, and a move remakes only a few of them.
        self._value, self._offers = cache(self._subtree_value), cache(self._find_offers)

    def improved(self, root: Node) -> Node:
        """Make the best move until none is left, then search the blocks again, and so on."""

        def value(tree: Node) -> float:
            return self._value(tree, True)

        for _ in range(_MOST_MOVES * len(root.classes) * root.n_available):
            self._fitter.progress.check()
            best = max(self._moves(root), key=value, default=root)
            needed = score_to_beat(value(root), _LEAST_GAIN)
            if not value(best) > needed:
                best = self._with_best_blocks(root)
            if not value(best) > needed or self._fitter.progress.settling:
                break
            root = best
        return root

    def _subtree_value(self, node: Node, is_root: bool) -> float:
        evidence = self._evidence
        self._fitter.work += 2e-5
        return (
            priors.node_score(node, "tree", evidence.weights, evidence.n_levels, is_root)
            + sum(evidence.scores(node.classes, node.blocks))
            + sum(self._value(child, False) for child in node.children)
        )

    def _with_best_blocks(self, node: Node) -> Node:
        children = tuple(map(self._with_best_blocks, node.children))
        blocks = tuple(self._evidence.partition(node.classes, node.kept))
        if set(blocks) == set(node.blocks) and children == node.children:
            return node
        unchanged, searched = replace(node, children=children), Node(blocks, node.classes, children)
        return max(unchanged, searched, key=lambda option: self._value(option, True))

    def _moves(self, node: Node) -> Iterator[Node]:
        """This subtree, after each move that is worth weighing."""
        if not node.children:
            return
        for _, shared in self._offers(node.children):
            yield _sharing(node.children, shared, node.blocks)
        yield from self._pairings(node)
        for block in node.blocks:
            heirs = [replace(child, blocks=(*child.blocks, block)) for child in node.children]
            yield Node.over(heirs, [other for other in node.blocks if other != block])
        for child in node.children:
            for moved in self._moves(child):
                yield Node.over([moved if n is child else n for n in node.children], node.blocks)

    def _pairings(self, node: Node) -> Iterator[Node]:
        pairs = combinations(node.children, 2) if len(node.children) > 2 else ()
        offers = [(gain, pair, shared) for pair in pairs for gain, shared in self._offers(pair)]
        offers.sort(key=lambda offer: -offer[0])
        for _, pair, shared in offers[: _OFFERS_WEIGHED * len(node.children)]:
            others = [child for child in node.children if child not in pair]
            yield Node.over([_sharing(pair, shared), *others], node.blocks)

    def _find_offers(self, siblings: tuple[Node, ...]) -> list[Offer]:
        """The few best blocks to share, and all the good ones at once: the prior on how many
        attributes a node keeps can make the first of many a loss."""
        held = frozenset.intersection(*(node.kept for node in siblings))
        blocks = {block for node in siblings for block in node.blocks if held.issuperset(block)}
        candidates = sorted(blocks.union(singles(held)))
        classes = tuple(sorted(c for node in siblings for c in node.classes))
        gains = [
            shared - sum(self._part_of(node, block) for node in siblings)
            for block, shared in zip(
                candidates, self._evidence.scores(classes, candidates), strict=True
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
        offers: list[Offer] = [(gain, (block,)) for gain, block in good[:_OFFERS_WEIGHED]]
        return [*offers, (sum(together.values()), tuple(together))] if len(together) > 1 else offers

    def _part_of(self, node: Node, attributes: Block) -> float:
        """What a node's marginals owe to these attributes."""
        leaving = set(attributes)
        touched = [block for block in node.blocks if not leaving.isdisjoint(block)]
        before, after = (
            sum(self._evidence.scores(node.classes, blocks))
            for blocks in (touched, _without(touched, leaving))
        )
        return before - after


def _sharing(
    siblings: Sequence[Node], shared: Sequence[Block], blocks: Sequence[Block] = ()
) -> Node:
    """A parent with `blocks`, which takes `shared` over from the siblings."""
    leaving = {attribute for block in shared for attribute in block}
    children = [replace(node, blocks=_without(node.blocks, leaving)) for node in siblings]
    return Node.over(children, [*blocks, *shared])


def _without(blocks: Sequence[Block], leaving: set[int]) -> tuple[Block, ...]:
    return tuple(filter(None, (tuple(a for a in block if a not in leaving) for block in blocks)))
