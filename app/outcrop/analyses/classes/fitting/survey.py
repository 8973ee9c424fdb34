"""Where each row falls under a mixture, without keeping its memberships."""

from dataclasses import dataclass

import numpy as np

from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.mixture import Mixture
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.table.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Survey:
    labels: Integers
    log_likelihoods: Floats
    overlaps: Floats
    """(n_classes, n_classes): the sum over rows of the product of two memberships."""


def survey(cases: Cases, mixture: Mixture, progress: Progress) -> Survey:
    labels, log_likelihoods = np.empty(cases.n_rows, dtype=np.int64), np.empty(cases.n_rows)

    def annotations(start: int, stop: int) -> Floats:
        shares, log_likelihoods[start:stop] = steps.memberships(cases, mixture, start, stop)
        labels[start:stop] = shares.argmax(axis=0)
        return np.asarray(np.einsum("ai,bi->ab", shares, shares))

    overlaps = np.sum(over_rows(annotations, cases.n_rows, progress), axis=0)
    return Survey(labels, log_likelihoods, overlaps)
