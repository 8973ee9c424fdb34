"""Which candidates get a card, and in what order."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace

from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.novelty import Explained
from outcrop.results.evidence import Standing

_MOST_LEADING = 9
_MOST_EXPECTED = 2
_N_WANTED = 10
_FEWEST_DESCRIPTIONS = 2
_MOST_CONSIDERED = 80
_DISCOUNT_FOR_SAME_KIND = 0.88


@dataclass(frozen=True)
class Ranking:
    """The candidates that remain, in the order in which they are shown."""

    leading: list[Candidate]
    """The discoveries, and among them what needs no test."""
    descriptions: list[Candidate]
    """Those that are shown although they are not confirmed."""
    expected: list[Candidate]
    """Those that passed a test, but that the columns or the table's construction give anyway."""
    weaker: list[Candidate]
    """Those that get no card, and appear only in the table of findings."""

    @property
    def shown(self) -> list[Candidate]:
        """The candidates that become findings."""
        return [*self.leading, *self.descriptions, *self.expected]

    def count(self, standing: Standing) -> int:
        """Count the candidates of one standing, with or without a card."""
        return sum(own.evidence.standing == standing for own in [*self.shown, *self.weaker])

    def withheld(self, reason: str) -> "Ranking":
        """Return the same cards, with every passed test taken back."""
        shown, weaker = (
            [replace(own, evidence=own.evidence.withheld(reason)) for own in candidates]
            for candidates in (self.shown, self.weaker)
        )
        return Ranking(leading=[], descriptions=shown, expected=[], weaker=weaker)


def ranked(
    candidates: Sequence[Candidate], data: CleanedData, dismissed: Sequence[Candidate] = ()
) -> Ranking:
    """Choose the cards, each for what those above it leave unexplained.

    What the analyst has dismissed is taken as known, so that no twin of it takes its place. So is
    the common factor of several columns on one topic, as age is of the years of life's events.
    """
    explained = Explained(data)
    sets = [own for own in candidates if own.kind == "correlation" and len(own.columns) > 2]
    for candidate in [*dismissed, *filter(explained.is_of_one_topic, sets)]:
        explained.add(candidate)
    kept = [candidate for candidate in candidates if candidate not in dismissed]
    may_lead = [own for own in kept if own.is_a_discovery or own.needs_no_test]
    leading = _leading(may_lead, explained)
    expected = [candidate for candidate in kept if candidate.expected]
    n_expected = min(len(expected), _N_WANTED - len(leading), _MOST_EXPECTED)

    room = max(_N_WANTED - len(leading) - n_expected, _FEWEST_DESCRIPTIONS)
    unconfirmed = [own for own in kept if not (own.confirmed or own.needs_no_test)]
    other_classes = [own for own in unconfirmed if own.kind == "class"]
    if len(other_classes) > room and any(own.kind == "class" and own.confirmed for own in leading):
        # Which of many classes show a gap is partly luck, so the rest of them are shown too.
        unconfirmed = other_classes
        room = len(other_classes)
    descriptions = list(_greedy_top(unconfirmed, min(room, _N_WANTED // 2), explained))
    expected = list(_greedy_top(expected, n_expected, explained))

    shown = {*leading, *descriptions, *expected}
    ranking = Ranking(leading, descriptions, expected, [own for own in kept if own not in shown])
    return ranking.withheld(data.obstacle) if data.obstacle else ranking


def _leading(candidates: list[Candidate], explained: Explained) -> list[Candidate]:
    """Rank the groups and the relations each among their own kind, and then interleave them.

    Groups vary a little with the seed. In one greedy ranking, that would change which relation is
    taken first, and with it all that follow.
    """
    relations = [own for own in candidates if not own.is_a_group]
    groups = [own for own in candidates if own.is_a_group]
    waiting = _greedy_top(relations, _MOST_LEADING, copy(explained))
    waiting |= _greedy_top(groups, _MOST_LEADING, copy(explained))
    by_groups = explained.with_nothing_known()
    leading = list[Candidate]()

    def weight_of(candidate: Candidate) -> float:
        return waiting[candidate] * (1 if candidate.is_a_group else by_groups.share_new(candidate))

    while waiting and len(leading) < _MOST_LEADING:
        best = max(waiting, key=weight_of)
        del waiting[best]
        leading.append(best)
        explained.add(best)
        if best.is_a_group:
            by_groups.add(best)
    return leading


def _greedy_top(
    candidates: list[Candidate], most: int, explained: Explained
) -> dict[Candidate, float]:
    """Take the weightiest in turn, with a discount for each of its kind that is already taken.

    Returns them in that order, with their discounted weights.
    """
    remaining = sorted(candidates, key=lambda own: -own.weight)[:_MOST_CONSIDERED]
    chosen = dict[Candidate, float]()

    def discounted_weight(candidate: Candidate) -> float:
        n_alike = sum(other.kind == candidate.kind for other in chosen)
        discount = 1 if candidate.kind == "class" else _DISCOUNT_FOR_SAME_KIND**n_alike
        return candidate.weight * discount * explained.novelty_of(candidate)

    while remaining and len(chosen) < most:
        best = max(remaining, key=discounted_weight)
        chosen[best] = discounted_weight(best)
        remaining.remove(best)
        explained.add(best)
    return chosen
