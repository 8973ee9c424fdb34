"""Where the classes of one fit lie: how dense each is, and which touch or overlap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.joining.graph import NeighbourGraph
from outcrop.statistics.separation import Separation
from outcrop.table.arrays import Floats, Integers, Mask

_SHARE_IN_ONE_PIECE = 0.8
_ENTROPY_OF_A_NUMBER = 1  # about what a missing cell, in standard units, would have cost its row


@dataclass(frozen=True, eq=False)
class ClassLayout:
    """The classes of a fit, as the rows of a graph show them."""

    fit: MixtureFit
    graph: NeighbourGraph
    labels: Integers
    """(n_rows,): the likeliest class of each row of the graph."""
    modelled_densities: Floats
    """(n_classes,): the median log, over a class's rows, of its own part of the mixture."""

    @classmethod
    def of(cls, fit: MixtureFit, graph: NeighbourGraph) -> "ClassLayout":
        """Assign the graph's rows to the classes of a fit."""
        cases = graph.cases
        responsibilities, logs = steps.responsibilities_of(cases, fit.mixture, 0, cases.n_rows)
        labels = responsibilities.argmax(axis=0)
        own = logs + np.log(responsibilities.max(axis=0))
        own -= _ENTROPY_OF_A_NUMBER * np.isnan(cases.standardised()).sum(axis=1)
        return cls(fit, graph, labels, _medians(own, labels, fit.n_classes))

    @cached_property
    def local_densities(self) -> Floats:
        """The median log density of the graph at each class's rows, (n_classes,)."""
        return _medians(self.graph.log_densities, self.labels, self.fit.n_classes)

    @cached_property
    def is_scattered(self) -> Mask:
        """Which classes fall into separate bits, as one does that gathers stray rows."""
        components = self.graph.components(self.labels)
        largest = np.zeros(self.fit.n_classes)
        np.maximum.at(largest, self.labels, np.bincount(components)[components])
        return np.asarray(largest < _SHARE_IN_ONE_PIECE * self.separation.sizes)

    @cached_property
    def separation(self) -> Separation:
        return Separation(self.graph.features, self.labels, self.fit.n_classes)

    @cached_property
    def links(self) -> Floats:
        """The number of edges between each pair of classes, (n_classes, n_classes)."""
        return self.graph.links(self.labels, self.fit.n_classes)

    @cached_property
    def mutual_links(self) -> Floats:
        """The same, of mutual neighbours only. A sparse class has none to a dense one afar."""
        return self.graph.links(self.labels, self.fit.n_classes, only_mutual=True)


def _medians(values: Floats, labels: Integers, n_classes: int) -> Floats:
    """Return the median in each class, or the least of all the values for an empty class."""
    members = [values[labels == c] for c in range(n_classes)]
    return np.array([np.median(own) if len(own) else values.min() for own in members])
