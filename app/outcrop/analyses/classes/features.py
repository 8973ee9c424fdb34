"""Cases in the form in which gaps are looked for."""

import numpy as np

from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.statistics.gaps import Features

_MOST_CELLS = 5_000_000
_MOST_LEVELS_SEEN = 12


def drawn_from(cases: Cases, most: int, rng: np.random.Generator) -> Cases:
    """In random order."""
    most = min(most, cases.n_rows, _MOST_CELLS // len(cases.n_levels))
    return cases.take(rng.choice(cases.n_rows, most, replace=False))


def features_of(cases: Cases, rng: np.random.Generator) -> Features:
    """Each number is spread over its recording step, or rounding would leave gaps everywhere."""
    numbers = cases.standardised()
    numbers += rng.uniform(-0.5, 0.5, numbers.shape) * cases.floors(np.nan_to_num(numbers))
    parts, categories = [numbers], [-1] * cases.n_reals
    for category, codes in enumerate(cases.codes):
        commonest = np.argsort(-np.bincount(codes))[:_MOST_LEVELS_SEEN]
        parts.append(codes[:, None] == commonest)
        categories += [category] * len(commonest)
    return Features(np.hstack(parts), np.array(categories))
