"""Regions: where the data is unusually dense.

Chau and Wong (1999), Pattern discovery by residual analysis and recursive partitioning.
docs/methods/regions.md gives the method and our departures from it.
"""

from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

REGIONS = Analysis(
    name="regions",
    question="Where is the data unusually dense?",
    task="Find hot spots",
    advice="For ranges and combinations of values that hold many rows.",
    needs=ColumnNeeds(
        kinds=("number", "date", "category"), automatic_kinds=("number", "category"), most=300
    ),
    parameters=RegionsParameters,
    function=loaded_on_first_use("outcrop.analyses.regions.run", "find_regions"),
    method="Dense regions were sought by residual analysis and recursive partitioning, or by a "
    "search for boxes that were then tested on held-out rows.",
    papers=(papers.CHAU_WONG,),
    supports=("subject", "time", "place", "case_weights"),
)
