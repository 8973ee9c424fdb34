"""The E step, the M step, and the score."""

import numpy as np

from core_cy.em import sums_to_moments
from core_cy.normals import LEAST_WEIGHT, GaussianBlocks, independent_marginal
from outcrop.analyses.classes.fitting import priors
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture, SufficientStatistics, as_matrices
from outcrop.analyses.classes.fitting.structure import Structure
from outcrop.analyses.classes.fitting.tables import discrete_terms
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.table.arrays import Codes, Floats, Integers


def e_step(
    cases: Cases, mixture: Mixture, progress: Progress, blocks: Codes | None = None
) -> SufficientStatistics:
    """Do the E step, and return each class's statistics, weighted by the responsibilities.

    Given a structure's `block_numbers`, only the covariances within its blocks are gathered.
    """
    blocks = np.zeros(mixture.means.shape, dtype=np.int32) if blocks is None else blocks
    # Those of the weights, the known weights, the deviations, the squares and the counts.
    shapes = [
        mixture.log_weights.shape,
        mixture.means.shape,
        mixture.means.shape,
        mixture.precision_cholesky.shape,
        mixture.log_probabilities.shape,
    ]
    imputes = mixture.is_covariant and cases.n_unknown_reals > 0
    if imputes:
        shapes.append((3, *mixture.means.shape))

    def accumulate(start: int, stop: int) -> list[Floats]:
        sums = [np.zeros(shape) for shape in shapes]
        return [*sums, np.array(mixture.pass_over(cases).accumulate(start, stop, blocks, *sums))]

    totals, *others = over_rows(accumulate, cases.n_rows, progress)
    for sums in others:
        for total, part in zip(totals, sums, strict=True):
            total += part
    weights, known, means, covariances, counts, *observed, scalars = totals
    sums_to_moments(blocks, mixture.means, known, means, covariances)
    log_likelihood, entropy = scalars.tolist()
    return SufficientStatistics(
        weights=weights,
        known=known,
        means=means,
        covariances=covariances,
        tables=mixture.tables,
        counts=counts[:, : mixture.n_classes],
        log_likelihood=log_likelihood,
        entropy=entropy,
        observed=_known_cells(mixture, weights, *observed) if imputes else None,
    )


def _known_cells(mixture: Mixture, weights: Floats, sums: Floats) -> SufficientStatistics:
    """Turn the sums that a pass gathered over the known cells into their moments."""
    known, means, squares = sums
    variances = squares[:, :, None]
    sums_to_moments(np.zeros(means.shape, dtype=np.int32), mixture.means, known, means, variances)
    return SufficientStatistics.of_independent_reals(weights, known, means, variances)


def responsibilities_of(
    cases: Cases, mixture: Mixture, start: int, stop: int
) -> tuple[Floats, Floats]:
    """Return the responsibilities for a range of rows, and each row's log likelihood.

    They are (n_classes, n_rows) and (n_rows,).
    """
    responsibilities = np.empty((mixture.n_classes, stop - start))
    log_likelihoods = np.empty(stop - start)
    mixture.pass_over(cases).assign(start, responsibilities, log_likelihoods)
    return responsibilities, log_likelihoods


def drawn_labels(responsibilities: Floats, rng: np.random.Generator) -> Integers:
    """Draw a class for each row from its responsibilities, (n_classes, n_rows)."""
    cumulative = responsibilities.cumsum(axis=0)
    return np.asarray(
        (cumulative < cumulative[-1] * (1 - rng.random(responsibilities.shape[1]))).sum(axis=0)
    )


def m_step(cases: Cases, structure: Structure, statistics: SufficientStatistics) -> Mixture:
    """Do the M step: estimate the structure's mixture from the sufficient statistics."""
    moments = statistics if cases.case_weights is None else _as_whole_rows(cases, statistics)
    if structure.is_covariant:
        means = np.empty(statistics.means.shape)
        precision_cholesky = np.zeros((*means.shape, cases.n_reals))
        real_blocks(cases, moments).estimate(structure.packed_real_terms, means, precision_cholesky)
    else:
        cells = moments.observed or moments
        known = cells.known
        is_seen = known >= LEAST_WEIGHT
        means = cells.means * is_seen
        variances = np.where(is_seen, cells.variances * known / np.maximum(known - 1, 1), 1)
        precision_cholesky = (np.maximum(variances, cases.floors(means) ** 2) ** -0.5)[:, :, None]
    _bound_censored_reals(cases, means, precision_cholesky)
    terms = discrete_terms(structure)
    log_probabilities = terms.log_probabilities(
        terms.tables.rearranged(statistics.counts, statistics.tables)
    )
    log_weights = _log_weights(structure, statistics.weights)
    return Mixture(log_weights, means, precision_cholesky, terms.tables, log_probabilities)


