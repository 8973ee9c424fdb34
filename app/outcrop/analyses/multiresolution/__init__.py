"""Multiresolution: a signal, a picture or a table as a few flat pieces, at any level of detail.

Section 7 of Mirkin (1998), Least-squares structuring, clustering and data processing issues.
docs/methods/multiresolution.md gives the method and our departures from it.
"""

from outcrop.analyses.multiresolution.parameters import MultiresolutionParameters
from outcrop.declaration import papers
from outcrop.declaration.analysis import Analysis, loaded_on_first_use
from outcrop.declaration.inputs import ColumnNeeds, Inputs
from outcrop.table.pixels import ChannelColumn


def _obstacle_to_sampling(inputs: Inputs) -> str:
    is_a_picture = any(isinstance(own, ChannelColumn) and own.is_whole for own in inputs.columns)
    return "a picture needs all of its pixels" if is_a_picture else ""


MULTIRESOLUTION = Analysis(
    name="multiresolution",
    question="How few pieces describe this signal, picture or table?",
    task="Simplify",
    advice="For steps in a series, the flat parts of a picture, or blocks in a heat map.",
    needs=ColumnNeeds(
        kinds=("number", "date"),
        automatic_kinds=("number", "date"),
        most=1_000_000,
        screens=False,
        ranks_ordered=True,
    ),
    parameters=MultiresolutionParameters,
    function=loaded_on_first_use("outcrop.analyses.multiresolution.run", "decompose"),
    method="The values were split into flat pieces by a least-squares hierarchy.",
    papers=(papers.MIRKIN,),
    compares_cases=False,
    is_serial=True,
    obstacle_to_sampling=_obstacle_to_sampling,
)
