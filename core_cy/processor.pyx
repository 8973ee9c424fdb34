"""What the vectorised kernels run on."""

from core_cy.vectors cimport vector_bits


def chosen_vector_bits():
    """256 or 512; or 0 for the baseline, which every processor of this family has."""
    return vector_bits()
