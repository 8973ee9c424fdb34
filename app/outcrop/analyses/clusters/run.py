"""One run of Clusters, from the chosen columns to the result."""

from dataclasses import replace

import numpy as np

from outcrop.analyses.clusters.censoring import Censoring
from outcrop.analyses.clusters.figures import figures_of
from outcrop.analyses.clusters.findings import ClusterFindings
from outcrop.analyses.clusters.holding_out import refitted_assigner
from outcrop.analyses.clusters.kmeans import points_at
from outcrop.analyses.clusters.methods import Clusterer, Clustering
from outcrop.analyses.clusters.model import ClustersModel
from outcrop.analyses.clusters.objects import cluster_objects
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.analyses.clusters.preparation import gap_features, prepare
from outcrop.analyses.clusters.sentences import notices, summary
from outcrop.analyses.clusters.solutions import Clusterings
from outcrop.analyses.clusters.tables import NUMBERING_COLUMNS, ClusterTables
from outcrop.analyses.clusters.weighting import (
    mean_of,
    weights_at,
)
from outcrop.declaration.analysis import Run
from outcrop.declaration.regrouping import steps_in
from outcrop.errors import OutcropError
from outcrop.results.labels import labels_of
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.runtime.threads import aside, both, map_in_threads
from outcrop.statistics.gap_report import gaps_table
from outcrop.statistics.gaps import Gap, find_gaps
from outcrop.statistics.resampling import random_halves
from outcrop.statistics.rules.for_findings import with_rules
from outcrop.statistics.solutions.appraiser import SolutionAppraiser
from outcrop.statistics.solutions.by_hand import (
    notices_of_steps,
    with_borders_required,
    with_cautions,
)
from outcrop.statistics.solutions.cache import Recipe, SolutionCache
from outcrop.statistics.stability import Subsampling
from outcrop.table import Table
from outcrop.table.arrays import Integers
from outcrop.table.identifiers import naming_column

_ROWS_FOR_GAPS = 20_000
_CELLS_FOR_GAPS = 5_000_000
_MOST_TESTED = 50
# The size of a subsample for stability, at which all the fresh fits take some seconds.
_CELLS_REFITTED = 60_000
_ROWS_REFITTED = 200, 2_000
# A subsample shares its rows with the first fit, and so its luck. On halves, the slices of one
# round cloud in two columns average 0.78, which passes for stable; on quarters, under 0.7.
_MOST_PARTS = 4


def find_clusters(run: Run[ClustersParameters]) -> Result:
    """Cluster the rows by least squares, and test the clusters for gaps between them."""
    if run.parameters.regroup and not run.parameters.is_partition:
        raise OutcropError(
            "This method's clusters do not divide the rows, so they cannot be merged or split."
        )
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
        count=None,
        rng=np.random.default_rng(run.seed),
        progress=progress,
    )
    progress.report(0.1, "Looking for clusters")
    solutions = _solutions(run, clusterer)
    recipe = Recipe(parameters.n_clusters, steps_in(parameters.regroup))
    clustering = solutions.solution(recipe, progress)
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
    tests = _gaps(run, table, clusterer, clustering) if is_tested else []
    gaps = with_borders_required(tests, recipe.steps, n_clusters)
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
    findings = with_cautions(describe.all(), recipe.steps)
    findings, rules = with_rules(findings, run)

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
    tables, drawn = both(
        lambda: cluster_tables.of_clusters(parameters.is_partition),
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
            *notices_of_steps(recipe.steps, n_clusters, "clusters"),
            *notices(parameters, clustering, findings, table.n_rows),
        ],
        model=model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        references=references_to_groups("Cluster", NUMBERING_COLUMNS, new_columns[1:]),
        search=solutions,
        can_be_regrouped=parameters.is_partition,
        appraiser=SolutionAppraiser(solutions, recipe, "n_clusters", "clusters"),
    )


def _solutions(run: Run[ClustersParameters], clusterer: Clusterer) -> SolutionCache[Clustering]:
    """Return an earlier run's solutions if only the choice among them differs, or else new ones."""
    earlier = run.earlier.search if run.earlier else None
    is_same = run.differs_only_in("n_clusters", "regroup", "stability", "significance")
    if is_same and isinstance(earlier, SolutionCache):
        return earlier
    most_rows = int(np.clip(_CELLS_REFITTED // len(clusterer.features), *_ROWS_REFITTED))
    inputs = run.inputs
    subsampling = Subsampling(
        inputs.sampling_in_use(), len(inputs.columns), most_rows, run.seed, most_parts=_MOST_PARTS
    )
    return SolutionCache(Clusterings(clusterer, run.parameters, run.seed), subsampling)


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
    clusterer: Clusterer,
    clustering: Clustering,
) -> list[Gap]:
    """Test the clusters for gaps. Rows in no cluster are one more group.

    K-Means and splits by hand are fitted again on each half of the rows, so that the other is held
    out.
    """
    rng = np.random.default_rng([run.seed, 1])
    features = clusterer.features
    sampling = run.inputs.sampling_in_use()
    halves = random_halves(sampling, min(_ROWS_FOR_GAPS, _CELLS_FOR_GAPS // len(features)), rng)
    if not (len(halves.training) and len(halves.test)):
        return []
    rows = halves.rows
    points = points_at(clusterer.points, rows)

    def labels_from(half: Integers) -> Integers:
        weights = weights_at(sampling.weights, half)
        training = replace(clusterer, points=points_at(clusterer.points, half), weights=weights)
        assigner = refitted_assigner(
            clustering.assigner, training, run.parameters.method, clustering.deciding_features
        )
        members = aside(lambda: assigner.members(points), run.progress)
        labels = labels_of(members, len(rows))
        return np.where(labels < 0, len(members), labels)

    labels = np.array([labels_from(halves.training), labels_from(halves.test)])
    tested = gap_features(table.take(rows), features, rng, run.progress)
    significance = run.parameters.significance
    return find_gaps(
        tested, labels, len(halves.training), significance, run.progress, sampling.take(rows)
    )
