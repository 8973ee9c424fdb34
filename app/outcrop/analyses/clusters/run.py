"""One run of Clusters, from the chosen columns to the result."""

from dataclasses import replace

import numpy as np

from outcrop.analyses.clusters.censoring import Censoring
from outcrop.analyses.clusters.features import Feature
from outcrop.analyses.clusters.figures import figures_of
from outcrop.analyses.clusters.findings import ClusterFindings
from outcrop.analyses.clusters.hierarchy import ClusterTree
from outcrop.analyses.clusters.kmeans import k_means_in, nearest, points_at
from outcrop.analyses.clusters.methods import Clusterer, Clustering
from outcrop.analyses.clusters.model import ClustersModel
from outcrop.analyses.clusters.objects import cluster_objects
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.analyses.clusters.preparation import gap_features, prepare
from outcrop.analyses.clusters.sentences import notices, summary
from outcrop.analyses.clusters.tables import NUMBERING_COLUMNS, ClusterTables
from outcrop.analyses.clusters.weighting import (
    mean_of,
    weights_at,
)
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.results.labels import labels_of
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.runtime.threads import aside, both, map_in_threads
from outcrop.statistics.gap_report import gaps_table
from outcrop.statistics.gaps import Gap, find_gaps
from outcrop.statistics.resampling import random_halves
from outcrop.statistics.rules.for_findings import with_rules
from outcrop.table import Table
from outcrop.table.arrays import Floats
from outcrop.table.identifiers import naming_column

_ROWS_FOR_GAPS = 20_000
_CELLS_FOR_GAPS = 5_000_000
_MOST_TESTED = 50


def find_clusters(run: Run[ClustersParameters]) -> Result:
    """Cluster the rows by least squares, and test the clusters for gaps between them."""
    if run.matrix:
        return cluster_objects(run, run.matrix, find_clusters)
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Standardising the columns")
    table, features, points, cautions = prepare(run)
    traced_row = _traced_row(run, table)
    sampling = inputs.sampling_in_use()
    weights = sampling.weights
    clusterer = Clusterer(
        points,
        weights,
        features,
        censoring=Censoring.of(table, features, weights),
        count=parameters.n_clusters,
        rng=np.random.default_rng(run.seed),
        progress=progress,
    )
    progress.report(0.1, "Looking for clusters")
    clustering = _clustered(run, clusterer)
    scatter = clusterer.scatter

    progress.report(0.7, "Describing the clusters")
    overlaps = parameters.method == "overlapping"
    n_clusters = len(clustering.members)
    table_rows = np.flatnonzero(inputs.used)
    n_rows = inputs.table.n_rows
    means = np.array(
        map_in_threads(
            lambda rows: mean_of(points_at(points, rows), weights_at(weights, rows)),
            clustering.members,
            progress,
        )
    )
    is_tested = not overlaps and clustering.sizes[0] < table.n_rows and n_clusters <= _MOST_TESTED
    gaps = _gaps(run, table, features, points, clustering) if is_tested else []
    naming = naming_column(inputs.table, set(inputs.names))
    naming = naming.take(table_rows) if naming and inputs.rows_left_out else naming
    describe = ClusterFindings(
        clustering=clustering,
        features=features,
        table=table,
        means=means,
        scatter=scatter,
        table_rows=table_rows,
        sampling=sampling,
        gaps=gaps if is_tested else None,
        naming=naming,
    )
    findings = describe.all()
    findings, rules = with_rules(findings, inputs, run.seed, progress)

    cluster_tables = ClusterTables(
        clustering,
        features,
        points=points,
        weights=weights,
        means=means,
        scatter=scatter,
        table_rows=table_rows,
        naming=naming,
    )
    is_partition = parameters.method not in ("anomalous", "overlapping")
    tables, drawn = both(
        lambda: cluster_tables.of_clusters(is_partition),
        lambda: figures_of(cluster_tables, table, n_rows),
        progress,
    )
    tables |= {"Rules": rules, "Gaps": gaps_table(gaps, "cluster", rest=n_clusters)}
    if clustering.tree:
        tables |= cluster_tables.of_tree(clustering.tree, parameters.traced_columns, traced_row)
    model = ClustersModel(features, clustering.assigner, overlaps)
    members = [f.rows for f in findings]
    labels, new_columns = both(
        lambda: labels_of(members, n_rows), lambda: model.columns_for(members, n_rows), progress
    )
    return Result(
        summary=summary(clustering, findings, table.n_rows, is_tested),
        findings=findings,
        labels=labels,
        tables=tables,
        figures=drawn,
        new_columns=new_columns,
        notices=[
            *inputs.notices(),
            *cautions,
            *notices(parameters, clustering, findings, table.n_rows),
        ],
        model=model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        references=references_to_groups("Cluster", NUMBERING_COLUMNS, new_columns[1:]),
        search=clustering.tree,
    )


def _clustered(run: Run[ClustersParameters], clusterer: Clusterer) -> Clustering:
    """Run the chosen method. An earlier tree is cut again if only the number has changed."""
    parameters = run.parameters
    earlier = run.earlier
    if parameters.method == "k-means":
        return clusterer.k_means()
    if parameters.method == "anomalous":
        return clusterer.anomalous()
    if parameters.method == "overlapping":
        return clusterer.overlapping(parameters.refitting)
    if earlier and isinstance(earlier.search, ClusterTree):
        tree = earlier.search
        is_same = ClustersParameters(**earlier.provenance.parameters) == replace(
            parameters, n_clusters=earlier.provenance.parameters["n_clusters"]
        )
        is_deep_enough = len(tree.splits) + 1 >= (parameters.n_clusters or 0)
        has_same_columns = earlier.provenance.columns == run.inputs.names
        if is_same and is_deep_enough and has_same_columns and clusterer.weighs_as(tree):
            return clusterer.cut(tree)
    return clusterer.cut(clusterer.tree(parameters.method))


def _traced_row(run: Run[ClustersParameters], table: Table) -> int | None:
    """Check what is to be traced, and return the row's position among those in use."""
    traced = run.parameters.traced_columns
    number = run.parameters.traced_row_number
    used = run.inputs.used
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
    clustering: Clustering,
) -> list[Gap]:
    """Test the clusters for gaps. Rows in no cluster are one more group.

    K-Means is fitted again on half of the rows, so that the other half is held out.
    """
    rng = np.random.default_rng([run.seed, 1])
    n_clusters = len(clustering.members)
    sampling = run.inputs.sampling_in_use()
    halves = random_halves(sampling, min(_ROWS_FOR_GAPS, _CELLS_FOR_GAPS // len(features)), rng)
    if not (len(halves.training) and len(halves.test)):
        return []
    rows = halves.rows
    labels = aside(lambda: labels_of(clustering.members, table.n_rows)[rows], run.progress)
    labels[labels < 0] = n_clusters
    if run.parameters.method == "k-means":
        training = points_at(points, halves.training)
        weights = weights_at(sampling.weights, halves.training)
        half = k_means_in(
            clustering.deciding_features,
            training,
            clustering.centres,
            run.progress,
            weights=weights,
        )
        if len(half.sizes) == n_clusters:
            labels = nearest(points_at(points, rows), half.labelling_centres, run.progress).astype(
                np.int64
            )
    tested = gap_features(table.take(rows), features, rng, run.progress)
    significance = run.parameters.significance
    return find_gaps(
        tested, labels, len(halves.training), significance, run.progress, sampling.take(rows)
    )
