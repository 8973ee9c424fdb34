"""Regions: where the data is unusually dense.

Chau and Wong (1999), Pattern discovery by residual analysis and recursive partitioning.
docs/regions.md gives the method and our departures from it.
"""

from core_cy.partition import MAX_COLUMNS
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.analyses.regions.run import find_regions
from outcrop.results.analysis import Analysis
from outcrop.results.inputs import ColumnNeeds

REGIONS = Analysis(
    name="regions",
    question="Where is the data unusually dense?",
    needs=ColumnNeeds(kinds=("number", "date"), automatic_kinds=("number",), most=MAX_COLUMNS),
    parameters=RegionsParameters,
    function=find_regions,
)
