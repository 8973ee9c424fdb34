import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, special

from core_cy.bivariate import cell_probabilities


def by_conditioning(low, high, across, rho):
    """Integrate the second variable's conditional probabilities over a band of the first."""

    def density(x):
        below = special.ndtr((across - rho * x) / np.sqrt(1 - rho**2))
        return np.diff(below) * np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)

    return integrate.quad_vec(density, low, high, epsabs=1e-12)[0]


@settings(max_examples=20)
@given(st.integers(0, 1000), st.integers(0, 3), st.integers(0, 3), st.floats(-0.9, 0.9))
def test_cells_agree_with_integration(seed, n_down, n_across, rho):
    rng = np.random.default_rng(seed)
    down, across = (np.r_[-8, np.sort(rng.normal(size=n)), 8] for n in (n_down, n_across))
    rhos = np.array([rho, -rho / 2])

    cells = cell_probabilities(np.array([down, down]), np.array([across, across]), rhos)

    bands = np.c_[down[:-1], down[1:]]
    expected = [[by_conditioning(*band, across, own) for band in bands] for own in rhos]
    assert_allclose(cells, expected, atol=1e-9)
