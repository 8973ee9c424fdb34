"""Subgroups: short rules for where an outcome is unusually high or low.

docs/methods/subgroups.md gives the method.
"""

from outcrop.analyses.subgroups.parameters import SubgroupsParameters
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

SUBGROUPS = Analysis(
    name="subgroups",
    question="In which rows is this outcome high or low?",
    task="Compare and explain",
    advice="For short rules that mark a high or low rate, mean or risk of one outcome.",
    needs=ColumnNeeds(
        kinds=("number", "category", "date", "text"),
        automatic_kinds=("number", "category", "date"),
        most=5_000,
    ),
    parameters=SubgroupsParameters,
    function=loaded_on_first_use("outcrop.analyses.subgroups.run", "find_subgroups"),
    method="Rules were found by a beam search, each among the rows outside the earlier ones, and "
    "tested against the whole search by permuting the outcome, or by a Bonferroni bound over all "
    "possible rules. Each interval was widened by a bootstrap estimate of the optimism that comes "
    "of choosing the rule.",
    papers=(),
    supports=("subject", "time", "place", "case_weights"),
)
