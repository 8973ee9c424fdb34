"""Every analysis, in the order in which the window offers them."""

from typing import Any

from outcrop.analyses.bursts import BURSTS
from outcrop.analyses.classes import CLASSES
from outcrop.analyses.clusters import CLUSTERS
from outcrop.analyses.compare import COMPARE
from outcrop.analyses.crosstab import CROSSTAB
from outcrop.analyses.describe import DESCRIBE
from outcrop.analyses.manifold import MANIFOLD
from outcrop.analyses.multiresolution import MULTIRESOLUTION
from outcrop.analyses.peaks import PEAKS
from outcrop.analyses.regions import REGIONS
from outcrop.analyses.subgroups import SUBGROUPS
from outcrop.analyses.unusual import UNUSUAL
from outcrop.declaration.analysis import Analysis
from outcrop.exploring import EXPLORE

_IN_ORDER: list[Analysis[Any]] = [
    EXPLORE,
    REGIONS,
    PEAKS,
    BURSTS,
    UNUSUAL,
    CLASSES,
    CLUSTERS,
    COMPARE,
    DESCRIBE,
    SUBGROUPS,
    MANIFOLD,
    CROSSTAB,
    MULTIRESOLUTION,
]
ANALYSES = {analysis.name: analysis for analysis in _IN_ORDER}
