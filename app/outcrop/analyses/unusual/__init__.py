"""Unusual: the rows that are unlike the rest, and the columns that make them so.

docs/methods/unusual.md gives the method, which is in `outcrop.statistics.unusual`.
"""

from outcrop.analyses.unusual.parameters import UnusualParameters
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds
from outcrop.statistics.unusual import MOST_COLUMNS

UNUSUAL = Analysis(
    name="unusual",
    question="Which rows are unlike the rest, and in what?",
    task="Find hot spots",
    advice="For anomalies and faulty records: extreme values, or ones that do not go together.",
    needs=ColumnNeeds(
        kinds=("number", "category", "date", "text"),
        automatic_kinds=("number", "category"),
        most=MOST_COLUMNS,
    ),
    parameters=UnusualParameters,
    function=loaded_on_first_use("outcrop.analyses.unusual.run", "find_unusual"),
    method="Each row was scored by its mean distance to its nearest neighbours, over the median of "
    "those distances. The metric was the mean of the Euclidean and a shrunken Mahalanobis one, on "
    "standardised numbers and indicators of categories, over the cells that the row has. The "
    "columns responsible were found by leaving them out in turn. The scores are descriptions, and "
    "were not tested.",
    papers=(),
    is_serial=True,  # time and place make no difference to a score
)
