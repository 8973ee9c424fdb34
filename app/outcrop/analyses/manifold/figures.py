"""The map, the columns along the components, the manifold in 3-D, and what it explains."""

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.manifold.fitting import MOST_COMPONENTS_DRAWN, ManifoldFit
from outcrop.analyses.manifold.profiles import ComponentProfiles
from outcrop.analyses.manifold.spatial_figures import figures_in_3d
from outcrop.declaration.inputs import Inputs
from outcrop.runtime.progress import Progress
from outcrop.statistics.axes import axis_of, on_scale
from outcrop.statistics.measured_inputs import measures_of
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Integers
from outcrop.table.measurement import Measurement
from outcrop.table.pixels import Picture, PixelLayout

_MOST_COLOURS = 8
_MOST_THUMBNAILS = 400
_THUMBNAIL_SIDE = 96
_ROWS_IN_THE_TRELLIS = 600
_PICTURES_ALONG = 7


def figures_of(
    fitted: ManifoldFit,
    profiles: ComponentProfiles,
    inputs: Inputs,
    new_columns: list[Column],
    are_pixels: bool,
    progress: Progress,
) -> list[kinds.Figure]:
    """Build the result's figures, with the map first."""
    table_rows = np.flatnonzero(inputs.used)
    count = len(fitted.coordinates)
    axes = tuple(axis_of(column) for column in new_columns if isinstance(column, NumberColumn))
    layout = PixelLayout.of(inputs.table, inputs.names) if are_pixels else None
    colours = _default_colouring(inputs.table)
    shown = phrases.counted(len(table_rows), "picture" if layout else "row")
    layers: list[kinds.Layer] = [kinds.ColouredRows(colours)]
    if layout:
        layers.append(_thumbnails(layout, inputs.table, table_rows))
    far_rows = table_rows[fitted.is_far]
    layers.append(kinds.Rings(far_rows, caption="A ring marks a row far from the manifold."))
    chart = kinds.ScatterPlot(
        key="map",
        title=f"A map of {shown}",
        axes=axes,
        layers=tuple(layers),
        sliders=kinds.Sliders(fitted.model, axes[:count], layout),
    )
    along = (
        _gallery(fitted, layout) if layout else _trellis(fitted, profiles, inputs, axes, table_rows)
    )
    in_3d = figures_in_3d(fitted, inputs, axes[:count], colours, progress)
    return [chart, along, *in_3d, _scree_plot(fitted)]


def _default_colouring(table: Table) -> Column | None:
    """Choose a column of a few categories to colour by, until the user has chosen one."""
    suitable = (
        column
        for column in table.columns
        if isinstance(column, CategoryColumn) and 2 <= len(column.levels) <= _MOST_COLOURS
    )
    return next(suitable, None)


def _thumbnails(layout: PixelLayout, table: Table, table_rows: Integers) -> kinds.Thumbnails:
    rows = np.random.default_rng(0).permutation(table_rows)[:_MOST_THUMBNAILS]
    values = np.array([table[name].values[rows] for name in layout.names]).T
    return kinds.Thumbnails(rows, [layout.picture(pixels, _THUMBNAIL_SIDE) for pixels in values])


def _gallery(fitted: ManifoldFit, layout: PixelLayout) -> kinds.Figure:
    model = fitted.model
    coordinates = fitted.coordinates[:MOST_COMPONENTS_DRAWN]
    steps = [np.linspace(scores.min(), scores.max(), _PICTURES_ALONG) for scores in coordinates]

    def pictures_along(component: int) -> list[Picture]:
        positions = np.tile(np.median(fitted.coordinates, axis=1)[:, None], _PICTURES_ALONG)
        positions[component] = steps[component]
        return list(map(layout.picture, model.rows_at(positions)))

    return kinds.Gallery(
        key="along",
        title="Pictures generated along each component",
        names=model.component_names[: len(steps)],
        pictures=list(map(pictures_along, range(len(steps)))),
        texts=[[phrases.about(step, np.ptp(values)) for step in values] for values in steps],
        caption="Under each picture is its coordinate. The other components are at their medians.",
    )


def _trellis(
    fitted: ManifoldFit,
    profiles: ComponentProfiles,
    inputs: Inputs,
    axes: tuple[kinds.Axis, ...],
    table_rows: Integers,
) -> kinds.Figure:
    count = min(len(fitted.coordinates), MOST_COMPONENTS_DRAWN)
    rows = table_rows[fitted.validation_rows.sample.rows[:_ROWS_IN_THE_TRELLIS]]
    columns = [inputs.table[fitted.model.names[column]].take(rows) for column in profiles.columns]
    caption = "The line is the model, with the other components averaged out."
    if len(rows) < fitted.validation_rows.n_distinct:
        caption += f" The dots are {len(rows)} of the rows."
    if len(columns) < len(fitted.model.names):
        caption += f" These are the {len(columns)} columns that move most."
    return kinds.Trellis(
        key="along",
        title="Each column along each component",
        across=[axis_of(NumberColumn(axis.label, axis.values[rows])) for axis in axes[:count]],
        up=[
            on_scale(
                axis_of(NumberColumn(column.name, measures_of(column))), Measurement.of(column)
            )
            for column in columns
        ],
        rows=rows,
        x=profiles.coordinates[:count],
        y=profiles.values[:count],
        caption=caption,
    )


def _scree_plot(fitted: ManifoldFit) -> kinds.Figure:
    counts = np.arange(len(fitted.explained) + 1.0)
    curves = {"Manifold": fitted.explained, "Ordinary PCA": fitted.choice.by_pca}
    return kinds.Lines(
        "dimensions",
        "How much each number of components explains",
        [
            kinds.Series(name, counts, 100 * np.r_[0, explained])
            for name, explained in curves.items()
        ],
        across="Components",
        up="% explained in held-out rows",
        span_up=(-3, 103),
        caption=f"The suggested number is {fitted.choice.suggested}.",
    )
