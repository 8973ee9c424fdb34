"""One run of Clusters, from the chosen columns to the result."""

import numpy as np

from outcrop.analyses.clusters.censoring import Censoring
from outcrop.analyses.clusters.description import DescribedClusters
from outcrop.analyses.clusters.figures import figures_of
from outcrop.analyses.clusters.findings import findings_of
from outcrop.analyses.clusters.holding_out import held_out_gaps
from outcrop.analyses.clusters.methods import Clusterer, Clustering
from outcrop.analyses.clusters.model import ClustersModel
from outcrop.analyses.clusters.objects import cluster_objects
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.analyses.clusters.preparation import PreparedPoints, prepare
from outcrop.analyses.clusters.sentences import notices, summary
from outcrop.analyses.clusters.solutions import Clusterings
from outcrop.analyses.clusters.tables import NUMBERING_COLUMNS, tables_of, tables_of_tree
from outcrop.declaration.analysis import Run
from outcrop.declaration.regrouping import steps_in
from outcrop.errors import OutcropError
from outcrop.results.labels import labels_of
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.runtime.threads import both
from outcrop.statistics.gap_report import gaps_table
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
    prepared = prepare(run)
    table = prepared.table
    traced_row = _traced_row(run, table)
    clusterer = _clusterer(run, prepared)

    progress.report(0.1, "Looking for clusters")
    solutions = _solutions(run, clusterer)
    recipe = Recipe(parameters.n_clusters, steps_in(parameters.regroup))
    clustering = solutions.solution(recipe, progress)

    progress.report(0.7, "Describing the clusters")
    overlaps = parameters.method == "overlapping"
    n_clusters = len(clustering.members)
    is_tested = not overlaps and clustering.sizes[0] < table.n_rows and n_clusters <= _MOST_TESTED
    tests = held_out_gaps(run, table, clusterer, clustering) if is_tested else []
    gaps = with_borders_required(tests, recipe.steps, n_clusters)
    found = DescribedClusters.of(inputs, table, clusterer, clustering)
    findings = with_cautions(findings_of(found, gaps if is_tested else None), recipe.steps)
    findings, rules = with_rules(findings, run)

    n_rows = inputs.table.n_rows
    tables, drawn = both(
        lambda: tables_of(found, parameters.is_partition),
        lambda: figures_of(found, n_rows),
        progress,
    )
    tables |= {"Rules": rules, "Gaps": gaps_table(gaps, "cluster", rest=n_clusters)}
    if clustering.tree:
        tables |= tables_of_tree(found, clustering.tree, parameters.traced_columns, traced_row)
    model = ClustersModel(prepared.features, clustering.assigner, overlaps)
    members = [finding.rows for finding in findings]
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
            *prepared.notices,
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


def _clusterer(run: Run[ClustersParameters], prepared: PreparedPoints) -> Clusterer:
    weights = run.inputs.sampling_in_use().weights
    return Clusterer(
        points=prepared.points,
        weights=weights,
        features=prepared.features,
        censoring=Censoring.of(prepared.table, prepared.features, weights),
        count=None,
        rng=np.random.default_rng(run.seed),
        progress=run.progress,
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
