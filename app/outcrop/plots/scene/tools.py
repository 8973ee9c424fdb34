"""What a drag with the left button can do in a figure."""

from typing import Literal

from outcrop.plots.painting.drawn import Drawn

Tool = Literal["select", "rectangle", "polygon", "range", "quadrant", "move"]
"""It selects rows, draws a gate of one of four shapes, or pans."""

AXES_NEEDED: dict[Tool, int] = {"rectangle": 2, "polygon": 2, "range": 1, "quadrant": 2}
"""The tools that draw gates, with the number of axes of rows that each needs."""


def tools_for(drawn: Drawn) -> list[Tool]:
    """List the tools that apply to a drawing. There are none if there is no choice."""
    if not drawn.brush_areas:
        return []
    n_row_axes = max((len(frame.row_directions) for frame in drawn.frames), default=0)
    tools: list[Tool] = ["select"]
    tools += [tool for tool, n_needed in AXES_NEEDED.items() if n_needed <= n_row_axes]
    tools += ["move"] if drawn.viewport else []
    return tools if len(tools) > 1 else []
