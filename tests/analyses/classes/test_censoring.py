"""The censored likelihood, against SciPy."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from outcrop import Table
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.fitter import Fitter
from outcrop.analyses.classes.fitting.mixture import Mixture
from outcrop.analyses.classes.fitting.tables import TableLayout
from outcrop.analyses.classes.searching.initialisation import Initialiser, plain_structure
from outcrop.runtime.progress import Progress
from outcrop.table import NumberColumn
from outcrop.table.metadata import ColumnMeta, DetectionLimits
from outcrop.table.scales import ArcsinhScale, LogScale
from tests.analyses.classes.fitting import cases_of
from tests.analyses.meaningful_tables import censored, normals

EXACT = ["logs", "piles", "few-values", "copies"]


def between(name, values, low, high):
    sides = (values > high).astype(np.int8) - (values < low)
    bounds = np.select([sides < 0, sides > 0], [low, high], np.nan)
    meta = ColumnMeta(limits=DetectionLimits(sides, bounds))
    return NumberColumn(name, np.where(sides, np.nan, values), meta=meta)


def mixture_of(cases, weights, means, covariances):
    """From parameters in the columns' own units. Variances alone make it independent."""
    if np.ndim(covariances) == 2:
        factors = (cases.scales / np.sqrt(covariances))[:, :, None]
    else:
        standard = covariances / np.outer(cases.scales, cases.scales)
        factors = np.tril(np.linalg.inv(np.linalg.cholesky(standard)))
    tables = TableLayout([], cases.n_levels)
    standard_means = (np.array(means) - cases.centres) / cases.scales
    return Mixture(np.log(weights), standard_means, factors, tables, tables.zeros(len(weights)))


def log_likelihoods(cases, mixture):
    """Of each row, with the densities in the columns' own units."""
    logs = steps.responsibilities_of(cases, mixture, 0, cases.n_rows)[1]
    is_measured = np.isfinite([cases.measured(k) for k in range(cases.n_reals)])
    return logs - np.log(cases.scales) @ is_measured


def one_class(cases, model):
    start = Initialiser(cases).from_random_pairs(1, model == "full", np.random.default_rng(0))
    structure = plain_structure(model, 1, cases.n_levels)
    for _ in range(300):
        start = steps.m_step(cases, structure, steps.e_step(cases, start, Progress()))
    covariance = start.covariances()[0] * np.outer(cases.scales, cases.scales)
    return cases.centres + cases.scales * start.means[0], covariance


@pytest.mark.parametrize("is_covariant", [False, True])
def test_unrelated_censored_cells_have_the_moments_of_truncated_normals(is_covariant):
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(700, 2))
    lows = rng.choice([-0.5, 0.1], rows.shape)
    table = Table(between(f"x{k}", rows[:, k], lows[:, k], 1.2) for k in range(2))
    cases = cases_of(table, EXACT)
    weights, means = np.array([0.3, 0.7]), np.array([[-1, 0.5], [0.4, 0]])
    deviations = np.array([[0.7, 1.5], [1, 0.6]])
    variances = deviations[:, :, None] ** 2 * np.eye(2) if is_covariant else deviations**2
    mixture = mixture_of(cases, weights, means, variances)

    is_below, is_above = rows < lows, rows > 1.2
    is_censored = is_below | is_above
    normal = stats.norm(means[:, None], deviations[:, None])
    cells = np.select(
        [is_below, is_above], [normal.logcdf(lows), normal.logsf(1.2)], normal.logpdf(rows)
    )
    logs = np.log(weights)[:, None] + cells.sum(axis=2)
    assert log_likelihoods(cases, mixture) == pytest.approx(special.logsumexp(logs, axis=0))

    # SciPy's entropy needs finite ends.
    ends = np.where(is_below, -30, 1.2), np.where(is_below, lows, 30)
    a, b = ((end - means[:, None]) / deviations[:, None] for end in ends)
    beyond = stats.truncnorm(a, b, means[:, None], deviations[:, None])
    shares = special.softmax(logs, axis=0)[:, :, None]
    expected, spread = beyond.stats("mv")
    expected = np.where(is_censored, expected, rows)
    mean = (shares * expected).sum(axis=1) / shares.sum(axis=1)
    squares = (expected - mean[:, None]) ** 2 + is_censored * spread
    variance = (shares * squares).sum(axis=1) / shares.sum(axis=1)
    entropies = is_censored * (beyond.entropy() - np.log(cases.scales))

    statistics = steps.e_step(cases, mixture, Progress())
    for found in (statistics, statistics.known_cells()):
        assert cases.centres + cases.scales * found.means == pytest.approx(mean)
        assert cases.scales**2 * found.variances == pytest.approx(variance)
    entropy = special.entr(shares).sum() + (shares * entropies).sum()
    assert statistics.entropy == pytest.approx(entropy)


@pytest.mark.parametrize("distance", [5, 19, 21, 60, 3000])
def test_a_limit_far_in_the_tail_keeps_its_probability(distance):
    cases = cases_of(Table([censored("x", np.arange(-1.0, 9), 0)]), EXACT)
    mixture = mixture_of(cases, [1], [[distance]], np.ones((1, 1)))
    assert log_likelihoods(cases, mixture)[0] == pytest.approx(stats.norm.logcdf(-distance), 1e-10)


