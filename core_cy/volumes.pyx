"""The volume of the part of a ball that lies inside a box, estimated by casting rays."""

import numpy as np

from libc.math cimport pow
from libc.stdint cimport int32_t

from core_cy.vectors cimport vectorised

cdef enum:
    N_SHELLS = 512


def volumes_inside(
    const double[:, ::1] below,
    const double[:, ::1] above,
    const double[:, ::1] directions,
    double[:, ::1] radii,
):
    """Replace each radius by the volume of its ball inside the box, over that of the unit ball.

    A ray from the centre ends at the radius or at a wall, and the volume is the mean over rays of
    that length to the power of the dimension.

    below, above : (n_balls, n_dimensions), the distances from each centre to the walls
    directions : (n_dimensions, n_rays), unit vectors
    radii : (n_balls, n_radii), from 0 to 1
    """
    cdef Py_ssize_t ball, i, shell, n_dimensions = directions.shape[0]
    cdef double[::1] lengths = np.empty(directions.shape[1])
    cdef double[::1] powers = np.linspace(0, 1, N_SHELLS + 1) ** n_dimensions
    cdef double[N_SHELLS + 1] volumes
    cdef double power
    with nogil:
        for ball in range(radii.shape[0]):
            _cast_rays(
                &below[ball, 0],
                &above[ball, 0],
                &directions[0, 0],
                n_dimensions,
                directions.shape[1],
                &lengths[0],
            )
            _cumulate_shells(&lengths[0], lengths.shape[0], &powers[0], volumes)
            for i in range(radii.shape[1]):
                shell = min(<Py_ssize_t>(radii[ball, i] * N_SHELLS), N_SHELLS - 1)
                power = pow(radii[ball, i], n_dimensions)
                radii[ball, i] = (
                    volumes[shell]
                    + (volumes[shell + 1] - volumes[shell])
                    * ((power - powers[shell]) / (powers[shell + 1] - powers[shell]))
                ) / volumes[N_SHELLS]


cdef vectorised _cast_rays(
    const double* below,
    const double* above,
    const double* directions,
    Py_ssize_t n_dimensions,
    Py_ssize_t n_rays,
    double* lengths,
) noexcept nogil:
    """Write the length of each ray from the centre to a wall, or 1 if that is less."""
    cdef Py_ssize_t k, ray
    cdef double down, up, step
    for ray in range(n_rays):
        lengths[ray] = 1
    for k in range(n_dimensions):
        if below[k] < 1 or above[k] < 1:
            down, up = -1 / max(below[k], 1e-9), 1 / max(above[k], 1e-9)
            for ray in range(n_rays):
                step = directions[k * n_rays + ray]
                lengths[ray] = max(lengths[ray], max(step * down, step * up))
    for ray in range(n_rays):
        lengths[ray] = 1 / lengths[ray]


cdef void _cumulate_shells(
    const double* lengths, Py_ssize_t n_rays, const double* powers, double* volumes
) noexcept nogil:
    """Write the volume within each shell. A ray that ends inside a shell counts for half of it."""
    cdef int32_t[N_SHELLS + 1] n_ending
    cdef Py_ssize_t shell, ray
    cdef double n_remaining = n_rays
    for shell in range(N_SHELLS + 1):
        n_ending[shell] = 0
    for ray in range(n_rays):
        n_ending[<Py_ssize_t>(lengths[ray] * N_SHELLS)] += 1
    volumes[0] = 0
    for shell in range(N_SHELLS):
        volumes[shell + 1] = volumes[shell] + (n_remaining - n_ending[shell] / 2.0) * (
            powers[shell + 1] - powers[shell]
        )
        n_remaining -= n_ending[shell]
