"""Choosing a recipe and a dimension on held-out rows, then fitting all of the rows."""

from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold import validation
from outcrop.analyses.manifold.components import PCA, Recipe, find_components
from outcrop.analyses.manifold.model import ManifoldModel
from outcrop.analyses.manifold.outliers import far_distance
from outcrop.analyses.manifold.parameters import ManifoldParameters
from outcrop.analyses.manifold.sample import N_FOLDS, Study
from outcrop.analyses.manifold.scaling import Scaling
from outcrop.analyses.manifold.space import Space, principal_axes, squares
from outcrop.analyses.manifold.validation import HeldOut, Validation
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, over_rows
from outcrop.table.arrays import Floats, Mask

_DIMENSIONS_TRIED = 10


@dataclass(frozen=True, eq=False)
class Decision:
    recipe: Recipe
    held_out: HeldOut
    by_pca: Floats
    tried: dict[Recipe, Floats]
    suggested: int
    n_components: int


@dataclass(frozen=True, eq=False)
class Fit:
    """The arrays cover the rows in use."""

    model: ManifoldModel
    choice: Decision
    study: Study
    coordinates: Floats
    """(n_components, n_rows)"""
    distances: Floats
    unseen_distances: Floats
    """From a manifold fitted without the row, if it was studied. A curve bends to a lone row."""
    explained_in_sample: Floats
    principal_axes: Floats
    """(n_dimensions, up to 3)"""
    principal_scores: Floats

    @property
    def explained(self) -> Floats:
        return self.choice.held_out.explained

    @property
    def is_far(self) -> Mask:
        return self.unseen_distances > self.model.far_distance


def fit(run: Run[ManifoldParameters], numbers: list[Floats], equalises: bool) -> Fit:
    progress = run.progress
    scaling = Scaling.of(numbers, equalises, progress)
    points, unit = scaling.points(numbers, progress), scaling.unit
    study = Study(points, np.random.default_rng(run.seed))
    if study.n_distinct < N_FOLDS:
        raise OutcropError(
            f"Manifold needs at least {N_FOLDS} different rows, to check itself on some of them, "
            f"but there {'is' if study.n_distinct == 1 else 'are'} {study.n_distinct}."
        )
    choice = _choose(run.parameters, study, unit, progress)

    progress.report(0.8, "Fitting the curves")
    space = Space.of(points)
    residuals, outside = aside(lambda: space.enter(points), progress)
    axes = principal_axes(residuals[study.rows])[:, :3]
    principal_scores = aside(lambda: (unit * axes.T) @ residuals.T, progress)

    def squares_left() -> float:
        parts = over_rows(lambda a, b: squares(residuals[a:b]).sum(), len(residuals), progress)
        return float(sum(parts) + outside.sum())

    left, components = [squares_left()], []
    coordinates = np.empty((choice.n_components, len(points)))
    found = find_components(residuals, space, choice.recipe, study.sample, progress)
    for component, scores in islice(found, choice.n_components):
        components.append(component)
        aside(partial(np.multiply, unit, scores, out=coordinates[len(components) - 1]), progress)
        left.append(squares_left())
        progress.report(0.8 + 0.15 * len(components) / choice.n_components, "Fitting the curves")

    unseen = choice.held_out.squares[len(components)]
    far = unit * far_distance(unseen, len(points), np.sqrt(left[0] / len(points)))
    distances = aside(lambda: unit * np.sqrt(squares(residuals) + outside), progress)
    unseen_distances = aside(distances.copy, progress)
    unseen_distances[study.rows] = unit * np.sqrt(unseen)
    differing = study.rows[(unseen_distances[study.rows] > far) != (distances[study.rows] > far)]
    exceptions = np.transpose([column[differing] for column in numbers])
    return Fit(
        ManifoldModel(run.inputs.names, scaling, space, components, far, exceptions),
        choice,
        study,
        coordinates[: len(components)],
        distances,
        unseen_distances,
        1 - np.array(left[1:]) / left[0],
        axes,
        principal_scores,
    )


def _choose(
    parameters: ManifoldParameters, study: Study, unit: float, progress: Progress
) -> Decision:
    n_columns, asked = study.points.shape[1], parameters.n_components
    if asked and asked > n_columns:
        raise OutcropError(
            f"{phrases.counted(n_columns, 'column')} cannot give {asked} components. "
            f"Ask for at most {n_columns}."
        )
    depth = max(min(_DIMENSIONS_TRIED, n_columns, study.n_distinct - 2), asked or 0)
    recipes = validation.recipes_to_try(parameters, study.n_distinct, unit)
    folds, n_compared = Validation(study, progress), min(asked or 2, 2)
    by_pca = folds.held_out(PCA, depth, progress.part(0, 1, of=0.02)).explained
    tried = {
        recipe: folds.held_out(recipe, n_compared, progress.part(n, len(recipes), of=0.4)).explained
        for n, recipe in enumerate(recipes)
    }
    may_use_pca = parameters.regression == "auto" and None in [r.n_neighbours for r in recipes]
    recipe = validation.best_recipe(
        tried, by_pca[:n_compared], may_use_pca and not parameters.bandwidth
    )
    held_out = folds.held_out(recipe, depth, progress.part(1, 2, of=0.8))
    suggested = validation.suggested_dimension(held_out.explained, n_columns)
    # As many components as columns would only turn the table, and leave no row far from it.
    n_components = asked or min(max(suggested, 2), n_columns - 1)
    return Decision(
        recipe, held_out, by_pca, {**tried, PCA: by_pca[:n_compared]}, suggested, n_components
    )
