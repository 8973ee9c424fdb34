"""One figure of the rows, repeated in a panel for each file or group (small multiples)."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.plots.painting.gates import Gate
from outcrop.plots.painting.grouping import grouping_by
from outcrop.plots.painting.view import View
from outcrop.plots.render.fitting import measure
from outcrop.plots.render.panel_grid import GridPanel, PanelGrid
from outcrop.table import Column
from outcrop.table.arrays import Mask

MOST_PANELS = 96  # the wells of a plate
_TRIAL_SIZE = 640, 480


def repeated(
    figure: Figure,
    view: View,
    groups: Column,
    gates_in: Callable[[Mask], Sequence[Gate]],
    shares_axes: bool,
) -> PanelGrid:
    """Return a grid with a panel for each value of a column, all with the same colours.

    `gates_in` gives the gates that count within some of the rows. The caption is that of the whole
    figure, so what it counts are totals.
    """
    variant = figure.variant_for(view.selected_finding)
    if not variant.draws_rows:
        raise OutcropError(
            "Only a figure that draws the rows can be repeated. This one sums up a result."
        )
    grouping = grouping_by(groups, len(groups), MOST_PANELS)
    whole = measure(figure, replace(view, is_captioned=False), _TRIAL_SIZE)
    if whole.viewport and view.framed_rows is not None:
        view = replace(view, ranges=whole.viewport.ranges, framed_rows=None)
    panels = []
    for group, name in enumerate(grouping.names):
        name = f"{grouping.title} {name}" if name.isdigit() else name
        is_member = grouping.codes == group
        size = view.vocabulary.sentence(phrases.counted(int(np.count_nonzero(is_member)), "row"))
        own_view = replace(view, gates=gates_in(is_member) if view.gates else ())
        panels.append(
            GridPanel(variant.showing_only(is_member, shares_axes), own_view, f"{name} ({size})")
        )
    caption = [f"Each panel has the rows of one value of {grouping.title}.", *grouping.caption()]
    caption += [f"Over all the panels: {whole.caption}"] if whole.caption else []
    title = f"{whole.title}, by {grouping.title}"
    return PanelGrid(
        figure.key,
        title,
        panels,
        own_name=figure.name,
        shares_axes=shares_axes,
        caption=" ".join(caption),
    )
