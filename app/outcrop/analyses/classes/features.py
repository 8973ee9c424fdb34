"""Turning cases into the features in which `statistics.gaps` looks for gaps."""

import math
from dataclasses import dataclass, field

import numpy as np

from outcrop.analyses.classes.attributes import (
    CategoricalAttribute,
    IndicatorAttribute,
    RealAttribute,
)
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.runtime.progress import Progress
from outcrop.statistics.gap_features import Features
from outcrop.statistics.heaping import heaping_step
from outcrop.statistics.latent_values import RecordedValues, latent_values
from outcrop.statistics.one_trait import are_centred_answers, has_few_values, which_are_items
from outcrop.table.arrays import Floats, Mask
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale

MANY_ITEMS = 8
"""So many make a survey, of which two segments say too little."""
_MOST_CELLS = 5_000_000
_MOST_LEVELS_SEEN = 12
_FEWEST_DRAWN = 3
_FEWEST_FOR_A_TAIL = 100
_FEWEST_VALUES_IN_A_BULK = 10
# These are in interquartile ranges. A lognormal whose log has a deviation of 2 reaches 7.
_REACH_OF_A_LONG_TAIL = 15
_COFACTOR = 2


@dataclass(frozen=True, eq=False)
class _Discretes:
    """The discrete attributes of some cases, sorted by how the gap test takes them."""

    piles: dict[str, Mask] = field(default_factory=dict)
    """The rows on each column's pile, which is put back among its numbers."""
    ranks: list[Floats] = field(default_factory=list)
    indicators: list[Mask] = field(default_factory=list)
    """(n_rows, n_levels) for each other attribute."""
    owners: list[int] = field(default_factory=list)
    """The attribute behind each column of the indicators."""
    answers: dict[int, list[str]] = field(default_factory=dict)
    """The labels of each of those attributes that is a column of categories."""


def most_rows_drawn(cases: Cases) -> int:
    """Return how many rows may be turned into features, for the sake of memory."""
    return _MOST_CELLS // len(cases.n_levels)


def drawn_from(cases: Cases, most: int, rng: np.random.Generator) -> Cases:
    """Draw at most this many rows without replacement.

    Weighted rows are drawn in proportion to their weights (sequential Poisson sampling), and in no
    greater number than they are worth. Those that are drawn have no weights.
    """
    most = min(most, cases.n_rows, most_rows_drawn(cases))
    if cases.case_weights is None:
        return cases.take(rng.choice(cases.n_rows, most, replace=False))
    order = np.argsort(rng.random(cases.n_rows) / cases.case_weights)
    n_worth = max(math.ceil(cases.total_weight), _FEWEST_DRAWN)
    return cases.take(order[: min(most, n_worth)]).with_weights(None)


def features_of(cases: Cases, rng: np.random.Generator, progress: Progress) -> Features:
    """Return the standardised reals, and indicators of each discrete's commonest levels.

    Each number is dithered over its recording step, or over the distance between its heaps, or
    rounding would leave gaps everywhere. Ordered levels count as numbers, even where the model
    takes two or three as categories.
    """
    discretes = _discretes_of(cases)
    recorded = [
        _recorded(cases, k, discretes.piles.get(real.column))
        for k, real in enumerate(cases.attributes.reals)
    ]
    numbers = _dithered_numbers(cases, recorded, discretes, rng, progress)

    items = [has_few_values(own.values) for own in recorded]
    coded = {k: own.values for k, own in enumerate(recorded) if items[k] and not own.is_ordered}
    answers = discretes.answers
    is_item = dict(zip(answers, which_are_items(list(answers.values())), strict=True))
    items += [True] * len(discretes.ranks)
    items += [is_item.get(owner, False) for owner in discretes.owners]
    categories = [-1] * numbers.shape[1] + discretes.owners
    values = np.hstack([numbers, *discretes.indicators])
    return Features(values, np.array(categories), np.array(items), coded)


def has_centred_answers(cases: Cases) -> bool:
    """Say whether the reals are many ratings, centred within each row."""
    if cases.n_reals < MANY_ITEMS:
        return False
    reals = zip(cases.attributes.reals, cases.reals, strict=True)
    return are_centred_answers(np.column_stack([real.decode(own) for real, own in reals]))


def _discretes_of(cases: Cases) -> _Discretes:
    found = _Discretes()
    for index, discrete in enumerate(cases.attributes.discretes):
        codes = cases.codes[index]
        if isinstance(discrete, IndicatorAttribute) and discrete.indicates == "pile":
            found.piles[discrete.column] = codes == 1
        elif isinstance(discrete, CategoricalAttribute) and discrete.n_ordered:
            found.ranks.append(np.where(codes < discrete.n_ordered, codes, np.nan))
        else:
            commonest = np.argsort(-np.bincount(codes))[:_MOST_LEVELS_SEEN]
            found.indicators.append(codes[:, None] == commonest)
            found.owners.extend([index] * len(commonest))
            if isinstance(discrete, CategoricalAttribute):
                found.answers[index] = [label for label in discrete.code_of if label is not None]
    return found


