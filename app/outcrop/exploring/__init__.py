"""Explore: runs the other analyses, and tests, merges and ranks what they find.

docs/explore.md gives the method.
"""

from dataclasses import dataclass

from outcrop.results import papers
from outcrop.results.analysis import Analysis, loaded_on_first_use
from outcrop.results.inputs import ColumnNeeds
from outcrop.results.parameters import Parameters, Share


@dataclass(frozen=True)
class ExploreParameters(Parameters):
    significance: float = Share(
        default=0.05,
        least=0.0001,
        most=0.2,
        label="Significance",
        help="The risk you accept that anything at all is confirmed in a table of unrelated "
        "columns.",
        advanced=True,
    ).field()


EXPLORE = Analysis(
    name="explore",
    question="What is in this table?",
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
    ),
    compares_cases=False,
)
