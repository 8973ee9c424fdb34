"""The paper's Algorithm 2: choose a direction, score the rows along it, fit a curve, subtract."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from core_cy.regression import subtract_component
from outcrop.analyses.manifold import directions
from outcrop.analyses.manifold.curves import GridCurve, Regression, straight_line
from outcrop.analyses.manifold.kernel import kernel_curve
from outcrop.analyses.manifold.sample import DistinctRows
from outcrop.analyses.manifold.spline import spline_curve
from outcrop.analyses.manifold.subspace import Subspace, principal_axes, squared_norms
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, over_rows
from outcrop.table.arrays import Floats

_NEGLIGIBLE_SHARE = 1e-20  # of the scatter at the start
_ROWS_TRIED_FIRST = 32


@dataclass(frozen=True)
class Method:
    """A projection index and a smoother, with their settings."""

    n_neighbours: int | None
    """The number of neighbours for the contiguity index, or None for the variance index."""
    regression: str
    ridge: float = 0
    bandwidth: float | None = None


PCA = Method(None, "linear")


@dataclass(frozen=True, eq=False)
class Component:
    """One curved component, s(t) = t a + g(t), where a is the axis and g is the bend."""

    axis: Floats
    """(n_dimensions,), of unit length."""
    bend: GridCurve
    """The regression of the residuals on the scores, at right angles to the axis."""

    def at(self, scores: Floats) -> Floats:
        """Return the (n, n_dimensions) points of the curve at (n,) scores."""
        return self.bend.at(scores) + scores[:, None] * self.axis

    def deflate(self, residuals: Floats, progress: Progress) -> Floats:
        """Subtract it from (n_rows, n_dimensions) residuals in place, and return the scores."""
        scores = _scores_along(self.axis, residuals, progress)
        self.subtract(scores, residuals, progress)
        return scores

    def subtract(self, scores: Floats, residuals: Floats, progress: Progress) -> None:
        """Subtract its points at (n_rows,) scores from the residuals, in place."""
        bend = self.bend

        def subtract(start: int, stop: int) -> None:
            rows = slice(start, stop)
            subtract_component(
                scores[rows], self.axis, bend.points, bend.low, bend.high, residuals[rows]
            )

        over_rows(subtract, len(residuals), progress)


def principal_components(residuals: Floats) -> list[Component]:
    """Return what `find_components` finds by the method `PCA`, up to sign, in one decomposition."""
    no_bend = GridCurve(0, 1, np.zeros((2, residuals.shape[1])))
    return [Component(axis, no_bend) for axis in principal_axes(residuals).T.copy()]


def find_components(
    residuals: Floats,
    space: Subspace,
    method: Method,
    sample: DistinctRows,
    progress: Progress,
    *,
    known: Sequence[Component] = (),
    is_draft: bool = False,
) -> Iterator[tuple[Component, Floats]]:
    """Yield each component with its (n_rows,) scores, until no variation is left.

    `residuals` is (n_rows, n_dimensions) and centred. It is deflated in place. The first components
    may be `known` from an earlier call with the same arguments. A draft is for cross-validation.
    """
    axes = np.empty((0, residuals.shape[1]))
    negligible = _NEGLIGIBLE_SHARE * squared_norms(residuals[sample.rows]).sum()
    for component in known:
        axes = np.vstack([axes, component.axis])
        yield component, component.deflate(residuals, progress)
    while len(axes) < residuals.shape[1] and _scatter_exceeds(negligible, residuals, sample):
        steps = space.steps[:, None] * (np.eye(len(space.steps)) - axes.T @ axes)
        axis = _direction(residuals, method, sample, steps, progress)
        axis = axis - (axes @ axis) @ axes  # only rounding error is removed
        loadings = space.to_columns(axis)
        axis *= np.sign(loadings[np.abs(loadings).argmax()]) / np.linalg.norm(axis)
        scores = _scores_along(axis, residuals, progress)
        progress.check()
        if scores.min() == scores.max():
            return
        bend = _curve(Regression(residuals, axis, scores, sample, progress, is_draft), method)
        component = Component(axis, bend)
        axes = np.vstack([axes, axis])
        component.subtract(scores, residuals, progress)
        yield component, scores


def _scatter_exceeds(least: float, residuals: Floats, sample: DistinctRows) -> bool:
    """Say whether the sample has more than this sum of squares, which a few rows mostly show."""
    parts = sample.rows[:_ROWS_TRIED_FIRST], sample.rows
    return any(squared_norms(residuals[rows]).sum() > least for rows in parts)


def _direction(
    residuals: Floats, method: Method, sample: DistinctRows, steps: Floats, progress: Progress
) -> Floats:
    if method.n_neighbours is not None:
        sampled = residuals[sample.rows[: directions.MOST_ROWS_FOR_CONTIGUITY]]
        if sampled.any():
            return directions.by_contiguity(sampled, method.n_neighbours, method.ridge, steps)
    return aside(lambda: directions.by_variance(residuals), progress)


def _curve(regression: Regression, method: Method) -> GridCurve:
    if method.regression == "linear":
        return straight_line(regression)
    if method.regression == "spline":
        return spline_curve(regression)
    return kernel_curve(regression, method.bandwidth)


def _scores_along(axis: Floats, rows: Floats, progress: Progress) -> Floats:
    scores = np.empty(len(rows))

    def project(start: int, stop: int) -> None:
        np.einsum("ik,k->i", rows[start:stop], axis, out=scores[start:stop])

    over_rows(project, len(rows), progress)
    return scores
