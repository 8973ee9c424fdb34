"""A map of objects, from a table of their distances or similarities."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.manifold.parameters import ManifoldParameters
from outcrop.declaration.analysis import Run
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.statistics import objects
from outcrop.statistics.principal_coordinates import ObjectsModel, principal_coordinates
from outcrop.table import Column, Table
from outcrop.table.proximities import Proximities

_MOST_AT_AN_END = 3
_MOST_LEFT_BY_CURVES = 0.5  # of what a plane leaves; any more, and the plainer picture is kept
_FLAT_METHOD = "The map shows the objects' principal coordinates (Gower, 1966)."
_METHOD = (
    "The map shows the objects' principal coordinates (Gower, 1966), to which the components "
    "were fitted as an auto-associative model."
)
_SETTINGS_OF_CURVES = ("index", "regression", "ridge")


def map_objects(
    run: Run[ManifoldParameters],
    matrix: Proximities,
    map_rows: Callable[[Run[ManifoldParameters]], Result],
) -> Result:
    """Map the objects by their principal coordinates, which keep their own units.

    The findings are the map's two axes, unless curves do much better or settings ask for them.
    """
    coordinates, axes, notices = principal_coordinates(matrix)
    parameters = replace(run.parameters, scaling="none")
    is_default = parameters == ManifoldParameters(
        scaling="none", table_holds=parameters.table_holds
    )
    # One curve through a plane would show less than the plane itself.
    is_flat = is_default and len(axes.columns) == 2
    if not is_flat:
        result = map_rows(objects.run_on_axes(run, matrix, axes, parameters))
        is_flat = is_default and not _do_curves_help(result)
    if is_flat:
        parameters = replace(parameters, n_components=2, index="variance", regression="linear")
        result = map_rows(objects.run_on_axes(run, matrix, axes, parameters))

    places = _components(result)
    charts = _figures(result, matrix, axes, run.inputs.table.n_rows, is_flat)

    def in_names(number: int, finding: Finding) -> Finding:
        if finding.kind != "component":
            return _of_far_objects(finding, matrix)
        along = places[number]
        finding = replace(finding, figure=charts[0])
        if not is_flat:
            claim = objects.of_objects(finding.statement.partition(". ")[0])
            return _with_ends(finding, along, claim, matrix)
        along = along.renamed(axes.names[number])
        effect = objects.share_of_variation(_share_along([along], axes))
        return _with_ends(
            replace(finding, effect=effect), along, f"{along.name} shows {effect}", matrix
        )

    shown = objects.share_of_variation(_share_along(axes.columns[:2], axes))
    summary = f"The map's two axes show {shown}."
    if not is_flat:
        summary = f"{objects.of_objects(result.summary)} With no curves, the map shows {shown}."
    of_columns = [*result.references.in_tables, "Far rows"]
    tables = {name: table for name, table in result.tables.items() if name not in of_columns}
    result = replace(
        result,
        summary=summary,
        findings=[in_names(number, own) for number, own in enumerate(result.findings)],
        tables={
            "Objects": objects.table_of_objects(matrix, result.new_columns, axes),
            **({} if is_flat else tables),
        },
        figures=charts,
        notices=[*notices, *map(objects.of_objects, result.notices)],
        model=ObjectsModel(coordinates, result.model),
        references=replace(result.references, in_tables={}),
    )
    unused = ["scaling", *(_SETTINGS_OF_CURVES if is_flat else ())]
    return objects.as_result_of(run, matrix, result, _FLAT_METHOD if is_flat else _METHOD, unused)


def _figures(
    result: Result, matrix: Proximities, axes: Table, n_rows: int, is_flat: bool
) -> list[kinds.Figure]:
    """Return the flat map and, if there are curves, the unfolded one before it."""
    dots = kinds.ColouredRows(None)
    flat = objects.map_of_objects(matrix, axes.columns, n_rows, dots)
    if is_flat:
        return [flat]
    dimensions = [figure for figure in result.figures if figure.key == "dimensions"]
    places = _components(result)
    if len(places) < 2:
        return [flat, *dimensions]
    unfolded = objects.map_of_objects(matrix, places, n_rows, dots)
    title = "The objects by their components, with any curve unfolded"
    return [replace(unfolded, key="components", title=title), flat, *dimensions]


def _with_ends(finding: Finding, along: Column, claim: str, matrix: Proximities) -> Finding:
    """Reword a component's finding by the objects at its two ends."""
    order = [matrix.names[row] for row in np.argsort(along.values, kind="stable")]
    count = min(_MOST_AT_AN_END, len(order) // 3)
    low = phrases.listed(order[:count])
    high = phrases.listed(order[::-1][:count])
    return replace(
        finding,
        headline=f"{along.name}: from {order[0]} to {order[-1]}",
        statement=f"{claim}. It has {low} at its low end, and {high} at its high end.",
    )


def _components(result: Result) -> list[Column]:
    return [column for column in result.new_columns if column.name.startswith("Component ")]


def _do_curves_help(result: Result) -> bool:
    """Say whether two curved components leave much less of held-out objects than a plane does."""
    information = result.tables["Information"]
    by_curves = information["Held-out information ratio"].values[1]
    by_plane = information["Held-out ratio of PCA"].values[1]
    return bool(1 - by_curves < _MOST_LEFT_BY_CURVES * (1 - by_plane))


def _share_along(directions: Sequence[Column], axes: Table) -> float:
    """Return the share of the objects' variation that lies along some orthogonal directions."""
    size = np.abs(axes.columns[0].values).max()  # so that no square overflows
    total = sum(np.var(own.values / size) for own in axes.columns)
    return min(float(sum(np.var(own.values / size) for own in directions) / total), 1)


def _of_far_objects(finding: Finding, matrix: Proximities) -> Finding:
    names = [matrix.names[row] for row in finding.rows]
    headline = objects.of_objects(finding.headline)
    if len(names) == 1:
        headline = f"{names[0]} does not follow the pattern of the rest"
    statement = f"The map does not show well where these lie: {phrases.listed(names)}."
    return replace(finding, headline=headline, statement=statement, effect=None, drill_down=None)