def _dithered_numbers(
    cases: Cases,
    recorded: list[RecordedValues],
    discretes: _Discretes,
    rng: np.random.Generator,
    progress: Progress,
) -> Floats:
    """Return the reals and then the ranks, (n_rows, n_numbers), with no gaps from recording."""
    reals = cases.attributes.reals
    if discretes.ranks or cases.limits or not all(map(_is_evenly_rounded, reals, recorded)):
        ranks = [RecordedValues(values=own, is_ordered=True) for own in discretes.ranks]
        numbers = latent_values([*recorded, *ranks], rng, progress)
    else:
        numbers = cases.standardised()
        numbers += rng.uniform(-0.5, 0.5, numbers.shape) * cases.floors(np.nan_to_num(numbers))
        for k, real in enumerate(reals):
            if (is_piled := discretes.piles.get(real.column)) is not None:
                numbers[:, k] = _with_its_pile(real, cases.reals[k], is_piled, rng)
    for k, real in enumerate(reals):
        if real.pile is None and k not in cases.limits and not real.is_ranked:
            numbers[:, k] = _with_a_short_tail(numbers[:, k], cases.reals[k])
    return numbers


def _is_evenly_rounded(real: RealAttribute, recorded: RecordedValues) -> bool:
    """Say whether uniform noise as wide as the real's floor is enough to undo its rounding."""
    is_heaped = np.any(recorded.step > _step_of(real, recorded.values))
    return not (is_heaped or real.is_ranked or isinstance(real.measurement.scale, ArcsinhScale))


def _recorded(cases: Cases, k: int, is_piled: Mask | None) -> RecordedValues:
    """Return real `k` in its column's own units, with any pile put back."""
    real = cases.attributes.reals[k]
    values = real.decode(cases.reals[k])
    scale = real.measurement.scale
    if is_piled is not None:
        values = np.where(is_piled, real.pile or 0, values)
        scale = LinearScale() if isinstance(scale, LogScale) else scale  # zero has no logarithm
    measured = values[cases.limits[k].sides == 0] if k in cases.limits else values
    between_heaps = heaping_step(measured, 0 if real.is_step_relative else real.step)
    return RecordedValues(
        values=values,
        step=np.maximum(_step_of(real, values), between_heaps),
        scale=scale,
        limits=cases.limits[k].transformed(real.decode) if k in cases.limits else None,
        is_ordered=real.is_ranked,
    )


def _with_a_short_tail(values: Floats, recorded: Floats) -> Floats:
    """Put a number on an arcsinh scale if many of its values lie far beyond its bulk.

    Such values differ from the rest by a factor, as stained cells do from unstained, and the valley
    between them shows only in logarithms. A bulk that is one recorded value is left alone.
    """
    known = values[~np.isnan(values)]
    if len(known) < _FEWEST_FOR_A_TAIL:
        return values
    least, lower, median, upper, most = np.quantile(known, [0.05, 0.25, 0.5, 0.75, 0.95])
    if max(most - median, median - least) <= _REACH_OF_A_LONG_TAIL * (upper - lower):
        return values
    in_bulk = recorded[(lower <= values) & (values <= upper)]
    if len(np.unique(in_bulk)) < _FEWEST_VALUES_IN_A_BULK:
        return values
    compressed = np.arcsinh((values - median) / (_COFACTOR * (upper - lower)))
    return np.asarray(compressed / np.nanstd(compressed))


def _step_of(real: RealAttribute, values: Floats) -> float | Floats:
    return real.step * (np.abs(values) if real.is_step_relative else 1)


def _with_its_pile(
    real: RealAttribute, values: Floats, is_piled: Mask, rng: np.random.Generator
) -> Floats:
    """Return a real as it was recorded, with its pile put back, scaled and dithered.

    Taken as a category, a pile would always leave a gap, even where it is only the tail of one
    cloud, cut off by an instrument.
    """
    recorded = np.where(is_piled, real.pile or 0, real.decode(np.clip(values, *real.extent)))
    steps = real.step * (recorded if real.is_step_relative else 1)
    low, high = real.decode(np.array(real.bulk))
    spread = (high - low) / 4 or 1
    return np.asarray((recorded - low + steps * rng.uniform(-0.5, 0.5, len(values))) / spread)
