"""A map of objects, from a table of their distances or similarities."""

from collections.abc import Callable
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
from outcrop.table.proximities import Proximities

_MOST_AT_AN_END = 3
_METHOD = (
    "The map shows the objects' principal coordinates (Gower, 1966), to which the components "
    "were fitted as an auto-associative model."
)


def map_objects(
    run: Run[ManifoldParameters],
    matrix: Proximities,
    map_rows: Callable[[Run[ManifoldParameters]], Result],
) -> Result:
    """Fit the manifold to the objects' principal coordinates, which keep their own units."""
    coordinates, axes, notices = principal_coordinates(matrix)
    parameters = replace(run.parameters, scaling="none")
    is_flat = len(axes.columns) == 2 and parameters == ManifoldParameters(
        scaling="none", table_holds=parameters.table_holds
    )
    if is_flat:  # one curve through a plane would show less than the plane itself
        parameters = replace(parameters, n_components=2, index="variance", regression="linear")
    result = map_rows(objects.run_on_axes(run, matrix, axes, parameters))
    places = [column for column in result.new_columns if column.name.startswith("Component ")]
    n_rows = run.inputs.table.n_rows
    dots = kinds.ColouredRows(None)
    charts = [objects.map_of_objects(matrix, axes.columns, n_rows, dots)]
    if len(places) > 1 and not is_flat:
        unfolded = objects.map_of_objects(matrix, places, n_rows, dots)
        title = "The objects by their components, with any curve unfolded"
        charts.append(replace(unfolded, key="components", title=title))

    def in_names(number: int, finding: Finding) -> Finding:
        if finding.kind != "component":
            names = phrases.listed([matrix.names[row] for row in finding.rows])
            statement = f"The map does not show well where these lie: {names}."
            return replace(
                finding, headline=objects.of_objects(finding.headline), statement=statement
            )
        order = [matrix.names[row] for row in np.argsort(places[number].values, kind="stable")]
        count = min(_MOST_AT_AN_END, len(order) // 3)
        claim = objects.of_objects(finding.statement.partition(". ")[0])
        low, high = phrases.listed(order[:count]), phrases.listed(order[::-1][:count])
        return replace(
            finding,
            headline=f"{places[number].name}: from {order[0]} to {order[-1]}",
            statement=f"{claim}. It has {low} at its low end, and {high} at its high end.",
            figure=charts[-1],
        )

    of_columns = [*result.references.in_tables, "Far rows"]
    tables = {name: table for name, table in result.tables.items() if name not in of_columns}
    result = replace(
        result,
        summary="Two components make a flat map of them."
        if is_flat
        else objects.of_objects(result.summary),
        findings=[in_names(number, own) for number, own in enumerate(result.findings)],
        tables={"Objects": objects.table_of_objects(matrix, result.new_columns, axes), **tables},
        figures=[*charts, *(figure for figure in result.figures if figure.key == "dimensions")],
        notices=[*notices, *map(objects.of_objects, result.notices)],
        model=ObjectsModel(coordinates, result.model),
        references=replace(result.references, in_tables={}),
    )
    return objects.as_result_of(run, matrix, result, _METHOD)
