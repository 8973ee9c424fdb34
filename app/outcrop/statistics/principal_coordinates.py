"""Coordinates for objects from their distances or similarities, by classical scaling.

Gower (1966), Some distance properties of latent root and vector methods, and (1968), Adding a point
to vector diagrams. If the distances are those of points, these are the points, turned and centred.
"""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.results.selectors import Model
from outcrop.table import NumberColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.proximities import Proximities, ProximityKind, proximities_in

_NEGLIGIBLE = 1e-9  # as a share of the greatest eigenvalue
_LEAST_DISTORTION_TOLD = 0.005
_LEAST_SHOWN_UNTOLD = 0.95


@dataclass(frozen=True, eq=False)
class PrincipalCoordinates:
    """The map from an object's proximities to the fitted objects, to its coordinates."""

    kind: ProximityKind
    names: list[str]
    unit: float
    """The proximities are divided by this, so that no square overflows."""
    offsets: Floats
    """(n_objects,): the mean of each object's `_squares`, which centres them."""
    projection: Floats
    """(n_objects, n_axes)"""

    def of(self, proximities: Floats) -> Table:
        """Return a column for each axis, given (n_rows, n_objects) proximities."""
        points = (self.offsets - _squares(proximities / self.unit, self.kind)) @ self.projection
        return Table(NumberColumn(f"Axis {k}", axis.copy()) for k, axis in enumerate(points.T, 1))


@dataclass(frozen=True, eq=False)
class ObjectsModel:
    """Places objects by their proximities to the fitted ones, and applies a model of the axes."""

    coordinates: PrincipalCoordinates
    of_axes: Model

    def apply(self, table: Table) -> Table:
        """Take the matrix again, or rows that have a cell for each of the fitted objects."""
        names = self.coordinates.names
        kind = self.coordinates.kind
        values = None
        if all(name in table and table[name].kind == "number" for name in names):
            values = np.array([table[name].values for name in names], dtype=float).T
        is_whole = values is not None and np.isfinite(values).all()
        # As many new objects as old ones make a square too, but do not look like a matrix.
        matrix = proximities_in(table, None if is_whole else kind)
        if matrix and matrix.names == names:
            matrix = replace(matrix, kind=kind)
            values = completed(matrix)[0][: table.n_rows]
        if values is None or not np.isfinite(values).all():
            raise OutcropError(
                f"This result came from a table of {kind}. To place new objects, give their "
                f"{kind} to {phrases.listed(names, 5)}, in columns of those names, with no blanks."
            )
        applied = self.of_axes.apply(self.coordinates.of(values))
        return Table(own for own in applied.columns if "Axis " not in own.name)


def principal_coordinates(matrix: Proximities) -> tuple[PrincipalCoordinates, Table, list[str]]:
    """Return the map, the objects' coordinates, and notices of what had to be mended.

    An axis is kept if its eigenvalue is greater than any negative one is in size (Sibson, 1979).
    """
    values, notices = completed(matrix)
    unit = float(np.abs(values).max())
    squares = _squares(values / unit, matrix.kind)
    offsets = squares.mean(axis=0)
    products = (offsets + offsets[:, None] - offsets.mean() - squares) / 2
    eigenvalues, vectors = np.linalg.eigh(products)
    eigenvalues, vectors = eigenvalues[::-1], vectors[:, ::-1]
    n_positive = int(np.sum(eigenvalues > _NEGLIGIBLE * np.abs(eigenvalues).max()))
    if not n_positive:
        raise _all_alike(matrix)
    n_axes = min(n_positive, max(2, int(np.sum(eigenvalues > -eigenvalues[-1]))))
    vectors = vectors[:, :n_axes]
    signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(n_axes)])
    length = unit if matrix.kind == "distances" else np.sqrt(unit)
    projection = length * signs * vectors / np.sqrt(eigenvalues[:n_axes]) / 2
    if n_axes == 1:  # a line is laid along the diagonal of a plane, as a map needs two columns
        projection = np.tile(projection, 2) / np.sqrt(2)
    distortion = np.abs(eigenvalues[n_axes:]).sum() / np.abs(eigenvalues).sum()
    if distortion > _LEAST_DISTORTION_TOLD:
        notices.append(
            f"No points have exactly these {matrix.kind} (they are not Euclidean). The points "
            f"used leave out {phrases.percent(distortion)} of the variation, and shares are of "
            "the rest."
        )
    if (shown := eigenvalues[:2].sum() / eigenvalues[:n_axes].sum()) < _LEAST_SHOWN_UNTOLD:
        notices.append(
            f"The map's first two axes show {phrases.percent(shown)} of the variation, so objects "
            "that look close may differ on the others."
        )
    coordinates = PrincipalCoordinates(matrix.kind, matrix.names, unit, offsets, projection)
    return coordinates, coordinates.of(values), notices


