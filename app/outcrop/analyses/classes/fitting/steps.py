"""The E step, the M step, and the score."""

import numpy as np

from core_cy import em_cycles
from core_cy.em import Totals
from core_cy.estimators import CensoredBounds, Estimator, IndependentEstimator, WeightEstimator
from core_cy.normals import LEAST_WEIGHT, BlockEstimator, GaussianBlocks, independent_marginal
from outcrop.analyses.classes.fitting import priors
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture, SufficientStatistics, as_matrices
from outcrop.analyses.classes.fitting.structure import Structure
from outcrop.analyses.classes.fitting.tables import discrete_terms
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import ROWS_PER_TASK, over_rows
from outcrop.table.arrays import Codes, Floats, Integers


def e_step(
    cases: Cases,
    mixture: Mixture,
    progress: Progress,
    blocks: Codes | None = None,
    labels: Integers | None = None,
) -> SufficientStatistics:
    """Do the E step, and return each class's statistics, weighted by the responsibilities.

    Given a structure's `block_numbers`, only the covariances within its blocks are gathered. Given
    `labels`, (n_rows,), each row is wholly in its own class, and the mixture only imputes cells.
    """

    def accumulate(start: int, stop: int) -> Totals:
        totals = _empty_totals(cases, mixture, blocks)
        mixture.pass_over(cases).accumulate(start, stop, totals, labels)
        return totals

    totals, *others = over_rows(accumulate, cases.n_rows, progress)
    for part in others:
        totals.add(part)
    totals.to_moments()
    return _statistics_in(totals, mixture)


def cycles(
    cases: Cases,
    structure: Structure,
    statistics: SufficientStatistics,
    convergence: em_cycles.Convergence,
    most_cycles: int,
    progress: Progress,
) -> tuple[Mixture, SufficientStatistics]:
    """Do an M step and an E step, and go on for up to `most_cycles` while nothing needs deciding.

    A table so large that each E step has threads of its own gets one cycle.
    """
    mixture = m_step(cases, structure, statistics)
    if most_cycles == 1 or cases.n_rows > ROWS_PER_TASK:
        statistics = e_step(cases, mixture, progress, structure.block_numbers)
        convergence.record(statistics.log_likelihood)
        return mixture, statistics
    progress.check()
    totals = _empty_totals(cases, mixture, structure.block_numbers)
    gathered = _statistics_in(totals, mixture)
    em_cycles.iterate(
        e_step=mixture.pass_over(cases),
        totals=totals,
        m_step=_estimators(cases, structure, gathered, gathered, mixture),
        n_rows=cases.n_rows,
        convergence=convergence,
        most_cycles=most_cycles,
        least_weight=LEAST_WEIGHT if cases.case_weights is None else 1,  # for `_as_whole_rows`
    )
    return mixture, _statistics_in(totals, mixture)


def _empty_totals(cases: Cases, mixture: Mixture, blocks: Codes | None) -> Totals:
    return Totals(
        blocks=np.zeros(mixture.means.shape, dtype=np.int32) if blocks is None else blocks,
        centres=mixture.means,
        n_products=mixture.precision_cholesky.shape[2],
        counts_shape=mixture.log_probabilities.shape,
        gathers_observed=mixture.is_covariant and cases.n_unknown_reals > 0,
    )


def _statistics_in(totals: Totals, mixture: Mixture) -> SufficientStatistics:
    """Return statistics whose arrays are views of the totals."""
    observed = None
    if totals.observed is not None:
        known, means, variances = totals.observed
        observed = SufficientStatistics.of_independent_reals(
            totals.weights, known, means, variances[:, :, None]
        )
    return SufficientStatistics(
        weights=totals.weights,
        known=totals.known,
        means=totals.means,
        covariances=totals.covariances,
        tables=mixture.tables,
        counts=totals.counts[:, : mixture.n_classes],
        log_likelihood=totals.log_likelihood,
        entropy=totals.entropy,
        observed=observed,
    )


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
    n_classes, n_reals = statistics.means.shape
    tables = discrete_terms(structure).tables
    mixture = Mixture(
        log_weights=np.empty(n_classes),
        means=np.empty((n_classes, n_reals)),
        precision_cholesky=np.zeros((n_classes, n_reals, n_reals if structure.is_covariant else 1)),
        tables=tables,
        log_probabilities=tables.zeros(n_classes),
    )
    moments = statistics if cases.case_weights is None else _as_whole_rows(cases, statistics)
    for estimator in _estimators(cases, structure, statistics, moments, mixture):
        estimator.run()
    return mixture


def _estimators(
    cases: Cases,
    structure: Structure,
    statistics: SufficientStatistics,
    moments: SufficientStatistics,
    mixture: Mixture,
) -> list[Estimator]:
    """Return the parts of the M step that writes into `mixture`. The reals read `moments`."""
    normals = mixture.means, mixture.precision_cholesky
    parts: list[Estimator] = [
        WeightEstimator(statistics.weights, structure.parents, mixture.log_weights)
    ]
    if structure.is_covariant:
        blocks = real_blocks(cases, moments)
        parts.append(BlockEstimator(blocks, structure.packed_real_terms, *normals))
    else:
        cells = moments.observed or moments
        known = cells.known, cells.means, cells.variances
        floors = cases.log_floors, cases.floor_slopes, cases.floor_starts
        parts.append(IndependentEstimator(known, floors, LEAST_WEIGHT, *normals))
    if cases.limits:
        censored = np.array(list(cases.limits), dtype=np.int64)
        parts.append(CensoredBounds(censored, cases.lows, cases.highs, *normals))
    if cases.codes:
        counts = mixture.tables.rearranged(statistics.counts, statistics.tables)
        parts.append(discrete_terms(structure).estimator(counts, mixture.log_probabilities))
    return parts


def _as_whole_rows(cases: Cases, statistics: SufficientStatistics) -> SufficientStatistics:
    """Raise the weight of a class of light rows to 1, or its reals would be taken for unseen."""
    weights = statistics.weights
    is_light = (cases.least_class_weight <= weights) & (weights < 1)
    return statistics.scaled(1 / np.where(is_light, weights, 1)) if is_light.any() else statistics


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
    counts = terms.tables.rearranged(statistics.counts, statistics.tables)
    return float(total + terms.marginal(counts))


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
