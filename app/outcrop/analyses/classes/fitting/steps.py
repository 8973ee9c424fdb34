"""The E step, the M step, and the score."""

import numpy as np

from core_cy.em import sums_to_moments
from core_cy.normals import LEAST_WEIGHT, Blocks, independent_marginal
from outcrop.analyses.classes.fitting import priors
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture, Summary, whole
from outcrop.analyses.classes.fitting.structure import Structure
from outcrop.analyses.classes.fitting.tables import discrete_terms
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.table.arrays import Codes, Floats, Integers


def expect(
    cases: Cases, mixture: Mixture, progress: Progress, blocks: Codes | None = None
) -> Summary:
    """Share every row among the classes, and summarise the share of each.

    Given a structure's `block_numbers`, only the covariances within its blocks are gathered.
    """
    blocks = np.zeros(mixture.means.shape, dtype=np.int32) if blocks is None else blocks
    arrays = mixture.log_weights, mixture.means, mixture.means, mixture.whiteners
    shapes = [like.shape for like in (*arrays, mixture.log_chances)]
    fills_in = mixture.is_covariant and cases.n_missing_reals > 0
    if fills_in:
        shapes.append((3, *mixture.means.shape))

    def tally(start: int, stop: int) -> list[Floats]:
        sums = [np.zeros(shape) for shape in shapes]
        return [*sums, np.array(mixture.over(cases).tally(start, stop, blocks, *sums))]

    totals, *others = over_rows(tally, cases.n_rows, progress)
    for sums in others:
        for total, part in zip(totals, sums, strict=True):
            total += part
    weights, known, means, covariances, counts, *observed, scalars = totals
    sums_to_moments(blocks, mixture.means, known, means, covariances)
    log_likelihood, entropy = scalars.tolist()
    return Summary(
        weights=weights,
        known=known,
        means=means,
        covariances=covariances,
        tables=mixture.tables,
        counts=counts[:, : mixture.n_classes],
        log_likelihood=log_likelihood,
        entropy=entropy,
        observed=_known_cells(mixture, weights, *observed) if fills_in else None,
    )


def _known_cells(mixture: Mixture, weights: Floats, sums: Floats) -> Summary:
    """Turn the sums that a pass gathered over the known cells into their moments."""
    known, means, squares = sums
    variances = squares[:, :, None]
    sums_to_moments(np.zeros(means.shape, dtype=np.int32), mixture.means, known, means, variances)
    return Summary.of_independent_reals(weights, known, means, variances)


def memberships(cases: Cases, mixture: Mixture, start: int, stop: int) -> tuple[Floats, Floats]:
    """(n_classes, n_rows), and the log likelihood of each row."""
    shares, log_likelihoods = np.empty((mixture.n_classes, stop - start)), np.empty(stop - start)
    mixture.over(cases).assign(start, shares, log_likelihoods)
    return shares, log_likelihoods


def drawn_labels(shares: Floats, rng: np.random.Generator) -> Integers:
    """A class for each row, by its memberships."""
    ceilings = shares.cumsum(axis=0)
    return np.asarray((ceilings < ceilings[-1] * (1 - rng.random(shares.shape[1]))).sum(axis=0))


def maximise(cases: Cases, structure: Structure, summary: Summary) -> Mixture:
    if structure.is_covariant:
        means = np.empty(summary.means.shape)
        whiteners = np.zeros((*means.shape, cases.n_reals))
        real_blocks(cases, summary).estimate(structure.packed_real_terms, means, whiteners)
    else:
        cells = summary.observed or summary
        known = cells.known
        is_seen = known >= LEAST_WEIGHT
        means = cells.means * is_seen
        variances = np.where(is_seen, cells.variances * known / np.maximum(known - 1, 1), 1)
        whiteners = (np.maximum(variances, cases.floors(means) ** 2) ** -0.5)[:, :, None]
    terms = discrete_terms(structure)
    log_chances = terms.log_chances(terms.tables.moved(summary.counts, summary.tables))
    log_weights = _log_weights(structure, summary.weights)
    return Mixture(log_weights, means, whiteners, terms.tables, log_chances)


def score(cases: Cases, structure: Structure, summary: Summary) -> float:
    """The log of the joint probability of the structure and the data (Cheeseman and Stutz).

    The paper takes the fractional cases for observed. Adding the entropy of what was in truth
    unobserved makes that a lower bound; without it, classes that overlap are never found.
    """
    weights, root = summary.weights.tolist(), structure.root
    total = summary.entropy + cases.log_cell_sizes
    for node in root.walk():
        total += priors.node_score(node, structure.model, weights, cases.n_levels, node is root)
    if structure.is_covariant:
        marginals = np.empty(len(structure.real_terms))
        real_blocks(cases, summary).marginals(structure.packed_real_terms, marginals)
        total += marginals.sum()
    else:
        variances, floors = np.maximum(summary.variances, 0), cases.floors(summary.means)
        total += independent_marginal(
            summary.known, summary.means, variances, floors, cases.lows, cases.highs
        )
    terms = discrete_terms(structure)
    return float(total + terms.marginal(terms.tables.moved(summary.counts, summary.tables)))


def real_blocks(cases: Cases, summary: Summary) -> Blocks:
    # The E step fills in no cell of a lone real, so only the known ones stand behind its moments.
    weights = summary.known[:, 0] if cases.n_reals == 1 else summary.weights
    moments = weights, summary.means, whole(summary.covariances)
    bounds = cases.lows, cases.highs, cases.log_floors, cases.floor_slopes
    if not cases.n_missing_reals:
        return Blocks(*moments, *bounds)
    cells = summary.known_cells()
    return Blocks(*moments, *bounds, observed=(cells.known, cells.means, cells.variances))


def _log_weights(structure: Structure, weights: Floats) -> Floats:
    """The product, down the tree, of each node's share among its siblings."""
    if len(structure.root.children) in (0, len(weights)):  # a flat mixture, and quickly
        return np.asarray(np.log((weights + 1 / len(weights)) / (sum(weights.tolist()) + 1)))
    shares = [1.0] * len(weights)
    for node in structure.root.walk():
        own = [priors.weight_of(child, weights.tolist()) for child in node.children]
        divisor = sum(own) + 1
        for child, weight in zip(node.children, own, strict=True):
            for c in child.classes:
                shares[c] *= (weight + 1 / len(own)) / divisor
    return np.log(shares)
