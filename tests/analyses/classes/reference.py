"""The paper's formulas, written plainly, for the kernels to be held against."""

import numpy as np
from scipy import integrate, special, stats

STRENGTHS = 4.0 ** np.arange(-4, 3)


def closed_form(x, step):
    """Section 4.2, which integrates past the bounds of its priors."""
    n, extent = len(x), np.ptp(x)
    return (
        np.log(np.sqrt(np.pi) / 2)
        + special.gammaln((n - 1) / 2)
        - n / 2 * np.log(np.pi * n)
        + n * np.log(step)
        - (n - 1) * np.log(np.std(x))
        - np.log(extent * np.log(extent / step))
    )


def bounded_integral(weight, mean, variance, low, high, floor):
    """The same within the bounds, as a density, by Simpson's rule on a very fine grid."""
    bottom = np.log(floor)
    top = max(np.log(high - low), bottom + 1)
    logs = bottom + (top - bottom) * np.linspace(0, 1, 200_001) ** 2
    sigma = np.exp(logs)
    error = sigma / np.sqrt(weight)
    inside = stats.norm.cdf(high, mean, error) - stats.norm.cdf(low, mean, error)
    heights = -weight / 2 * (np.log(2 * np.pi * sigma**2) + variance / sigma**2)
    heights += np.log(np.sqrt(2 * np.pi) * error * inside)
    area = integrate.simpson(np.exp(heights - heights.max()), x=logs)
    return heights.max() + np.log(area / (top - bottom) / (high - low))


def covariant_marginal(weight, covariance, extents, strength, variances=None):
    """Section 4.5, as a density. The prior rests on `variances`, or else on the diagonal."""
    size = len(covariance)
    prior = strength * np.diag(np.diag(covariance) if variances is None else variances)
    a = np.arange(1, size + 1)
    return (
        np.sum(special.gammaln((weight + size - a) / 2) - special.gammaln((1 + size - a) / 2))
        - size / 2 * np.log(weight)
        - size * (weight - 1) / 2 * np.log(np.pi)
        + size / 2 * np.linalg.slogdet(prior)[1]
        - (weight + size - 1) / 2 * np.linalg.slogdet(weight * covariance + prior)[1]
        - np.log(extents).sum()
    )


def averaged_marginal(weight, covariance, extents, variances=None):
    logs = [covariant_marginal(weight, covariance, extents, s, variances) for s in STRENGTHS]
    return special.logsumexp(logs) - np.log(len(logs))


def e_step(rows, log_weights, means, covariances, discrete_logs, fills_in, case_weights):
    """Row by row. Returns the memberships, the rows' log likelihoods, the entropy, and for each
    class the weight behind each real with the sums of deviations and of their products."""
    n_rows, (n_classes, n_reals) = len(rows), means.shape
    logs = log_weights + discrete_logs
    deviations = np.zeros((n_rows, n_classes, n_reals))
    spreads = np.zeros((n_rows, n_classes, n_reals, n_reals))
    entropies = np.zeros((n_rows, n_classes))
    for i, row in enumerate(rows):
        known = np.isfinite(row)
        for c, (mean, covariance) in enumerate(zip(means, covariances, strict=True)):
            own, cross = covariance[np.ix_(known, known)], covariance[np.ix_(~known, known)]
            deviations[i, c, known] = offset = (row - mean)[known]
            logs[i, c] -= offset @ np.linalg.solve(own, offset) / 2
            logs[i, c] -= np.linalg.slogdet(2 * np.pi * own)[1] / 2
            if fills_in:
                deviations[i, c, ~known] = cross @ np.linalg.solve(own, offset)
                rest = covariance[np.ix_(~known, ~known)] - cross @ np.linalg.solve(own, cross.T)
                spreads[i, c][np.ix_(~known, ~known)] = rest
                entropies[i, c] = np.linalg.slogdet(2 * np.pi * np.e * rest)[1] / 2
    shares = special.softmax(logs, axis=1)
    weighted = shares * case_weights[:, None]
    products = deviations[..., None] * deviations[..., None, :] + spreads
    return (
        shares,
        special.logsumexp(logs, axis=1),
        (case_weights @ special.entr(shares)).sum() + (weighted * entropies).sum(),
        weighted.T @ (np.isfinite(rows) | fills_in),
        np.einsum("ic,ick->ck", weighted, deviations),
        np.einsum("ic,icjk->cjk", weighted, products),
    )