def test_one_censored_cell_beside_related_ones_is_exact():
    covariance = np.array([[1, 0.8, 0.5], [0.8, 2, -0.3], [0.5, -0.3, 1.5]])
    rows = np.random.default_rng(0).multivariate_normal(np.zeros(3), covariance, 12)
    rows[::2, 2] = np.nan
    columns = [censored("x", rows[:, 0], 0.2), *map(NumberColumn, "yz", rows.T[1:].copy())]
    cases = cases_of(Table(columns), EXACT)
    found = log_likelihoods(cases, mixture_of(cases, [1], [np.zeros(3)], covariance[None]))
    assert 3 < cases.n_censored < 12
    for row, log in zip(rows, found, strict=True):
        known = np.isfinite(row)
        density = stats.multivariate_normal(cov=covariance[np.ix_(known, known)]).pdf
        expected = density(row[known])
        if row[0] < 0.2:
            others = row[known][1:]
            expected = integrate.quad(lambda x, f=density, y=others: f([x, *y]), -12, 0.2)[0]
        assert log == pytest.approx(np.log(expected))


@pytest.mark.parametrize("correlation", [0.3, 0.6, 0.9])
@pytest.mark.parametrize("limit", [-1, 0, 1])
def test_related_censored_cells_are_within_the_stated_error(correlation, limit):
    covariance = correlation + (1 - correlation) * np.eye(3)
    rows = np.r_[np.full((1, 3), -9.0), 3 + np.random.default_rng(0).random((5, 3))]
    cases = cases_of(Table(censored(f"x{k}", rows[:, k], limit) for k in range(3)), EXACT)
    found = log_likelihoods(cases, mixture_of(cases, [1], [np.zeros(3)], covariance[None]))[0]

    def given_the_factor(z):
        below = stats.norm.cdf((limit - np.sqrt(correlation) * z) / np.sqrt(1 - correlation))
        return stats.norm.pdf(z) * below**3

    assert found == pytest.approx(np.log(integrate.quad(given_the_factor, -10, 10)[0]), abs=0.05)


def test_em_finds_the_censored_maximum_likelihood():
    rng = np.random.default_rng(0)
    values, limits = rng.lognormal(1, 0.8, 4000), rng.choice([2.0, 4.0], 4000)
    cases = cases_of(Table([censored("x", values, limits, scale=LogScale())]), EXACT)
    data = stats.CensoredData.left_censored(np.log(np.maximum(values, limits)), values < limits)
    mean, covariance = one_class(cases, "independent")
    assert (mean[0], np.sqrt(covariance[0, 0])) == pytest.approx(stats.norm.fit(data), abs=1e-3)


def test_em_finds_the_correlation_of_two_censored_columns():
    rows = normals(np.random.default_rng(0), 3000, 2, correlation=0.7)
    cases = cases_of(Table(censored(name, x, 0) for name, x in zip("xy", rows.T, strict=True)))
    n_below = (rows < 0).sum(axis=1)

    def loss(parameters):
        means, deviations, r = parameters[:2], parameters[2:4], parameters[4]
        z = (np.maximum(rows, 0) - means) / deviations
        pair = stats.multivariate_normal(cov=[[1, r], [r, 1]])
        total = (pair.logpdf(z[n_below == 0]) - np.log(deviations).sum()).sum()
        total += (n_below == 2).sum() * pair.logcdf(-means / deviations)
        for k in range(2):
            own = z[(n_below == 1) & (rows[:, k] >= 0)]
            below = stats.norm.logcdf((own[:, 1 - k] - r * own[:, k]) / np.sqrt(1 - r**2))
            total += (stats.norm.logpdf(own[:, k]) - np.log(deviations[k]) + below).sum()
        return -total

    bounds = [(-1, 1)] * 2 + [(0.5, 2)] * 2 + [(0, 0.95)]
    best = optimize.minimize(loss, [0, 0, 1, 1, 0.5], bounds=bounds).x
    mean, covariance = one_class(cases, "full")
    deviations = np.sqrt(covariance.diagonal())
    assert [*mean, *deviations, covariance[0, 1] / deviations.prod()] == pytest.approx(
        best, abs=0.02
    )


@pytest.mark.parametrize("model", ["independent", "full"])
def test_a_small_class_that_is_wholly_censored_stays_bounded(model):
    rows = 5 + np.random.default_rng(0).normal(size=(60, 2))
    rows[:2] = -9
    cases = cases_of(Table(censored(name, x, 1) for name, x in zip("xy", rows.T, strict=True)))
    mixture = mixture_of(cases, [0.1, 0.9], [[0, 0], [5, 5]], np.array([np.eye(2)] * 2))
    structure = plain_structure(model, 2, cases.n_levels)
    mixture = Fitter(cases, Progress()).converge_as(mixture, structure, 1).mixture
    for _ in range(500):
        mixture = steps.m_step(cases, structure, steps.e_step(cases, mixture, Progress()))
    assert (mixture.means >= cases.lows).all()
    deviations = np.sqrt(mixture.covariances()[0].diagonal())
    assert (deviations.round(9) <= (cases.highs - cases.lows).round(9)).all()


@pytest.mark.parametrize("cofactor", [1, 5, 150])
def test_the_floor_on_an_arcsinh_scale_follows_the_recording_step(cofactor):
    values = np.r_[0:50, 50:5000:7].astype(float)
    column = NumberColumn("x", values, meta=ColumnMeta(scale=ArcsinhScale(cofactor), step=1))
    cases = cases_of(Table([column]))
    floors = cases.floors(cases.standardised())[:, 0] * cases.scales
    ratios = floors * np.hypot(values, cofactor)
    assert 1 - 1e-9 <= ratios.min() < ratios.max() <= 1.25 + 1e-9
