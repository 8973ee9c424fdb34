"""Clusters of objects, from a table of their distances or similarities."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.clusters.additive import AdditiveClusters, additive_clusters
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.analyses.clusters.sentences import GO_BY_THE_GAPS
from outcrop.analyses.clusters.tables import NUMBERING_COLUMNS
from outcrop.declaration.analysis import Run
from outcrop.declaration.under_design import withheld
from outcrop.errors import OutcropError
from outcrop.results.effect import Effect
from outcrop.results.finding import Finding
from outcrop.results.labels import labels_of, membership_columns
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.results.tables import table_of_records
from outcrop.statistics import objects
from outcrop.statistics.principal_coordinates import ObjectsModel, completed, principal_coordinates
from outcrop.table import Table
from outcrop.table.arrays import Integers
from outcrop.table.proximities import Proximities

_MOST_IN_A_HEADLINE = 4
_MOST_WORDS_IN_A_HEADLINE = 14
_MOST_IN_A_STATEMENT = 30
_AXES_ALWAYS_TESTED = 10
_OBJECTS_FOR_AN_AXIS = 4
_GREATEST_WEIGHT = 1e4  # so that the least axis has one that the setting allows
_COLUMNS_OF_AXES = ("By", "Row", "Distance", "Contribution")
_TABLES_OF_COLUMNS = ("Contributions", "Columns", "Rules", "Traced")
_METHOD = (
    "Clusters were found by least squares on the objects' principal coordinates (Gower, 1966), "
    "which were not standardised."
)
_ADDITIVE_METHOD = "Additive clusters were fitted one by one by least squares, with a constant."


def cluster_objects(
    run: Run[ClustersParameters],
    matrix: Proximities,
    cluster_rows: Callable[[Run[ClustersParameters]], Result],
) -> Result:
    """Cluster the objects' principal coordinates. Similarities also give additive clusters."""
    parameters = run.parameters
    if parameters.method == "conceptual" or parameters.weights or parameters.traced_columns:
        raise OutcropError(
            f"A table of {matrix.kind} has no columns to make rules of, to weight or to trace. "
            "Choose other settings, or change “The table holds” under Advanced."
        )
    coordinates, axes, notices = principal_coordinates(matrix)
    additive = None
    if matrix.kind == "similarities":
        count = parameters.n_clusters if parameters.method == "overlapping" else None
        additive = additive_clusters(completed(matrix)[0], count, run.progress)
    if additive and parameters.method == "overlapping":
        result = _of_additive(run, matrix, additive)
    else:
        weighted = replace(parameters, weights=_weights_keeping_distances(axes))
        result = _in_names(cluster_rows(objects.run_on_axes(run, matrix, axes, weighted)), matrix)
        result = replace(result, model=ObjectsModel(coordinates, result.model))
        if _may_level_off(matrix, axes):
            result = _without_gaps(result, matrix)

    tables = {
        **result.tables,
        "Objects": objects.table_of_objects(matrix, result.new_columns, axes),
    }
    if additive:
        tables["Additive clusters"] = _additive_table(additive, matrix)
    if additive and parameters.method != "overlapping":
        notices.append(
            f"{_additive_summary(additive)} They are in the table “Additive clusters”, and the "
            "method Overlapping makes them the findings."
        )
    result = replace(
        result,
        tables=tables,
        figures=_figures(result, matrix, axes, run.inputs.table.n_rows),
        notices=[*notices, *result.notices],
    )
    is_additive = result.model is additive
    method = _ADDITIVE_METHOD if is_additive else _METHOD
    return objects.as_result_of(
        run, matrix, result, method, _unused_settings(parameters, is_additive)
    )


def _figures(result: Result, matrix: Proximities, axes: Table, n_rows: int) -> list[kinds.Figure]:
    """Return the map of the objects, between the result's figures that show no axis."""
    groups = [own.rows for own in result.findings]
    members = [rows[rows < n_rows] for rows in groups]
    others = np.flatnonzero(result.labels[:n_rows] < 0)
    dots = kinds.GroupedRows(members, others, are_others_outliers=False)
    chart = objects.map_of_objects(matrix, axes.columns, n_rows, dots, groups)
    trees = [figure for figure in result.figures if figure.key == "tree"]
    curves = [figure for figure in result.figures if figure.key == "how-many"]
    return [*trees, chart, *curves]


def _unused_settings(parameters: ClustersParameters, is_additive: bool) -> list[str]:
    unused = ["missing_cells", "categories"]
    if is_additive:
        return [*unused, "strays", "refitting", "significance"]
    return [*unused, "significance" if parameters.method == "overlapping" else "refitting"]


def _without_gaps(result: Result, matrix: Proximities) -> Result:
    """Confirm no gap, and do not advise going by them."""
    result = replace(result, notices=[own.removesuffix(GO_BY_THE_GAPS) for own in result.notices])
    if not any(own.confirmed for own in result.findings):
        return result
    reason = f"such {matrix.kind} level off between far objects, which can pass for a gap"
    return withheld(result, reason)


