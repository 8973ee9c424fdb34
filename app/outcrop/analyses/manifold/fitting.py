"""Choosing a method and a dimension on held-out rows, then fitting all of the rows."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold import units, validation
from outcrop.analyses.manifold.components import PCA, Component, Method, find_components
from outcrop.analyses.manifold.model import ManifoldModel
from outcrop.analyses.manifold.outliers import are_outliers, far_distance
from outcrop.analyses.manifold.parameters import ManifoldParameters
from outcrop.analyses.manifold.sample import N_FOLDS, ValidationRows
from outcrop.analyses.manifold.scaling import Scaling
from outcrop.analyses.manifold.subspace import Subspace, principal_axes, squared_norms
from outcrop.analyses.manifold.units import ScalingComparison
from outcrop.analyses.manifold.validation import CrossValidation, HeldOutErrors
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, over_rows
from outcrop.sampling import Sampling
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.measurement import Measurement
from outcrop.table.metadata import NO_META

MOST_COMPONENTS_DRAWN = 6
MOST_AXES_IN_VIEW = 3


@dataclass(frozen=True, eq=False)
class ModelChoice:
    """The method and the number of components that five-fold cross-validation chose."""

    method: Method
    held_out: HeldOutErrors
    by_pca: Floats
    """PCA's held-out information ratios, from one component on."""
    tried: dict[Method, Floats]
    """Each method's held-out information ratios, for the first one or two components."""
    suggested: int
    n_components: int


@dataclass(frozen=True, eq=False)
class _ScaledRows:
    """The rows under one scaling, with the method that suits them."""

    scaling: Scaling
    points: Floats
    """(n_rows, n_columns)"""
    validation_rows: ValidationRows
    choice: ModelChoice


@dataclass(frozen=True, eq=False)
class View:
    """The axes in which the rows are drawn: up to three columns, or else the principal axes."""

    axes: Floats
    """(n_dimensions, n_axes)"""
    lengths: Floats
    """(n_axes,): what a length of 1 among the points is drawn as."""
    places: Floats
    """(n_axes, n_rows): the centred rows, in those lengths."""

    @classmethod
    def of(cls, centred: Floats, scaling: Scaling, sample: Integers) -> "View":
        """Place (n_rows, n_dimensions) points. Any principal axes are those of the `sample`."""
        n_columns = len(scaling.scales)
        if n_columns <= MOST_AXES_IN_VIEW:
            axes = np.eye(n_columns)
            lengths = scaling.scales
        else:
            axes = principal_axes(centred[sample])[:, :MOST_AXES_IN_VIEW]
            lengths = np.full(axes.shape[1], scaling.unit)
        places = axes.T @ centred.T
        places *= lengths[:, None]
        return cls(axes, lengths, places)


@dataclass(frozen=True, eq=False)
class _Extraction:
    """The components of all the rows."""

    components: list[Component]
    coordinates: Floats
    """(n_components, n_rows)"""
    sums_of_squares: Floats
    """Of the residuals, (n_components + 1,), starting with no component at all."""


@dataclass(frozen=True, eq=False)
class ManifoldFit:
    """The fitted model, and what it makes of the rows in use."""

    model: ManifoldModel
    sampling: Sampling
    choice: ModelChoice
    validation_rows: ValidationRows
    coordinates: Floats
    """(n_components, n_rows)"""
    distances: Floats
    """(n_rows,): each row's distance from the manifold."""
    held_out_distances: Floats
    """(n_rows,): the same, but from a manifold fitted without the row, if it was a validation row.

    A curve bends towards a lone row, which hides how far out the row is.
    """
    is_far: Mask
    """(n_rows,): whether each row is an outlier, by its held-out distance."""
    explained_in_sample: Floats
    scalings: ScalingComparison | None
    """How the columns fared in their own units, if those were tried."""
    view: View

    @property
    def has_chosen_own_units(self) -> bool:
        """Whether held-out error chose not to standardise."""
        return self.scalings is not None and self.scalings.favours_own_units

    @property
    def explained(self) -> Floats:
        """The held-out information ratios, from one component on."""
        return self.choice.held_out.explained


