"""The best mixture with a given number of classes, from a short search beside a finished one."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit
from outcrop.analyses.classes.fitting.structure import ModelType
from outcrop.analyses.classes.searching.goal import SearchGoal
from outcrop.analyses.classes.searching.initialisation import Initialiser
from outcrop.analyses.classes.searching.scheduler import FitScheduler
from outcrop.analyses.classes.searching.shortlist import Shortlist
from outcrop.analyses.classes.searching.tree import as_two_level_tree
from outcrop.runtime.progress import Progress

_N_RESTARTS = 6
_REFINEMENT_BUDGET = 0.2  # in nominal seconds


def search_for_count(
    found: Shortlist, goal: SearchGoal, sample: Cases, seed: int, progress: Progress
) -> Shortlist:
    """Restart EM with the goal's number of classes, and refine the best of those and of `found`.

    Restarts are in whichever of the goal's flat models did best in `found`.
    """
    assert goal.n_classes is not None
    count = min(goal.n_classes, sample.n_rows)
    allowed = [fit for fit in found.fits if fit.model in goal.models]
    shortlist = Shortlist(goal).adding(allowed)

    def record(fits: Sequence[MixtureFit]) -> None:
        nonlocal shortlist
        shortlist = shortlist.adding(fits)

    rng = np.random.default_rng([seed, count])
    scheduler = FitScheduler(sample, goal, rng, progress, record)
    flat: list[ModelType] = [fit.model for fit in allowed if fit.model != "tree"]
    leading = flat[0] if flat else goal.models[0]
    initialiser = Initialiser(sample)

    def restart(fitter: Fitter, rng: np.random.Generator) -> MixtureFit:
        if leading == "tree":
            return as_two_level_tree(fitter, initialiser.restart(fitter, "block", count, rng))
        return initialiser.restart(fitter, leading, count, rng)

    scheduler.fit([partial(restart, rng=own) for own in rng.spawn(_N_RESTARTS)])
    scheduler.refined(shortlist.fits[0], scheduler.work + _REFINEMENT_BUDGET)
    return shortlist