def _as_whole_rows(cases: Cases, statistics: SufficientStatistics) -> SufficientStatistics:
    """Raise the weight of a class of light rows to 1, or its reals would be taken for unseen."""
    weights = statistics.weights
    is_light = (cases.least_class_weight <= weights) & (weights < 1)
    return statistics.scaled(1 / np.where(is_light, weights, 1)) if is_light.any() else statistics


def _bound_censored_reals(cases: Cases, means: Floats, precision_cholesky: Floats) -> None:
    """Keep the estimates of censored reals within the bounds of their priors, in place.

    The likelihood of a wholly censored class rises for ever as its mean leaves the limit.
    """
    for k in cases.limits:
        means[:, k] = np.clip(means[:, k], cases.lows[k], cases.highs[k])
        diagonal = precision_cholesky[:, k, k if precision_cholesky.shape[2] > 1 else 0]
        np.maximum(diagonal, 1 / (cases.highs[k] - cases.lows[k]), out=diagonal)


def score(cases: Cases, structure: Structure, statistics: SufficientStatistics) -> float:
    """Return the log joint probability of the structure and the data (Cheeseman-Stutz score).

    The paper takes the fractional cases for observed. Adding the entropy of what was in truth
    unobserved makes that a lower bound; without it, classes that overlap are never found.
    """
    weights = weights_for_priors(cases, statistics)
    root = structure.root
    total = statistics.entropy + cases.log_cell_sizes
    for node in root.walk():
        total += priors.node_score(node, structure.model, weights, cases.n_levels, node is root)
    if structure.is_covariant:
        marginals = np.empty(len(structure.real_terms))
        real_blocks(cases, statistics).marginals(structure.packed_real_terms, marginals)
        total += marginals.sum()
    else:
        variances = np.maximum(statistics.variances, 0)
        floors = cases.floors(statistics.means)
        total += independent_marginal(
            statistics.known, statistics.means, variances, floors, cases.lows, cases.highs
        )
    terms = discrete_terms(structure)
    return float(
        total + terms.marginal(terms.tables.rearranged(statistics.counts, statistics.tables))
    )


def weights_for_priors(cases: Cases, statistics: SufficientStatistics) -> list[float]:
    """Return the weights of the classes, with at least a whole row's for a class of light rows.

    A nearly empty class would cost nothing, and be rewarded for the ways to number the classes.
    """
    least = 0 if cases.case_weights is None else 1
    return [max(weight, least) for weight in statistics.weights.tolist()]


def real_blocks(cases: Cases, statistics: SufficientStatistics) -> GaussianBlocks:
    """Return the kernel that scores and fits blocks of reals from these statistics."""
    # The E step imputes no cell of a lone real, so only the known ones stand behind its moments.
    weights = statistics.known[:, 0] if cases.n_reals == 1 else statistics.weights
    moments = weights, statistics.means, as_matrices(statistics.covariances)
    bounds = cases.lows, cases.highs, cases.log_floors, cases.floor_slopes
    observed = None
    if cases.n_unknown_reals:
        cells = statistics.known_cells()
        observed = cells.known, cells.means, cells.variances
    return GaussianBlocks(
        *moments,
        *bounds,
        observed=observed,
        step_starts=cases.floor_starts,
        has_factors=cases.has_factors,
    )


def _log_weights(structure: Structure, weights: Floats) -> Floats:
    """Return each class's log weight: the product of its ancestors' shares among their siblings."""
    if len(structure.root.children) in (0, len(weights)):  # a flat mixture, and quickly
        return np.asarray(np.log((weights + 1 / len(weights)) / (sum(weights.tolist()) + 1)))
    products = [1.0] * len(weights)
    for node in structure.root.walk():
        own = [priors.weight_of(child, weights.tolist()) for child in node.children]
        divisor = sum(own) + 1
        for child, weight in zip(node.children, own, strict=True):
            for c in child.classes:
                products[c] *= (weight + 1 / len(own)) / divisor
    return np.log(products)