def _may_level_off(matrix: Proximities, axes: Table) -> bool:
    """Say whether the cells may have a floor or a ceiling, which bends one cloud into a horseshoe.

    Distances that do so need nearly as many axes as there are objects.
    """
    most_axes = max(_AXES_ALWAYS_TESTED, len(matrix.names) / _OBJECTS_FOR_AN_AXIS)
    return matrix.kind == "similarities" or len(axes.columns) > most_axes


def _weights_keeping_distances(axes: Table) -> tuple[tuple[str, float], ...]:
    """Return weights in proportion to the axes' variances, which undo the standardisation."""
    size = np.abs(axes.columns[0].values).max()
    variances = np.array([np.var(own.values / size) for own in axes.columns])
    weights = _GREATEST_WEIGHT * variances / variances.max()
    return tuple(zip(axes.names, weights.tolist(), strict=True))


def _in_names(result: Result, matrix: Proximities) -> Result:
    """Reword a result on the axes, which mean nothing to the analyst, by the objects' names."""
    shares = result.tables["Clusters"]["% of scatter"].values / 100
    findings = [
        replace(
            finding,
            headline=_headline(finding.rows, matrix),
            statement=f"{_listing(finding.rows, matrix)} It explains {phrases.percent(share)} of "
            "the variation.",
            effect=None,  # the objects are no sample, so their count says it all
        )
        for finding, share in zip(result.findings, shares, strict=True)
    ]
    tables = {
        name: Table(own for own in table.columns if own.name not in _COLUMNS_OF_AXES)
        for name, table in result.tables.items()
        if name not in _TABLES_OF_COLUMNS
    }
    numbering = {name: own for name, own in NUMBERING_COLUMNS.items() if name in tables}
    return replace(
        result,
        summary=objects.of_objects(result.summary),
        findings=findings,
        tables=tables,
        notices=[objects.of_objects(own) for own in result.notices if "Axis " not in own],
        references=replace(result.references, in_tables={**numbering, "Objects": ["Cluster"]}),
    )


def _of_additive(
    run: Run[ClustersParameters], matrix: Proximities, additive: AdditiveClusters
) -> Result:
    n_objects = len(matrix.names)
    if not additive.members:
        raise OutcropError("No set of objects is more alike than the rest. Try another method.")
    findings = [
        Finding(
            kind="cluster",
            headline=_headline(members, matrix),
            statement=f"{_listing(members, matrix)} Its intensity is {intensity:.3g}: it adds "
            "that much to the similarity of any two of them.",
            rows=members,
            columns=run.inputs.names,
            effect=_intensity(float(intensity)),
        )
        for members, intensity in zip(additive.members, additive.intensities, strict=True)
    ]
    new_columns = membership_columns("cluster", additive.members, n_objects, overlaps=True)
    numbering = {"Additive clusters": ["Additive cluster"], "Objects": ["Cluster"]}
    return Result(
        summary=_additive_summary(additive),
        findings=findings,
        labels=labels_of(additive.members, n_objects),
        tables={},
        figures=[],
        new_columns=new_columns,
        notices=[
            f"Two objects that share no cluster have a fitted similarity of "
            f"{additive.constant:.3g}.",
            "Additive clusters are not tested, and only describe: noise gives some too.",
        ],
        model=additive,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        references=references_to_groups("Cluster", numbering, new_columns[1:]),
    )


def _intensity(value: float) -> Effect:
    # The wording holds the number, so that it has the same digits as the statement.
    wording = f"intensity {value:.3g}"
    return Effect(
        name="intensity", value=value, interval=(value, value), scale="number", wording=wording
    )


def _additive_summary(additive: AdditiveClusters) -> str:
    count = len(additive.members)
    return (
        f"{phrases.counted(count, 'additive cluster')} explain{'s' if count == 1 else ''} "
        f"{phrases.percent(round(additive.explained, 12))} of the variation in the similarities."
    )


def _additive_table(additive: AdditiveClusters, matrix: Proximities) -> Table:
    names = ["Additive cluster", "Intensity", "Objects", "Members"]
    rows = [
        (k + 1, additive.intensities[k], len(own), "; ".join(_names(own, matrix)))
        for k, own in enumerate(additive.members)
    ]
    return table_of_records((dict(zip(names, row, strict=True)) for row in rows), 4, names)


def _names(members: Integers, matrix: Proximities) -> list[str]:
    return [matrix.names[member] for member in members]


def _headline(members: Integers, matrix: Proximities) -> str:
    names = _names(members, matrix)
    if len(names) == 1:
        return f"{names[0]} alone"
    # A map's label stops at the first comma, and must not read as one object's name.
    tried = [f"Group of {phrases.listed(names, n)}" for n in range(_MOST_IN_A_HEADLINE, 1, -1)]
    return next((own for own in tried if len(own.split()) <= _MOST_WORDS_IN_A_HEADLINE), tried[-1])


def _listing(members: Integers, matrix: Proximities) -> str:
    names = phrases.listed(_names(members, matrix), _MOST_IN_A_STATEMENT)
    return f"This cluster has {phrases.counted(len(members), 'object')}: {names}."
