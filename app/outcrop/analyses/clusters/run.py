"""One run of Clusters, from the chosen columns to the result."""

from dataclasses import replace

import numpy as np

from outcrop.analyses.clusters.features import Feature
from outcrop.analyses.clusters.figures import figures_of
from outcrop.analyses.clusters.hierarchy import Hierarchy
from outcrop.analyses.clusters.kmeans import columns_at, k_means, nearest
from outcrop.analyses.clusters.methods import Clustering, Methods
from outcrop.analyses.clusters.model import ClustersModel
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.analyses.clusters.preparation import gap_features, prepare
from outcrop.analyses.clusters.sentences import notices, sentence, summary
from outcrop.analyses.clusters.tables import Tables
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.results.labels import labels_of
from outcrop.results.result import Finding, Result
from outcrop.runtime.threads import aside, both, map_in_threads
from outcrop.statistics.gap_report import gap_sentence, gaps_table
from outcrop.statistics.gaps import Gap, find_gaps, is_set_apart, p_value_of
from outcrop.statistics.resampling import random_halves
from outcrop.statistics.rules.beside import with_rules
from outcrop.table import Table
from outcrop.table.arrays import Floats

_ROWS_FOR_GAPS, _CELLS_FOR_GAPS = 20_000, 5_000_000
_MOST_TESTED = 50


def find_clusters(run: Run[ClustersParameters]) -> Result:
    inputs, parameters, progress = run.inputs, run.parameters, run.progress
    progress.report(0, "Standardising the columns")
    table, features, points, cautions = prepare(run)
    traced_row = _traced_row(run, table)
    methods = Methods(
        points, features, parameters.n_clusters, np.random.default_rng(run.seed), progress
    )
    progress.report(0.1, "Looking for clusters")
    found, scatter = _clustered(run, methods), methods.scatter

    progress.report(0.7, "Describing the clusters")
    overlaps, n_clusters = parameters.method == "overlapping", len(found.members)
    table_rows, n_rows = np.flatnonzero(inputs.used), inputs.table.n_rows
    means = np.array(
        map_in_threads(lambda rows: columns_at(points, rows).mean(axis=1), found.members, progress)
    )
    is_tested = not overlaps and found.sizes[0] < table.n_rows and n_clusters <= _MOST_TESTED
    gaps = _gaps(run, table, features, points, found) if is_tested else []
    findings = []
    for c, rows in enumerate(found.members):
        text, p_value = (
            sentence(found, c, features, means[c], table.n_rows, scatter),
            p_value_of(c, gaps),
        )
        if is_tested:
            text += f" {gap_sentence(c, gaps, ('cluster', 'clusters'), rest=n_clusters)}"
        findings.append(Finding(text, table_rows[rows], p_value, is_set_apart(c, gaps)))
    findings, rules = with_rules(findings, inputs, run.seed, progress)

    tabulating = Tables(found, features, points, means, scatter, table_rows)
    is_partition = parameters.method not in ("anomalous", "overlapping")
    tables, drawn = both(
        lambda: tabulating.of_clusters(is_partition),
        lambda: figures_of(tabulating, table, n_rows),
        progress,
    )
    tables |= {"Rules": rules, "Gaps": gaps_table(gaps, "cluster", rest=n_clusters)}
    if found.tree:
        tables |= tabulating.of_tree(found.tree, parameters.traced_columns, traced_row)
    model, members = ClustersModel(features, found.placer, overlaps), [f.rows for f in findings]
    labels, new_columns = both(
        lambda: labels_of(members, n_rows), lambda: model.columns_for(members, n_rows), progress
    )
    return Result(
        summary=summary(found, findings, table.n_rows, is_tested),
        findings=findings,
        labels=labels,
        tables=tables,
        figures=drawn,
        new_columns=new_columns,
        notices=[*inputs.notices(), *cautions, *notices(parameters, found, table.n_rows)],
        model=model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        search=found.tree,
    )


def _clustered(run: Run[ClustersParameters], methods: Methods) -> Clustering:
    parameters, earlier = run.parameters, run.earlier
    if parameters.method == "k-means":
        return methods.k_means()
    if parameters.method == "anomalous":
        return methods.anomalous()
    if parameters.method == "overlapping":
        return methods.overlapping(parameters.refitting)
    if earlier and isinstance(tree := earlier.search, Hierarchy):
        is_same = ClustersParameters(**earlier.provenance.parameters) == replace(
            parameters, n_clusters=earlier.provenance.parameters["n_clusters"]
        )
        is_deep_enough = len(tree.splits) + 1 >= (parameters.n_clusters or 0)
        if is_same and is_deep_enough and earlier.provenance.columns == run.inputs.names:
            return methods.cut(tree)
    return methods.cut(methods.tree(parameters.method))


def _traced_row(run: Run[ClustersParameters], table: Table) -> int | None:
    """Its position among the rows in use."""
    traced, number, used = (
        run.parameters.traced_columns,
        run.parameters.traced_row_number,
        run.inputs.used,
    )
    if len(traced) > 2 or any(name not in table or table[name].kind != "number" for name in traced):
        raise OutcropError("Trace one or two of the columns of numbers that are analysed.")
    if number and not (number <= len(used) and used[number - 1]):
        raise OutcropError(f"Row {number:,} cannot be traced, as it is not among the rows in use.")
    return int(used[: number - 1].sum()) if number else None


def _gaps(
    run: Run[ClustersParameters],
    table: Table,
    features: list[Feature],
    points: Floats,
    found: Clustering,
) -> list[Gap]:
    """K-Means is fitted again on half of the rows. Rows in no cluster are one more group."""
    rng, n_clusters = np.random.default_rng([run.seed, 1]), len(found.members)
    halves = random_halves(table.n_rows, min(_ROWS_FOR_GAPS, _CELLS_FOR_GAPS // len(features)), rng)
    rows = halves.rows
    labels = aside(lambda: labels_of(found.members, table.n_rows)[rows], run.progress)
    labels[labels < 0] = n_clusters
    if run.parameters.method == "k-means":
        half = k_means(columns_at(points, halves.training), found.centres, run.progress)
        if len(half.sizes) == n_clusters:
            labels = nearest(columns_at(points, rows), half.centres, run.progress).astype(np.int64)
    tested = gap_features(table.take(rows), features, rng)
    significance = run.parameters.significance
    return find_gaps(tested, labels, len(halves.training), significance, run.progress)
