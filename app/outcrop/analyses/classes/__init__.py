"""Classes: what kinds of case there are.

Stutz, Cheeseman and Hanson, AutoClass: an automatic classification system.
docs/classes.md gives the method and our departures from it.
"""

from outcrop.analyses.classes.parameters import ClassesParameters
from outcrop.results.analysis import Analysis, Run
from outcrop.results.inputs import ColumnNeeds
from outcrop.results.result import Result


def _find_classes(run: Run[ClassesParameters]) -> Result:
    from outcrop.analyses.classes.run import find_classes  # loads SciPy, which takes a while

    return find_classes(run)


CLASSES = Analysis(
    name="classes",
    question="What kinds of case are there?",
    needs=ColumnNeeds(
        kinds=("number", "category", "date", "text"),
        automatic_kinds=("number", "category"),
        most=1_000,
    ),
    parameters=ClassesParameters,
    function=_find_classes,
    effort="effort",
)
