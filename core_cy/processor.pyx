"""The vector width at which the vectorised kernels run."""

from core_cy.vectors cimport vector_bits


def chosen_vector_bits():
    """Return 256 or 512; or 0 for the baseline, which every processor of this family has."""
    return vector_bits()
