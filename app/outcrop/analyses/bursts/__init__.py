"""Bursts: where and when more happened than usual.

Kulldorff, Heffernan, Hartman, Assunção and Mostashari (2005), the space-time permutation scan.
docs/methods/bursts.md gives the method and our departures from it.
"""

from outcrop.analyses.bursts.parameters import BurstsParameters
from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

BURSTS = Analysis(
    name="bursts",
    question="Where and when did more happen than usual?",
    task="Find hot spots",
    advice="For swarms and outbreaks of events, as against places that are always busy.",
    needs=ColumnNeeds.anything(),
    parameters=BurstsParameters,
    function=loaded_on_first_use("outcrop.analyses.bursts.run", "find_bursts"),
    method="Bursts were found by a space-time permutation scan over discs and intervals of time. "
    "Each was tested against the best burst in each of 96 shuffles of the times, with a Gumbel "
    "tail, and was thinned to its expected count before the scan was repeated.",
    papers=(papers.KULLDORFF,),
    compares_cases=False,
    is_serial=True,
)
