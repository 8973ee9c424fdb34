"""Explore: runs the other analyses, and tests, merges and ranks what they find.

docs/methods/explore.md gives the method.
"""

from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds
from outcrop.exploring.parameters import ExploreParameters

EXPLORE = Analysis(
    name="explore",
    question="What is in this table?",
    task="Explore",
    advice="It tries the other analyses, and ranks what they find.",
    needs=ColumnNeeds.anything(),
    parameters=ExploreParameters,
    function=loaded_on_first_use("outcrop.exploring.run", "explore"),
    method="The table was searched for correlations, related categories, differences between "
    "categories, dense boxes, peaks, classes and unusual rows. P-values were corrected by"
    " Bonferroni's rule for every search, and for every choice of columns within it.",
    papers=(
        papers.CHAU_WONG,
        papers.BOLTON_HAND,
        papers.AUTOCLASS,
        papers.MIRKIN,
        papers.GIRARD_IOVLEFF,
        papers.KULLDORFF,
    ),
    compares_cases=False,
    supports=("subject", "time", "place", "case_weights"),
)
