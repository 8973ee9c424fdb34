"""Assigning rows to their likeliest classes, without keeping all the responsibilities."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Assignments:
    """Each row's likeliest class and log likelihood, (n_rows,), and how the classes overlap."""

    labels: Integers
    log_likelihoods: Floats
    overlaps: Floats
    """(n_classes, n_classes): the weighted sum over rows of the product of two responsibilities."""


def assign(cases: Cases, mixture: Mixture, progress: Progress) -> Assignments:
    """Assign each case to the class with the greatest responsibility for it."""
    labels = np.empty(cases.n_rows, dtype=np.int64)
    log_likelihoods = np.empty(cases.n_rows)

    def assign_rows(start: int, stop: int) -> Floats:
        responsibilities, log_likelihoods[start:stop] = steps.responsibilities_of(
            cases, mixture, start, stop
        )
        labels[start:stop] = responsibilities.argmax(axis=0)
        weighted = cases.weighted(responsibilities, slice(start, stop))
        return np.asarray(np.einsum("ai,bi->ab", weighted, responsibilities))

    overlaps = np.sum(over_rows(assign_rows, cases.n_rows, progress), axis=0)
    return Assignments(labels, log_likelihoods, overlaps)
