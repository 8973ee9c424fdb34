"""The measures of fit by which solutions of Classes are compared."""

import math

import numpy as np
from scipy.special import entr

from outcrop.analyses.classes.fitting.structure import Structure, n_cells
from outcrop.analyses.classes.solution import Solution
from outcrop.statistics.solutions.family import Criterion
from outcrop.table.arrays import Floats

_FITTED = Criterion(
    "Fitted",
    0,
    None,
    "Fitted counts the model's classes: a group may have several, and outliers have their own.",
)
_LOG_LIKELIHOOD = Criterion("Log-likelihood", 1, None, "", is_drawn=False)
_PARAMETERS = Criterion(
    "Parameters",
    0,
    None,
    "Parameters counts those of every fitted class, including any that only holds outliers.",
    is_drawn=False,
)
_SCORE = Criterion(
    "Score", 0, "highest", "Score is the model's log probability with the data: higher is better."
)
_BIC = Criterion(
    "BIC",
    0,
    "lowest",
    "BIC is its Bayesian information criterion, which charges for the outliers' classes too: "
    "lower is better.",
)
_ENTROPY = Criterion("Entropy", 2, None, "Entropy is 1 if every row's group is certain.")


def criteria_of(
    solution: Solution, probabilities: Floats, weights: Floats | None
) -> dict[Criterion, float]:
    """Measure a solution. `probabilities` of its groups are (n_groups, n_rows)."""
    fit = solution.fit
    log_likelihood = fit.statistics.log_likelihood + fit.cases.log_cell_sizes
    n_parameters = n_free_parameters(fit.structure)
    return {
        _FITTED: fit.n_classes,
        _LOG_LIKELIHOOD: log_likelihood,
        _PARAMETERS: n_parameters,
        _SCORE: fit.score,
        _BIC: n_parameters * math.log(fit.cases.total_weight) - 2 * log_likelihood,
        _ENTROPY: relative_entropy(probabilities, weights),
    }


def n_free_parameters(structure: Structure) -> int:
    """Count the class weights, means, covariances and probabilities. Shared ones count once."""
    of_reals = sum(len(block) * (len(block) + 3) // 2 for _, block in structure.real_terms)
    cells = (n_cells(block, structure.n_levels) for _, block in structure.discrete_terms)
    return structure.n_classes - 1 + of_reals + sum(count - 1 for count in cells)


def relative_entropy(probabilities: Floats, weights: Floats | None) -> float:
    """Return 1 less the rows' mean entropy as a share of the greatest, or NaN for one group."""
    if len(probabilities) < 2:
        return math.nan
    mean = np.average(entr(probabilities).sum(axis=0), weights=weights)
    return float(1 - mean / math.log(len(probabilities)))
