"""The manifold among the rows, and the residuals after each step, as in the paper's Figure 2."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold.fitting import ManifoldFit
from outcrop.declaration.inputs import Inputs
from outcrop.figures import Axis, Figure, Scatter3D, Span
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
    fitted: ManifoldFit, inputs: Inputs, components: tuple[Axis, ...], colours: Column | None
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
    for step in range(1, len(fitted.residuals_in_view)):
        if 1 - fitted.explained_in_sample[step - 1] > _NOTHING_LEFT:
            residuals = replace(
                curve,
                key=f"residuals-{step}",
                title=f"What is left of the rows after {phrases.counted(step, 'component')}",
                axes=space.axes_of_residuals(step),
                polylines=[],
                caption=space.caption_of_residuals(step),
            )
            figures.append(residuals)
    return figures


class _ViewSpace:
    """The axes that are drawn: up to three columns themselves, or else the principal axes."""

    def __init__(self, fitted: ManifoldFit, inputs: Inputs) -> None:
        self._fitted = fitted
        self._inputs = inputs
        scaling = fitted.model.scaling
        n_axes = fitted.view_axes.shape[1]
        self.is_of_columns = len(inputs.columns) <= 3
        if self.is_of_columns:
            self._lengths = scaling.scales
            self._labels = [f"Residual of {brief_title(column)}" for column in inputs.columns]
            self.axes = tuple(map(self._axis_of_column, inputs.columns))
        else:
            self._lengths = np.full(n_axes, scaling.unit)
            self._labels = [f"Principal axis {number + 1}" for number in range(n_axes)]
            self.axes = self._axes_after(0)

    def place(self, coordinates: Floats) -> Floats:
        """Return the (n, n_axes) places of the manifold at (n_components, n) coordinates."""
        model = self._fitted.model
        if self.is_of_columns:
            return model.rows_at(coordinates)
        return np.asarray(self._lengths * (model.points_at(coordinates) @ self._fitted.view_axes))

    def axes_of_residuals(self, step: int) -> tuple[Axis, ...]:
        """Return axes at least as long as those of the rows, so that the shrinking shows."""

        def widened(span: Span, of_rows: Span) -> Span:
            reach = of_rows[1] / 2 - of_rows[0] / 2
            return min(span[0], -reach), max(span[1], reach)

        return tuple(
            replace(own, extent=widened(own.extent, rows.bulk), bulk=widened(own.extent, rows.bulk))
            for own, rows in zip(self._axes_after(step), self.axes, strict=True)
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

    def _axes_after(self, step: int) -> tuple[Axis, ...]:
        residuals = self._fitted.residuals_in_view[step]
        return tuple(
            self._axis(label, length * values)
            for label, length, values in zip(self._labels, self._lengths, residuals, strict=True)
        )

    def _axis_of_column(self, column: Column) -> Axis:
        axis = self._axis(column.name, measures_of(column)[self._inputs.used])
        return on_scale(axis, Measurement.of(column))

    def _axis(self, label: str, values: Floats) -> Axis:
        table_rows = np.flatnonzero(self._inputs.used)
        return axis_of(NumberColumn(label, values), table_rows, self._inputs.table.n_rows)
