"""The map, the columns along the components, the manifold in 3-D, and what it explains."""

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.manifold.fitting import Fit
from outcrop.analyses.manifold.traces import Traces
from outcrop.declaration.inputs import Inputs
from outcrop.statistics.axes import axis_of
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.pixels import Layout, Picture

_MOST_COLOURS = 8
_MOST_THUMBNAILS, _THUMBNAIL_SIDE = 400, 96
_ROWS_TRACED = 600
_PICTURES_ALONG, _MOST_COMPONENTS_DRAWN = 7, 6
_THREADS, _POINTS_ON_A_THREAD = 15, 120


def figures_of(
    found: Fit, traces: Traces, inputs: Inputs, new_columns: list[Column], are_pixels: bool
) -> list[kinds.Figure]:
    table_rows, count = np.flatnonzero(inputs.used), len(found.coordinates)
    axes = tuple(axis_of(column) for column in new_columns if isinstance(column, NumberColumn))
    layout = Layout.of(inputs.table, inputs.names) if are_pixels else None
    colours = _telling_categories(inputs.table)
    shown = phrases.counted(len(table_rows), "picture" if layout else "row")
    far_rows = table_rows[found.is_far]
    chart = kinds.Map(
        "map",
        f"A map of {shown}",
        axes,
        colours,
        far_rows,
        "A ring marks a row far from the manifold." if len(far_rows) else "",
        kinds.Sliders(found.model, axes[:count], layout),
        _thumbnails(layout, inputs.table, table_rows) if layout else None,
    )
    along = _gallery(found, layout) if layout else _along(found, traces, inputs, axes, table_rows)
    in_space = _in_space(found, axes, colours, table_rows, inputs.table.n_rows)
    return [chart, along, *in_space, _dimensions(found)]


def _telling_categories(table: Table) -> Column | None:
    """Something to colour by before the user has chosen."""
    suitable = (
        column
        for column in table.columns
        if isinstance(column, CategoryColumn) and 2 <= len(column.levels) <= _MOST_COLOURS
    )
    return next(suitable, None)


def _thumbnails(layout: Layout, table: Table, table_rows: Integers) -> kinds.Thumbnails:
    rows = np.random.default_rng(0).permutation(table_rows)[:_MOST_THUMBNAILS]
    values = np.array([table[name].values[rows] for name in layout.names]).T
    return kinds.Thumbnails(rows, [layout.picture(own, _THUMBNAIL_SIDE) for own in values])


def _gallery(found: Fit, layout: Layout) -> kinds.Figure:
    model, coordinates = found.model, found.coordinates[:_MOST_COMPONENTS_DRAWN]
    steps = [np.linspace(own.min(), own.max(), _PICTURES_ALONG) for own in coordinates]

    def pictures_along(component: int) -> list[Picture]:
        places = np.tile(np.median(found.coordinates, axis=1)[:, None], _PICTURES_ALONG)
        places[component] = steps[component]
        return list(map(layout.picture, model.rows_at(places)))

    return kinds.Gallery(
        "along",
        "Pictures generated along each component",
        model.component_names[: len(steps)],
        list(map(pictures_along, range(len(steps)))),
        [[phrases.about(step, np.ptp(own)) for step in own] for own in steps],
        "Under each picture is its coordinate. The other components are at their medians.",
    )


def _along(
    found: Fit, traces: Traces, inputs: Inputs, axes: tuple[kinds.Axis, ...], table_rows: Integers
) -> kinds.Figure:
    count = min(len(found.coordinates), _MOST_COMPONENTS_DRAWN)
    rows = table_rows[found.study.sample.rows[:_ROWS_TRACED]]
    columns = [inputs.table[found.model.names[column]].take(rows) for column in traces.columns]
    caption = "The line is the model, with the other components averaged out."
    if len(rows) < found.study.n_distinct:
        caption += f" The dots are {len(rows)} of the rows."
    if len(columns) < len(found.model.names):
        caption += f" These are the {len(columns)} columns that move most."
    return kinds.Trellis(
        "along",
        "Each column along each component",
        [axis_of(NumberColumn(axis.label, axis.values[rows])) for axis in axes[:count]],
        [axis_of(column) for column in columns if isinstance(column, NumberColumn)],
        rows,
        traces.coordinates[:count],
        traces.values[:count],
        caption,
    )


def _in_space(
    found: Fit,
    axes: tuple[kinds.Axis, ...],
    colours: Column | None,
    table_rows: Integers,
    n_table_rows: int,
) -> list[kinds.Figure]:
    principal = tuple(
        axis_of(NumberColumn(f"Principal axis {number}", scores), table_rows, n_table_rows)
        for number, scores in enumerate(found.principal_scores, 1)
    )

    def thread(*coordinates: Floats) -> Floats:
        points = found.model.points_at(np.array(np.broadcast_arrays(*coordinates)))
        return np.asarray(found.model.scaling.unit * points @ found.principal_axes)

    def steps(component: int, count: int) -> Floats:
        return np.linspace(*axes[component].bulk, count)

    curve = [thread(steps(0, 5 * _POINTS_ON_A_THREAD))]
    figures = [
        kinds.Scatter3D("curve", "The first component among the rows", principal, colours, curve)
    ]
    if len(found.coordinates) > 1 and len(principal) > 2:
        mesh = [thread(steps(0, _POINTS_ON_A_THREAD), at) for at in steps(1, _THREADS)]
        mesh += [thread(at, steps(1, _POINTS_ON_A_THREAD)) for at in steps(0, 2 * _THREADS)]
        title = "The surface of the first two components"
        figures.append(kinds.Scatter3D("surface", title, principal, colours, mesh))
    return [*figures]


def _dimensions(found: Fit) -> kinds.Figure:
    counts = np.arange(len(found.explained) + 1.0)
    curves = {"Manifold": found.explained, "Ordinary PCA": found.choice.by_pca}
    return kinds.Lines(
        "dimensions",
        "How much each number of components explains",
        [kinds.Series(name, counts, 100 * np.r_[0, own]) for name, own in curves.items()],
        across="Components",
        up="% explained in held-out rows",
        span_up=(-3, 103),
        caption=f"The suggested number is {found.choice.suggested}.",
    )
