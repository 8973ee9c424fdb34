"""Classes: what kinds of case there are.

Stutz, Cheeseman and Hanson, AutoClass: an automatic classification system.
docs/methods/classes.md gives the method and our departures from it.
"""

from outcrop.analyses.classes.parameters import ClassesParameters
from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

CLASSES = Analysis(
    name="classes",
    question="What kinds of case are there?",
    task="Find groups",
    advice="For natural groups in any kind of column. It finds how many there are.",
    needs=ColumnNeeds(
        kinds=("number", "category", "date", "text"),
        automatic_kinds=("number", "category"),
        most=1_000,
    ),
    parameters=ClassesParameters,
    function=loaded_on_first_use("outcrop.analyses.classes.run", "find_classes"),
    method="Classes were found by Bayesian classification, and tested for gaps on held-out rows.",
    papers=(papers.AUTOCLASS,),
    effort="effort",
    supports=("subject", "time", "place", "case_weights"),
)
