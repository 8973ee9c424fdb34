"""Manifold: principal components that may bend.

Girard and Iovleff (2005), Auto-associative models and generalized principal component analysis.
docs/methods/manifold.md gives the method and our departures from it.
"""

from outcrop.analyses.manifold.parameters import ManifoldParameters
from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

MANIFOLD = Analysis(
    name="manifold",
    question="Can it be drawn in two dimensions?",
    task="Simplify",
    advice="For a map of many related measurements, or of pictures.",
    needs=ColumnNeeds(
        kinds=("number",), automatic_kinds=("number",), most=1_000_000, fewest=2, ranks_ordered=True
    ),
    parameters=ManifoldParameters,
    function=loaded_on_first_use("outcrop.analyses.manifold.run", "fit_manifold"),
    method="Curved components were fitted as an auto-associative model, and measured on held-out"
    " rows.",
    papers=(papers.GIRARD_IOVLEFF,),
    supports=("subject", "time", "place"),
)
