"""Every analysis, in the order in which the window offers them."""

from typing import Any

from outcrop.analyses.classes import CLASSES
from outcrop.analyses.regions import REGIONS
from outcrop.results.analysis import Analysis

ANALYSES: dict[str, Analysis[Any]] = {analysis.name: analysis for analysis in [REGIONS, CLASSES]}
