"""The probabilities of the cells of a grid under a standard bivariate normal."""

import numpy as np

from libc.math cimport M_PI, M_SQRT1_2, asin, cos, erfc, exp, sin


cdef enum:
    N_NODES = 16

_QUADRATURE = np.polynomial.legendre.leggauss(N_NODES)
cdef double[N_NODES] NODES = _QUADRATURE[0]
cdef double[N_NODES] NODE_WEIGHTS = _QUADRATURE[1]

cdef double _NEGLIGIBLE = 30  # an exponent; the outer thresholds of a grid all give more


def cell_probabilities(const double[:, :] down, const double[:, :] across, const double[:] rho):
    """Return the probability of each cell, (n_pairs, n_edges - 1, n_edges - 1).

    `down` and `across` are (n_pairs, n_edges) ascending thresholds, and `rho` is (n_pairs,). The
    distribution function is Drezner and Wesolowsky's (1990) integral over the correlation.
    """
    cdef Py_ssize_t pair, i, j, n_down = down.shape[1], n_across = across.shape[1]
    cdef double[:, ::1] below = np.empty((n_down, n_across))
    cells = np.empty((rho.shape[0], n_down - 1, n_across - 1))
    cdef double[:, :, ::1] written = cells
    with nogil:
        for pair in range(rho.shape[0]):
            _distribution(down[pair], across[pair], rho[pair], below)
            for i in range(n_down - 1):
                for j in range(n_across - 1):
                    written[pair, i, j] = max(
                        (below[i + 1, j + 1] - below[i, j + 1]) - (below[i + 1, j] - below[i, j]), 0
                    )
    return cells


cdef void _distribution(
    const double[:] down, const double[:] across, double rho, double[:, ::1] below
) noexcept nogil:
    """Write the probability of lying below both thresholds, for each pair of them."""
    cdef Py_ssize_t i, j, node
    cdef double[N_NODES] sines, factors
    cdef double h, k, exponent, integral, margin, angle = asin(rho)
    for node in range(N_NODES):
        sines[node] = sin(angle * (NODES[node] + 1) / 2)
        factors[node] = 0.5 / cos(angle * (NODES[node] + 1) / 2) ** 2
    for j in range(across.shape[0]):
        margin = _normal_cdf(across[j])
        for i in range(down.shape[0]):
            below[i, j] = margin
    for i in range(down.shape[0]):
        h = down[i]
        margin = _normal_cdf(h)
        for j in range(across.shape[0]):
            k = across[j]
            integral = 0
            for node in range(N_NODES):
                exponent = (h * h + k * k - 2 * h * k * sines[node]) * factors[node]
                if exponent < _NEGLIGIBLE:
                    integral += NODE_WEIGHTS[node] * exp(-exponent)
            below[i, j] = below[i, j] * margin + integral * angle / (4 * M_PI)


cdef inline double _normal_cdf(double z) noexcept nogil:
    return 0.5 * erfc(-z * M_SQRT1_2)
