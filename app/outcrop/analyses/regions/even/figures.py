"""The figures of a partition."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.regions.boxes.evidence import ConfirmedBox
from outcrop.analyses.regions.even.curve import RegressionCurve
from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.groups import Group
from outcrop.analyses.regions.even.modes import Mode
from outcrop.analyses.regions.even.partition import PartitionCells
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.figures import Axis, Boxes, Figure, Gaussians
from outcrop.figures.layered import LayeredFigure, scatter_or_histogram
from outcrop.table import Column
from outcrop.table.arrays import Integers
from outcrop.table.wording import brief_title


def boxes_of(discoveries: Sequence[Discovery]) -> Boxes:
    """Return the dense events of all these discoveries as boxes to draw."""
    return Boxes(
        lower=np.concatenate([discovery.dense.refined.lower for discovery in discoveries]),
        upper=np.concatenate([discovery.dense.refined.upper for discovery in discoveries]),
        strength=np.concatenate(
            [discovery.dense.density_ratios(len(discovery.rows)) for discovery in discoveries]
        ),
        noun="region",
        strength_label="Times as dense as average",
    )


def with_further_boxes(
    boxes: Boxes, further: Sequence[ConfirmedBox], partitioned: PartitionedRows
) -> Boxes:
    """Add the boxes that are no part of the partition, each drawn around its rows."""
    for box in further:
        inside = np.searchsorted(partitioned.table_rows, box.rows)
        values = np.array([column.values[inside] for column in partitioned.columns])
        extent = PartitionCells(
            inside[:1], inside[:1], values.min(axis=1)[None], values.max(axis=1)[None]
        )
        # A box on one recorded value has no volume, so the shade is kept within the key.
        [share] = np.maximum(extent.shares_of(partitioned.discovery.root), 1e-300)
        ratio = min(box.counts.observed / box.counts.n_rows / share, boxes.strength.max())
        boxes = replace(
            boxes,
            lower=np.vstack([boxes.lower, extent.lower]),
            upper=np.vstack([boxes.upper, extent.upper]),
            strength=np.append(boxes.strength, ratio),
        )
    return boxes


def _figures_of_boxes(
    title: str, axes: tuple[Axis, ...], boxes: Boxes, modes: Sequence[Mode] = ()
) -> list[Figure]:
    """Return a histogram for one column, or else a scatter and parallel axes.

    The modes are framed only if no box is numbered.
    """
    layers: tuple[kinds.Layer, ...] = (kinds.PlainRows(boxes.owners), boxes)
    if boxes.numbered == []:
        layers += (_modes(modes, has_frames=True),)
    drawn: list[Figure] = [scatter_or_histogram(title, axes, layers)]
    if len(axes) > 1:
        drawn.append(kinds.ParallelAxes("parallel-axes", title, axes, boxes))
    return drawn


def _figure_of_contours(
    title: str, axes: tuple[Axis, ...], contours: kinds.Contours, modes: Sequence[Mode] = ()
) -> Figure:
    """Return a scatter plot of faint rows, with contour lines and the letters of any modes."""
    rows = kinds.PlainRows(contours.owners, is_faint=True)
    layers = (rows, _modes(modes, has_frames=False), contours)
    return kinds.ScatterPlot("contours", title, axes, layers)


def _figure_of_density(
    key: str, title: str, axes: tuple[Axis, ...], discovery: Discovery, modes: Sequence[Mode] = ()
) -> LayeredFigure:
    """Return the piecewise constant density of the leaves, with the letters of any modes."""
    leaves = discovery.leaves
    shares = discovery.leaf_masses / len(discovery.rows)
    layers: tuple[kinds.Layer, ...] = (kinds.Density(leaves.lower, leaves.upper, shares),)
    if modes:
        layers += (_modes(modes, has_frames=False),)
    return scatter_or_histogram(title, axes, layers, key=key)


def figures_of_the_whole(
    discovery: Discovery,
    columns: Sequence[Column],
    axes: tuple[Axis, ...],
    boxes: Boxes,
    modes: Sequence[Mode],
    gaussians: Gaussians | None,
    curve: RegressionCurve | None,
) -> list[Figure]:
    """Return the figures of the events and the density, with any contours and curve."""
    names = phrases.listed([brief_title(column) for column in columns])
    found = phrases.counted(len(boxes), "dense region") if len(boxes) else "No dense region"
    drawn = _figures_of_boxes(f"{found} in {names}", axes, boxes, modes)
    drawn.append(_figure_of_density("density", f"The density of {names}", axes, discovery))
    if gaussians and len(axes) > 1:
        contours = kinds.Contours([gaussians])
        drawn.append(_figure_of_contours("The dense regions, smoothed", axes, contours, modes))
    if curve:
        drawn.insert(0, _figure_of_curve(curve, axes, boxes))
    return drawn


def figures_of_groups(
    groups: Sequence[Group],
    label: Column,
    columns: Sequence[Column],
    axes: tuple[Axis, ...],
    *,
    order: Integers,
    group_of: Integers,
) -> list[Figure]:
    """Return the figures of all the groups' events together, and then each group's density.

    `order` sorts the events as the findings are, and `group_of` has the group of each finding.
    """
    plain = boxes_of([group.shown.discovery for group in groups])
    boxes = replace(
        plain,
        lower=plain.lower[order],
        upper=plain.upper[order],
        strength=plain.strength[order],
        numbered=sorted(np.unique(group_of, return_index=True)[1].tolist()),
        owners=kinds.Owners(
            names=[group.title for group in groups],
            rows=[group.fitted.table_rows for group in groups],
            of_box=group_of,
            is_doubtful=np.array([group.n_events == 0 for group in groups])[group_of],
        ),
    )
    drawn = _figures_of_boxes(f"Dense regions for each {brief_title(label)}", axes, boxes)
    if len(axes) > 1 and any(group.n_events for group in groups):
        contours = kinds.Contours([group.gaussians for group in groups], boxes.owners)
        modes = [mode for group in groups for mode in group.modes]
        drawn.append(_figure_of_contours("Each group's regions, smoothed", axes, contours, modes))
    names = phrases.listed([brief_title(column) for column in columns])
    for number, group in enumerate(groups, 1):
        title = f"{group.title}: the density of {names}"
        density = _figure_of_density(
            f"density-{number}", title, axes, group.fitted.discovery, group.modes
        )
        name = f"Density: {group.title}"
        drawn.append(replace(density, own_name=name, finding_colours=tuple(group_of.tolist())))
    if len(axes) > 2:  # only the parallel axes show every column
        drawn.insert(0, drawn.pop(1))
    return drawn


def _figure_of_curve(curve: RegressionCurve, axes: tuple[Axis, ...], boxes: Boxes) -> Figure:
    caption = "The line runs through the dense regions. Rows outside them do not count."
    source, target = map(brief_title, curve.measurements)
    line = kinds.Curve(curve.x, curve.y, caption)
    return kinds.ScatterPlot(
        "curve",
        f"{target} as predicted from {source}",
        axes,
        layers=(kinds.PlainRows(), replace(boxes, has_badges=False), line),
        has_fixed_axes=True,
    )


def _modes(modes: Sequence[Mode], has_frames: bool) -> kinds.Modes:
    named = [
        kinds.NamedBox(mode.name, mode.centre, mode.lower, mode.upper, mode.owner, mode.owner_index)
        for mode in modes
    ]
    return kinds.Modes(named, has_frames=has_frames)
