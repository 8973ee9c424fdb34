"""Deciding whether a large block of reals may be scored as a few normal factors.

Classes that differ in many reals look like a factor too, which is the cheaper account unless the
rows far outnumber the reals. But the rows' scores on such a factor are not normal.
"""

import numpy as np

from core_cy.normals import LARGEST_WITHOUT_FACTORS
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.statistics.inference import bonferroni

_MOST_COMPONENTS = 10
_FEWEST_REALS_LOADED = 15  # classes in fewer are cheap to keep in the leaves of a tree
_FEWEST_ROWS = 30  # with fewer, the test of normality would miss plain classes
_SIGNIFICANCE = 0.01


def has_normal_factors(cases: Cases) -> bool:
    """Say whether the broad principal components of many reals pass the Shapiro-Wilk test."""
    if cases.n_reals <= LARGEST_WITHOUT_FACTORS or cases.n_rows < _FEWEST_ROWS:
        return False
    values = np.nan_to_num(cases.clipped())
    values = (values - values.mean(axis=0)) / np.maximum(values.std(axis=0), 1e-100)
    variances, axes = np.linalg.eigh(values.T @ values / cases.n_rows)
    noise_edge = (1 + np.sqrt(cases.n_reals / cases.n_rows)) ** 2  # Marchenko and Pastur
    n_loaded = 1 / (axes**4).sum(axis=0)  # the participation ratio
    broad = axes[:, (variances > noise_edge) & (n_loaded >= _FEWEST_REALS_LOADED)]
    from scipy.stats import shapiro  # takes half a second

    p_values = [shapiro(scores).pvalue for scores in (values @ broad[:, -_MOST_COMPONENTS:]).T]
    return bool(p_values) and bonferroni(float(min(p_values)), len(p_values)) > _SIGNIFICANCE
