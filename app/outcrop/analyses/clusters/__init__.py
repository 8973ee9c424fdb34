"""Clusters: how the rows split, and which columns do it.

Mirkin (1998), Least-squares structuring, clustering and data processing issues, sections 3 to 5.
docs/methods/clusters.md gives the methods and our departures from them.
"""

from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

CLUSTERS = Analysis(
    name="clusters",
    question="How does it split, and which columns do it?",
    task="Find groups",
    advice="For a quick split into as many groups as you choose, or for a tree.",
    needs=ColumnNeeds(
        kinds=("number", "category", "date"), automatic_kinds=("number", "category"), most=1_000
    ),
    parameters=ClustersParameters,
    function=loaded_on_first_use("outcrop.analyses.clusters.run", "find_clusters"),
    method="Clusters were found by least squares on standardised columns, and tested for gaps "
    "along lines that were fitted to half of the rows.",
    papers=(papers.MIRKIN,),
    supports=("subject", "time", "place", "case_weights"),
)
