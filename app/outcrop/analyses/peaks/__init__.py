"""Peaks: whether a bump is more than chance.

Bolton and Hand, Significance tests for patterns in continuous data (PEAKER+).
docs/methods/peaks.md gives the method and our departures from it.
"""

from outcrop.analyses.peaks.parameters import PeaksParameters
from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds

PEAKS = Analysis(
    name="peaks",
    question="Is this bump real?",
    task="Find hot spots",
    advice="For small, sharp crowds in a few measurements or on a map.",
    needs=ColumnNeeds(
        kinds=("number", "date"), automatic_kinds=("number",), most=30, ranks_ordered=True
    ),
    parameters=PeaksParameters,
    function=loaded_on_first_use("outcrop.analyses.peaks.run", "find_peaks"),
    method="Peaks in the density of the rows were found and tested by PEAKER+, allowing for the "
    "number of peaks and of sizes tried. Unless the baseline was flat, a peak that a Gaussian "
    "copula through the columns' own distributions also gives was marked as expected.",
    papers=(papers.BOLTON_HAND,),
    supports=("subject", "time", "place", "case_weights"),
    growth=1.5,  # from 1 in a plane to 2 in many columns
    draws_own_sample=True,
)