def fit(run: Run[ManifoldParameters], numbers: list[Floats], standardises: bool) -> ManifoldFit:
    """Choose a method by cross-validation, and fit the auto-associative model to all the rows.

    `numbers` has a complete (n_rows,) array for each column.
    """
    progress = run.progress
    sampling = replace(run.inputs.sampling_in_use(), weights=None)  # the fit is not weighted
    scaled = _scaled(run, numbers, sampling, standardises, progress)
    scalings = None
    if standardises and run.parameters.scaling == "auto":
        scaled, scalings = _better_scaled(run, numbers, sampling, scaled)
    unit = scaled.scaling.unit
    choice = scaled.choice
    validated = scaled.validation_rows.rows
    n_rows = len(scaled.points)

    progress.report(0.8, "Fitting the curves")
    space = Subspace.of(scaled.points, choice.n_components)
    residuals, outside = aside(lambda: space.project(scaled.points), progress)
    view = aside(lambda: View.of(residuals, scaled.scaling, validated), progress)
    extraction = _extract(scaled, space, residuals, float(outside.sum()), progress)
    coordinates = extraction.coordinates
    total = extraction.sums_of_squares[0]

    held_out_squares = choice.held_out.squares[len(coordinates)]
    far = unit * far_distance(held_out_squares, n_rows, np.sqrt(total / n_rows))
    distances = aside(lambda: unit * np.sqrt(squared_norms(residuals) + outside), progress)
    held_out_distances = aside(distances.copy, progress)
    held_out_distances[validated] = unit * np.sqrt(held_out_squares)
    is_far = aside(
        lambda: are_outliers(
            held_out_distances / unit, far / unit, coordinates, residuals, validated
        ),
        progress,
    )
    differing = np.flatnonzero(is_far != (distances > far))
    model = ManifoldModel(
        names=run.inputs.names,
        scaling=scaled.scaling,
        space=space,
        components=extraction.components,
        far_distance=far,
        exceptions=np.transpose([column[differing] for column in numbers]),
        measurements={
            column.name: Measurement.of(column)
            for column in run.inputs.columns
            if column.meta is not NO_META
        },
    )
    return ManifoldFit(
        model=model,
        sampling=sampling,
        choice=choice,
        validation_rows=scaled.validation_rows,
        coordinates=coordinates,
        distances=distances,
        held_out_distances=held_out_distances,
        is_far=is_far,
        explained_in_sample=1 - extraction.sums_of_squares[1:] / total,
        scalings=scalings,
        view=view,
    )


def _extract(
    scaled: _ScaledRows, space: Subspace, residuals: Floats, outside: float, progress: Progress
) -> _Extraction:
    """Fit the chosen components, and subtract them from `residuals` in place.

    `outside` is the sum of squares that lies beyond the subspace.
    """
    choice = scaled.choice

    def sum_of_squares() -> float:
        parts = over_rows(
            lambda start, stop: squared_norms(residuals[start:stop]).sum(), len(residuals), progress
        )
        return float(sum(parts) + outside)

    sums_of_squares = [sum_of_squares()]
    components = []
    coordinates = np.empty((choice.n_components, len(residuals)))
    sample = scaled.validation_rows.sample
    found = find_components(residuals, space, choice.method, sample, progress)
    for number, (component, scores) in enumerate(islice(found, choice.n_components)):
        components.append(component)
        aside(partial(np.multiply, scaled.scaling.unit, scores, out=coordinates[number]), progress)
        sums_of_squares.append(sum_of_squares())
        progress.report(0.8 + 0.15 * len(components) / choice.n_components, "Fitting the curves")
    return _Extraction(components, coordinates[: len(components)], np.array(sums_of_squares))


