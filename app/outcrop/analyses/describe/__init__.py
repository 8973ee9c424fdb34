"""Describe: what sets a group of rows apart.

Mirkin (1998), Least-squares structuring, clustering and data processing issues, section 5.2.
docs/methods/describe.md gives the method and our departures from it.
"""

from outcrop.analyses.describe.parameters import DescribeParameters
from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

DESCRIBE = Analysis(
    name="describe",
    question="What sets these rows apart?",
    task="Compare and explain",
    advice="For a short rule that picks out a selection, or each category of a column.",
    needs=ColumnNeeds(
        kinds=("number", "category", "date", "text"),
        automatic_kinds=("number", "category", "date"),
        most=5_000,
    ),
    parameters=DescribeParameters,
    function=loaded_on_first_use("outcrop.analyses.describe.run", "describe"),
    method="Rules were grown from the columns that contribute most to each group, and checked on "
    "held-out rows. No group was tested on the columns that made it.",
    papers=(papers.MIRKIN,),
    supports=("subject", "time", "place", "case_weights"),
)
