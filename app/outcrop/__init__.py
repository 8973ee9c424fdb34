"""Find what stands out in a table, test it against chance, and show it.

The names below are public, as far as docs/python.md describes them. Every submodule is private.
"""

from outcrop.api import (
    analyse_crosstab,
    compare_groups,
    decompose,
    describe,
    explore,
    find_bursts,
    find_classes,
    find_clusters,
    find_peaks,
    find_regions,
    find_subgroups,
    find_unusual,
    fit_manifold,
    open_project,
    read,
)
from outcrop.errors import OutcropError
from outcrop.table import Table
from outcrop.version import VERSION as __version__

__all__ = [
    "OutcropError",
    "Table",
    "__version__",
    "analyse_crosstab",
    "compare_groups",
    "decompose",
    "describe",
    "explore",
    "find_bursts",
    "find_classes",
    "find_clusters",
    "find_peaks",
    "find_regions",
    "find_subgroups",
    "find_unusual",
    "fit_manifold",
    "open_project",
    "read",
]
