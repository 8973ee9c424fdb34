"""Compare: how groups differ, column by column. docs/methods/compare.md gives the method."""

from outcrop.analyses.compare.parameters import CompareParameters
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

COMPARE = Analysis(
    name="compare",
    question="How do these groups differ?",
    task="Compare and explain",
    advice="For a summary table of groups, with tests, and for their survival curves.",
    needs=ColumnNeeds(
        kinds=("number", "category"),
        automatic_kinds=("number", "category"),
        most=5_000,
        fewest=0,
    ),
    parameters=CompareParameters,
    function=loaded_on_first_use("outcrop.analyses.compare.run", "compare_groups"),
    method="The groups were compared in each column, and the p-values corrected by Holm's method.",
    papers=(),
    compares_cases=False,
    shows_circular_columns=True,
    supports=("subject", "time", "place", "case_weights"),
)