def _scaled(
    run: Run[ManifoldParameters],
    numbers: list[Floats],
    sampling: Sampling,
    standardises: bool,
    progress: Progress,
) -> _ScaledRows:
    scaling = Scaling.of(numbers, standardises, progress)
    points = scaling.points(numbers, progress)
    validation_rows = ValidationRows(points, sampling, np.random.default_rng(run.seed))
    n_distinct = validation_rows.n_distinct
    if n_distinct < N_FOLDS:
        raise OutcropError(
            f"Manifold needs at least {N_FOLDS} different rows, to check itself on some of them, "
            f"but there {'is' if n_distinct == 1 else 'are'} {n_distinct}."
        )
    choice = _choose(run.parameters, validation_rows, scaling.unit, progress)
    return _ScaledRows(scaling, points, validation_rows, choice)


def _better_scaled(
    run: Run[ManifoldParameters], numbers: list[Floats], sampling: Sampling, standard: _ScaledRows
) -> tuple[_ScaledRows, ScalingComparison | None]:
    """Try the columns in their own units too, on the same folds, and return the better rows."""
    deviations = standard.scaling.scales
    n_distinct = standard.validation_rows.n_distinct
    if not units.are_worth_trying(run.inputs.columns, deviations, n_distinct):
        return standard, None
    progress = run.progress.unwatched()
    widest = float(deviations.max())
    cross_validation = CrossValidation(standard.validation_rows, 2, progress, deviations / widest)

    def compared(methods: list[Method], n_components: int) -> ScalingComparison:
        tried = cross_validation.held_out(methods, n_components, progress)
        return ScalingComparison(
            standardised=standard.choice.held_out.explained[:n_components],
            in_own_units=max((errors.explained for errors in tried), key=np.sum),
            by_pca=float(standard.choice.by_pca[0]),
        )

    # One component by each index settles most tables, at a small part of the cost.
    comparison = compared(validation.methods_to_try(run.parameters, n_distinct, widest)[:2], 1)
    if not comparison.favours_own_units:
        return standard, comparison
    unscaled = _scaled(run, numbers, sampling, False, progress)
    comparison = compared([unscaled.choice.method], min(standard.choice.n_components, 2))
    return unscaled if comparison.favours_own_units else standard, comparison


def _choose(
    parameters: ManifoldParameters, validation_rows: ValidationRows, unit: float, progress: Progress
) -> ModelChoice:
    n_columns = validation_rows.points.shape[1]
    asked = parameters.n_components
    if asked and asked > n_columns:
        raise OutcropError(
            f"{phrases.counted(n_columns, 'column')} cannot give {asked} components. "
            f"Ask for at most {n_columns}."
        )
    most_components = max(
        min(parameters.n_checked, n_columns, validation_rows.n_distinct - 2), asked or 0
    )
    methods = validation.methods_to_try(parameters, validation_rows.n_distinct, unit)
    cross_validation = CrossValidation(validation_rows, most_components, progress)
    n_compared = min(asked or 2, 2)
    [straight] = cross_validation.held_out([PCA], most_components, progress.between(0, 0.02))
    by_pca = straight.explained
    compared = cross_validation.held_out(methods, n_compared, progress.between(0.02, 0.4))
    tried = {method: errors.explained for method, errors in zip(methods, compared, strict=True)}
    tries_variance = any(method.n_neighbours is None for method in methods)
    may_use_pca = parameters.regression == "auto" and tries_variance and not parameters.bandwidth
    method = validation.best_method(tried, by_pca[:n_compared], may_use_pca)
    [held_out] = cross_validation.held_out([method], most_components, progress.between(0.4, 0.8))
    suggested = validation.suggested_dimension(held_out.explained, n_columns)
    # As many components as columns would only turn the table, and leave no row far from it.
    n_components = asked or min(max(suggested, 2), n_columns - 1)
    return ModelChoice(
        method=method,
        held_out=held_out,
        by_pca=by_pca,
        tried={**tried, PCA: by_pca[:n_compared]},
        suggested=suggested,
        n_components=n_components,
    )
