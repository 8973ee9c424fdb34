"""The rules that the searches put forward, and the rows on which they are sought and tested."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.analyses.regions.boxes.beyond import find_boxes_beyond
from outcrop.analyses.regions.boxes.binning import BinnedColumn
from outcrop.analyses.regions.boxes.search import BinnedBox, find_boxes
from outcrop.analyses.regions.boxes.whitened import find_whitened_boxes
from outcrop.declaration.inputs import Inputs
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.sampling import Sampling
from outcrop.sampling.repeats import n_sharing, repeating_rows
from outcrop.statistics.circularity import are_circular
from outcrop.statistics.derived import derived_columns
from outcrop.statistics.resampling import random_holdout
from outcrop.statistics.rules.terms import Quantity, Rule, Source, Values
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers, Mask

_MOST_ROWS_SEARCHED = 100_000
_MOST_PAIRS_OF_CELLS = 200_000_000
_RAREST_COINCIDENCE = 0.01


@dataclass(frozen=True, eq=False)
class BoxSearch:
    """The columns in use, binned on the searched rows, and the rows that are held out."""

    inputs: Inputs
    sampling: Sampling
    """That of every row of the table, as it bears on these columns."""
    columns: list[BinnedColumn]
    searched: Integers
    """The rows in the columns' bins. With case weights, some are there more than once."""
    is_held_out: Mask
    n_repeats: int
    """The number of repeated records, which are on neither side."""
    derived: dict[str, set[str]]
    """The names of the columns that were computed from others, with those of the others."""

    @classmethod
    def of(cls, inputs: Inputs, seed: int, progress: Progress) -> "BoxSearch":
        """Hold out half of the rows, or more of a large table, and bin the rest."""
        rng = np.random.default_rng(seed)
        sampling = inputs.sampling.about(inputs.names)
        is_usable = inputs.used.copy()
        if sampling.subjects is None:
            is_usable[_repeated_records(inputs.columns)] = False
        n_pairs = len(inputs.columns) * (len(inputs.columns) - 1) // 2
        most_searched = min(_MOST_ROWS_SEARCHED, _MOST_PAIRS_OF_CELLS // n_pairs)
        holdout = random_holdout(is_usable, most_searched, sampling, rng)
        is_held_out = np.zeros_like(is_usable)
        is_held_out[holdout.test] = True
        searched = holdout.training
        if sampling.weights is not None and len(searched):
            searched = _drawn_by_weight(searched, sampling.weights[searched], rng)
        columns = map_in_threads(
            lambda c: BinnedColumn.of(
                inputs.columns[c], searched, np.random.default_rng([seed, c])
            ),
            range(len(inputs.columns)),
            progress,
        )
        numbers = [column for column in columns if isinstance(column.source, Quantity)]
        derived = {
            numbers[own].source.name: {numbers[part].source.name for part in parts}
            for own, parts in derived_columns([column.values for column in numbers]).items()
        }
        return cls(
            inputs=inputs,
            sampling=sampling,
            columns=columns,
            searched=searched,
            is_held_out=is_held_out,
            n_repeats=inputs.n_used - int(np.count_nonzero(is_usable)),
            derived=derived,
        )

    @cached_property
    def values(self) -> dict[Source, Values]:
        """Each column's values in every row of the table."""
        return {column.source: column.values for column in self.columns}

    @property
    def has_circular_pairs(self) -> bool:
        """Whether some column was made from another, so that no box may use both."""
        return len(self._compatible_sets) > 1

    def against_independence(self, seed: int, progress: Progress) -> list[Rule]:
        """Return the rules of the boxes that are densest against unrelated columns."""
        rules = []
        for number, columns in enumerate(self._compatible_sets):
            stage = progress.part(number, len(self._compatible_sets))
            boxes = find_boxes(columns, np.random.default_rng(seed), stage)
            if len(self.searched) and not self.sampling.is_independent:
                boxes += find_whitened_boxes(columns, self.sampling.take(self.searched), stage)
            rules += [_rule_of(box, columns) for box in boxes]
        return list({frozenset(rule.terms): rule for rule in rules}.values())

    def against_the_copula(self, progress: Progress) -> list[Rule]:
        """Return the rules of the boxes that most exceed what the correlations give."""
        if not len(self.searched):
            return []
        ordered = [
            column
            for column in self._compatible_sets[0]
            if column.is_ordered and column.source.name not in self.derived
        ]
        return [_rule_of(box, ordered) for box in find_boxes_beyond(ordered, progress)]

    @cached_property
    def _compatible_sets(self) -> list[list[BinnedColumn]]:
        """Cover the columns by sets in which none was made from another. Mostly that is one set."""
        columns = self.inputs.columns
        places = range(len(columns))
        is_made = [bool(c.meta.made_from or c.meta.derived_from) for c in columns]
        if not any(is_made):
            return [self.columns]
        sets = list[list[int]]()
        while left := [place for place in places if not any(place in own for own in sets)]:
            taken = list[int]()
            for place in dict.fromkeys([*sorted(left, key=is_made.__getitem__), *places]):
                if not any(are_circular(columns[place], columns[other]) for other in taken):
                    taken.append(place)
            sets.append(sorted(taken))
        return [[self.columns[place] for place in own] for own in sets]


def _rule_of(box: BinnedBox, columns: Sequence[BinnedColumn]) -> Rule:
    return Rule(tuple(columns[column].term(bits) for column, bits in box.items()))


def _drawn_by_weight(rows: Integers, weights: Floats, rng: np.random.Generator) -> Integers:
    """Draw as many rows again, systematically and in proportion to their weights."""
    marks = (np.arange(len(rows)) + rng.random()) / len(rows) * weights.sum()
    return np.asarray(rows[np.searchsorted(weights.cumsum()[:-1], marks)])


def _repeated_records(columns: Sequence[Column]) -> Integers:
    """Return the rows that repeat an earlier one, where chance would not explain that.

    A record that is both searched and held out would confirm itself. Only many copies of fine
    measurements are detected as subjects, so this is for the rest.
    """
    n_rows = len(columns[0])
    repeats = repeating_rows(columns)
    expected_matches = np.full(len(repeats), float(n_rows))
    if len(repeats):
        for column in columns:
            expected_matches *= (n_sharing(column.values, repeats) - 1) / n_rows
    return repeats[expected_matches < _RAREST_COINCIDENCE]
