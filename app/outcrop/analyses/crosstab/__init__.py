"""Crosstab: which rows and columns of a table of counts go together.

Section 6 of Mirkin (1998), Least-squares structuring, clustering and data processing issues.
docs/methods/crosstab.md gives the method and our departures from it.
"""

from outcrop.analyses.crosstab.parameters import CrosstabParameters
from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

CROSSTAB = Analysis(
    name="crosstab",
    question="Which categories go together?",
    task="Compare and explain",
    advice="For two columns of categories, or a table of counts.",
    needs=ColumnNeeds.anything(),
    parameters=CrosstabParameters,
    function=loaded_on_first_use("outcrop.analyses.crosstab.run", "analyse_crosstab"),
    method="Boxes of Quetelet's changes were fitted one by one, and like categories merged. Each"
    " box's test allows for every box that could have been tried.",
    takes_counts=True,
    papers=(papers.MIRKIN,),
    compares_cases=False,
    supports=("subject", "time", "place", "case_weights"),
)
