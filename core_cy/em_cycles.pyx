"""Many cycles of EM in one call, so that runs from several starts can go side by side."""

cimport cython

from core_cy.em cimport Pass, Totals
from core_cy.estimators cimport Estimator


cdef enum:
    MOST_ESTIMATORS = 4
    CYCLES_WITHIN_TOLERANCE = 3


@cython.final
cdef class Convergence:
    """Follows the log likelihood, which has converged when it hardly changes in three cycles."""

    cdef readonly Py_ssize_t n_cycles
    cdef Py_ssize_t n_within_tolerance
    cdef double tolerance, previous

    def __cinit__(self, double tolerance, double first_log_likelihood):
        self.tolerance = tolerance
        self.previous = first_log_likelihood
        self.n_cycles = 1

    cpdef void record(self, double log_likelihood) noexcept nogil:
        """Count one more cycle, which ended at this log likelihood."""
        cdef bint is_within = abs(log_likelihood - self.previous) < self.tolerance
        self.n_within_tolerance = self.n_within_tolerance + 1 if is_within else 0
        self.previous = log_likelihood
        self.n_cycles += 1

    cpdef bint is_reached(self) noexcept nogil:
        """Say whether the last cycles were all within the tolerance."""
        return self.n_within_tolerance >= CYCLES_WITHIN_TOLERANCE


def iterate(
    Pass e_step,
    Totals totals,
    list m_step,
    Py_ssize_t n_rows,
    Convergence convergence,
    Py_ssize_t most_cycles,
    double least_weight,
):
    """Alternate E and M steps, beginning and ending with an E step.

    The estimators in `m_step` must read `totals`, and write the arrays that `e_step` reads.
    It ends at convergence, after `most_cycles`, or when a class is lighter than `least_weight`.
    """
    cdef void* estimators[MOST_ESTIMATORS]
    cdef Py_ssize_t i, cycle, n_estimators = len(m_step)
    if n_estimators > MOST_ESTIMATORS:
        raise ValueError("An M step has at most four parts.")
    for i in range(n_estimators):
        estimators[i] = <void*><Estimator?>m_step[i]
    e_step.reserve(totals)
    with nogil:
        for cycle in range(most_cycles):
            if cycle:
                for i in range(n_estimators):
                    (<Estimator>estimators[i]).estimate()
                e_step.prepare()
                totals.clear()
            e_step.add_rows(0, n_rows, totals)
            totals.to_moments()
            convergence.record(totals.log_likelihood)
            if convergence.is_reached() or totals.lightest() < least_weight:
                break