def completed(matrix: Proximities) -> tuple[Floats, list[str]]:
    """Return a symmetric matrix with a diagonal and no holes, and notices of what was done."""
    _check(matrix)
    values = matrix.symmetric
    notices = []
    differences = np.nan_to_num(np.abs(matrix.cells - matrix.cells.T))
    if n_unequal := int(np.sum(differences > 1e-6 * np.nanmax(np.abs(values)))) // 2:
        notices.append(
            f"The two {matrix.kind} of {phrases.counted(n_unequal, 'pair')} differ, by up to "
            f"{differences.max():.3g}. Their mean was used."
        )
    diagonal = values.diagonal()
    if matrix.kind == "distances":
        if np.nan_to_num(diagonal).max() > 1e-6 * np.nanmax(values):
            notices.append("The diagonal was ignored: an object is at no distance from itself.")
        np.fill_diagonal(values, 0)
    elif not (diagonal / 2 + diagonal[:, None] / 2 >= np.nan_to_num(values, nan=-np.inf)).all():
        np.fill_diagonal(values, np.nan)
        np.fill_diagonal(values, np.nanmax(values))
        notices.append("Each object was taken to be as like itself as the most similar pair.")
    holes = np.argwhere(np.triu(np.isnan(values)))
    if len(holes):
        values = _filled(values, matrix)
        pair = " and ".join(matrix.names[place] for place in holes[0])
        notices.append(
            f"Estimated {phrases.counted(len(holes), 'blank pair')}, starting with {pair}, from "
            "how near each of the two is to the other objects."
        )
    return values, notices


def _check(matrix: Proximities) -> None:
    cells = matrix.cells
    faults = {"infinite": np.isinf(cells)}
    if matrix.kind == "distances":
        faults["negative"] = cells < -1e-6 * np.abs(cells[np.isfinite(cells)]).max(initial=0)
    for fault, is_faulty in faults.items():
        if is_faulty.any():
            pair = " and ".join(matrix.names[place] for place in np.argwhere(is_faulty)[0])
            raise OutcropError(
                f"These {matrix.kind} cannot be {fault}, but the cell for {pair} is. Correct it, "
                "leave it blank, or change “The table holds” under Advanced."
            )
    if not np.nan_to_num(cells[~np.eye(len(cells), dtype=bool)]).any():
        raise _all_alike(matrix)


def _all_alike(matrix: Proximities) -> OutcropError:
    return OutcropError(f"These {matrix.kind} do not tell any two objects apart.")


def _filled(values: Floats, matrix: Proximities) -> Floats:
    """Put each blank pair midway between the bounds that the triangle inequality gives it."""
    selves = values.diagonal() + values.diagonal()[:, None]
    are_distances = matrix.kind == "distances"
    distances = values if are_distances else np.sqrt(np.maximum(selves - 2 * values, 0))
    filled = values.copy()
    for i, j in np.argwhere(np.triu(np.isnan(values))):
        detours = distances[i] + distances[j]
        if np.isnan(detours).all():
            raise OutcropError(
                f"The cell for {matrix.names[i]} and {matrix.names[j]} is blank, and no third "
                f"object has {matrix.kind} to both. Fill it in, or remove one of them."
            )
        middle = (np.nanmin(detours) + np.nanmax(np.abs(distances[i] - distances[j]))) / 2
        filled[i, j] = filled[j, i] = middle if are_distances else (selves[i, j] - middle**2) / 2
    return filled


def _squares(proximities: Floats, kind: ProximityKind) -> Floats:
    """Return squared distances, up to a term for each row and column, which centring removes."""
    return proximities**2 if kind == "distances" else -2 * proximities
