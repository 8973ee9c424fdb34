"""Turning cases into the features in which `statistics.gaps` looks for gaps."""

import numpy as np

from outcrop.analyses.classes.attributes import IndicatorAttribute, RealAttribute
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.statistics.gaps import Features
from outcrop.table.arrays import Floats, Mask

_MOST_CELLS = 5_000_000
_MOST_LEVELS_SEEN = 12


def most_rows_drawn(cases: Cases) -> int:
    """Return how many rows may be turned into features, for the sake of memory."""
    return _MOST_CELLS // len(cases.n_levels)


def drawn_from(cases: Cases, most: int, rng: np.random.Generator) -> Cases:
    """Draw at most this many rows without replacement, in random order."""
    most = min(most, cases.n_rows, most_rows_drawn(cases))
    return cases.take(rng.choice(cases.n_rows, most, replace=False))


def features_of(cases: Cases, rng: np.random.Generator) -> Features:
    """Return the standardised reals, and indicators of each discrete's commonest levels.

    Each number is dithered over its recording step, or rounding would leave gaps everywhere.
    """
    numbers = cases.standardised()
    numbers += rng.uniform(-0.5, 0.5, numbers.shape) * cases.floors(np.nan_to_num(numbers))
    parts = [numbers]
    categories = [-1] * cases.n_reals
    places = {real.column: place for place, real in enumerate(cases.attributes.reals)}
    for category, (discrete, codes) in enumerate(
        zip(cases.attributes.discretes, cases.codes, strict=True)
    ):
        if isinstance(discrete, IndicatorAttribute) and discrete.indicates == "pile":
            place = places[discrete.column]
            numbers[:, place] = _with_its_pile(
                cases.attributes.reals[place], cases.reals[place], codes == 1, rng
            )
            continue
        commonest = np.argsort(-np.bincount(codes))[:_MOST_LEVELS_SEEN]
        parts.append(codes[:, None] == commonest)
        categories += [category] * len(commonest)
    return Features(np.hstack(parts), np.array(categories))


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
