"""The manifold among the rows, and the residuals after each step, as in the paper's Figure 2."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold.components import Component
from outcrop.analyses.manifold.fitting import MOST_AXES_IN_VIEW, MOST_COMPONENTS_DRAWN, ManifoldFit
from outcrop.declaration.inputs import Inputs
from outcrop.figures import Axis, Figure, Scatter3D, Span
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.statistics.axes import axis_of, on_scale
from outcrop.statistics.measured_inputs import measures_of
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Floats
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_title

_MESH_LINES = 15
_POINTS_ON_A_MESH_LINE = 120
_NOTHING_LEFT = 1e-12  # of the scatter


def figures_in_3d(
    fitted: ManifoldFit,
    inputs: Inputs,
    components: tuple[Axis, ...],
    colours: Column | None,
    progress: Progress,
) -> list[Figure]:
    """Draw the curve, the surface and the residuals, given the axes of the components."""
    space = _ViewSpace(fitted, inputs)

    def mesh_line(*coordinates: Floats) -> Floats:
        return space.place(np.array(np.broadcast_arrays(*coordinates)))

    def steps(component: int, count: int) -> Floats:
        return np.linspace(*components[component].bulk, count)

    curve = Scatter3D(
        key="curve",
        title="The first component among the rows",
        axes=space.axes,
        colours=colours,
        polylines=[mesh_line(steps(0, 5 * _POINTS_ON_A_MESH_LINE))],
    )
    if space.is_of_columns:
        curve = replace(curve, caption="Each column has its own scale.", has_own_scales=True)
    figures: list[Figure] = [curve]
    if len(components) > 1 and len(space.axes) > 2:
        mesh = [mesh_line(steps(0, _POINTS_ON_A_MESH_LINE), at) for at in steps(1, _MESH_LINES)]
        mesh += [
            mesh_line(at, steps(1, _POINTS_ON_A_MESH_LINE)) for at in steps(0, 2 * _MESH_LINES)
        ]
        title = "The surface of the first two components"
        figures.append(replace(curve, key="surface", title=title, polylines=mesh))
    left = fitted.view.places
    for step, component in enumerate(fitted.model.components[:MOST_COMPONENTS_DRAWN], 1):
        left = _less_component(left, component, fitted.coordinates[step - 1], fitted, progress)
        if 1 - fitted.explained_in_sample[step - 1] > _NOTHING_LEFT:
            residuals = replace(
                curve,
                key=f"residuals-{step}",
                title=f"What is left of the rows after {phrases.counted(step, 'component')}",
                axes=space.axes_of_residuals(left),
                polylines=[],
                caption=space.caption_of_residuals(step),
            )
            figures.append(residuals)
    return figures


def _less_component(
    places: Floats,
    component: Component,
    coordinates: Floats,
    fitted: ManifoldFit,
    progress: Progress,
) -> Floats:
    """Return (n_axes, n_rows) places in the view, less a component at the rows' coordinates.

    Keeping the fit's own residuals after each step would add to its peak of memory.
    """
    projection = fitted.view.axes * fitted.view.lengths
    bend = replace(component.bend, points=component.bend.points @ projection)
    in_view = Component(component.axis @ projection, bend)
    left = np.empty_like(places)

    def subtract(start: int, stop: int) -> None:
        scores = coordinates[start:stop] / fitted.model.scaling.unit
        left[:, start:stop] = places[:, start:stop] - in_view.at(scores).T

    over_rows(subtract, len(coordinates), progress)
    return left


class _ViewSpace:
    """The axes of a fit's view, with their labels and the rows of the whole table."""

    def __init__(self, fitted: ManifoldFit, inputs: Inputs) -> None:
        self._fitted = fitted
        self._inputs = inputs
        self._table_rows = np.flatnonzero(inputs.used)
        self.is_of_columns = len(inputs.columns) <= MOST_AXES_IN_VIEW
        if self.is_of_columns:
            self._labels = [f"Residual of {brief_title(column)}" for column in inputs.columns]
            self.axes = tuple(map(self._axis_of_column, inputs.columns))
        else:
            places = fitted.view.places
            self._labels = [f"Principal axis {number + 1}" for number in range(len(places))]
            self.axes = self._axes_of(places)

    def place(self, coordinates: Floats) -> Floats:
        """Return the (n, n_axes) places of the manifold at (n_components, n) coordinates."""
        model = self._fitted.model
        if self.is_of_columns:
            return model.rows_at(coordinates)
        view = self._fitted.view
        return np.asarray(view.lengths * (model.points_at(coordinates) @ view.axes))

    def axes_of_residuals(self, residuals: Floats) -> tuple[Axis, ...]:
        """Return axes at least as long as those of the rows, so that the shrinking shows."""

        def widened(span: Span, of_rows: Span) -> Span:
            reach = of_rows[1] / 2 - of_rows[0] / 2
            return min(span[0], -reach), max(span[1], reach)

        return tuple(
            replace(own, extent=widened(own.extent, rows.bulk), bulk=widened(own.extent, rows.bulk))
            for own, rows in zip(self._axes_of(residuals), self.axes, strict=True)
        )

    def caption_of_residuals(self, step: int) -> str:
        """Say how much is left after a step, and how much of that these axes can show."""
        fitted = self._fitted
        left = phrases.percent(1 - fitted.explained_in_sample[step - 1])
        sentences = [
            "Each dot is a row less its place on the manifold.",
            f"That leaves {left} of the fitted rows' variation.",
        ]
        if not self.is_of_columns:
            sentences.append("Only the part along these axes of ordinary PCA shows.")
        return " ".join(sentences)

    def _axes_of(self, places: Floats) -> tuple[Axis, ...]:
        return tuple(map(self._axis, self._labels, places))

    def _axis_of_column(self, column: Column) -> Axis:
        axis = self._axis(column.name, measures_of(column)[self._inputs.used])
        return on_scale(axis, Measurement.of(column))

    def _axis(self, label: str, values: Floats) -> Axis:
        return axis_of(NumberColumn(label, values), self._table_rows, self._inputs.table.n_rows)
