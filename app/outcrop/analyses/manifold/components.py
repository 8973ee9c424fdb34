"""The paper's Algorithm 2: choose a direction, score the rows along it, fit a curve, subtract."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.manifold import directions
from outcrop.analyses.manifold.curves import Curve, Regression, straight_line
from outcrop.analyses.manifold.kernel import kernel_curve
from outcrop.analyses.manifold.sample import Sample
from outcrop.analyses.manifold.space import Space, squares
from outcrop.analyses.manifold.spline import spline_curve
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, over_rows
from outcrop.table.arrays import Floats

_NOTHING_LEFT = 1e-20  # of the scatter at the start


@dataclass(frozen=True)
class Recipe:
    n_neighbours: int | None
    """For the contiguity index; None for the variance index."""
    regression: str
    ridge: float = 0
    bandwidth: float | None = None


PCA = Recipe(None, "linear")


@dataclass(frozen=True, eq=False)
class Component:
    axis: Floats
    bend: Curve
    """At right angles to the axis."""

    def at(self, scores: Floats) -> Floats:
        return self.bend.at(scores) + scores[:, None] * self.axis

    def take_from(self, residuals: Floats, progress: Progress) -> Floats:
        """Subtracts in place, and returns the scores."""
        scores = _scores_along(self.axis, residuals, progress)

        def subtract(start: int, stop: int) -> None:
            residuals[start:stop] -= self.at(scores[start:stop])

        over_rows(subtract, len(residuals), progress)
        return scores


def find_components(
    residuals: Floats, space: Space, recipe: Recipe, sample: Sample, progress: Progress
) -> Iterator[tuple[Component, Floats]]:
    """Each with its scores, until nothing is left. `residuals` shrinks in place."""
    axes = np.empty((0, residuals.shape[1]))
    negligible = _NOTHING_LEFT * squares(residuals[sample.rows]).sum()
    while len(axes) < residuals.shape[1] and squares(residuals[sample.rows]).sum() > negligible:
        steps = space.steps[:, None] * (np.eye(len(space.steps)) - axes.T @ axes)
        axis = _direction(residuals, recipe, sample, steps, progress)
        axis = axis - (axes @ axis) @ axes  # only rounding error is removed
        loadings = space.along_columns(axis)
        axis *= np.sign(loadings[np.abs(loadings).argmax()]) / np.linalg.norm(axis)
        scores = _scores_along(axis, residuals, progress)
        progress.check()
        if scores.min() == scores.max():
            return
        bend = _curve(Regression(residuals, axis, scores, sample, progress), recipe)
        component, axes = Component(axis, bend), np.vstack([axes, axis])
        yield component, component.take_from(residuals, progress)


def _direction(
    residuals: Floats, recipe: Recipe, sample: Sample, steps: Floats, progress: Progress
) -> Floats:
    some = residuals[sample.rows[: directions.MOST_ROWS_FOR_CONTIGUITY]]
    if recipe.n_neighbours is None or not some.any():
        return aside(lambda: directions.by_variance(residuals), progress)
    return directions.by_contiguity(some, recipe.n_neighbours, recipe.ridge, steps, progress)


def _curve(regression: Regression, recipe: Recipe) -> Curve:
    if recipe.regression == "linear":
        return straight_line(regression)
    if recipe.regression == "spline":
        return spline_curve(regression)
    return kernel_curve(regression, recipe.bandwidth)


def _scores_along(axis: Floats, rows: Floats, progress: Progress) -> Floats:
    scores = np.empty(len(rows))

    def project(start: int, stop: int) -> None:
        np.einsum("ik,k->i", rows[start:stop], axis, out=scores[start:stop])

    over_rows(project, len(rows), progress)
    return scores
