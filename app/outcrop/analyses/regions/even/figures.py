"""The figures of a partition."""

from collections.abc import Sequence

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.regions.even.curve import RegressionCurve
from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.modes import Mode
from outcrop.figures import Axis, Boxes, Figure, Gaussians


def boxes_of(discoveries: Sequence[Discovery], modes: Sequence[Mode] = ()) -> Boxes:
    """Return the dense events of all these discoveries, and any modes, as boxes to draw."""
    return Boxes(
        lower=np.concatenate([discovery.dense.refined.lower for discovery in discoveries]),
        upper=np.concatenate([discovery.dense.refined.upper for discovery in discoveries]),
        strength=np.concatenate(
            [discovery.dense.density_ratios(len(discovery.rows)) for discovery in discoveries]
        ),
        noun="region",
        strength_label="Times as dense as average",
        modes=[kinds.NamedBox(mode.name, mode.centre, mode.lower, mode.upper) for mode in modes],
    )


def figures_of_boxes(title: str, axes: tuple[Axis, ...], boxes: Boxes) -> list[Figure]:
    """Return a histogram for one column, or else a scatter and parallel axes."""
    if len(axes) == 1:
        return [kinds.Histogram("histogram", title, axes, boxes)]
    return [
        kinds.Scatter("scatter", title, axes, boxes),
        kinds.ParallelAxes("parallel-axes", title, axes, boxes),
    ]


def figures_of_the_whole(
    discovery: Discovery,
    axes: tuple[Axis, ...],
    boxes: Boxes,
    gaussians: Gaussians | None,
    curve: RegressionCurve | None,
) -> list[Figure]:
    """Return the figures of the events and the density, with any contours and curve."""
    names = phrases.listed([axis.label for axis in axes])
    leaves = discovery.leaves
    found = phrases.counted(len(boxes), "dense region") if len(boxes) else "No dense region"
    drawn = figures_of_boxes(f"{found} in {names}", axes, boxes)
    shares = leaves.counts / len(discovery.rows)
    drawn.append(
        kinds.DensityMap(
            "density", f"The density of {names}", axes, leaves.lower, leaves.upper, shares
        )
    )
    if gaussians and len(axes) > 1:
        drawn.append(
            kinds.Contours("contours", "The dense regions, smoothed", axes, boxes, [gaussians])
        )
    if curve:
        title = f"{curve.target} as predicted from {curve.source}"
        drawn.insert(0, kinds.Trend("curve", title, axes, boxes, curve.x, curve.y))
    return drawn
