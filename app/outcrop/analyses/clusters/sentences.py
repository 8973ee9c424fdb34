"""The summary and the notices."""

from outcrop import phrases
from outcrop.analyses.clusters import hierarchy
from outcrop.analyses.clusters.methods import Clustering
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.results.finding import Finding
from outcrop.statistics.gap_report import gaps_summary

GO_BY_THE_GAPS = " Go by the gaps."


def summary(clustering: Clustering, findings: list[Finding], n_rows: int, is_tested: bool) -> str:
    """Return the sentence that says how much the clusters explain, and how many stand apart."""
    clusters = phrases.counted(len(findings), "cluster")
    rows = phrases.counted(n_rows, "row")
    verb = "explains" if len(findings) == 1 else "explain"
    ending = gaps_summary(sum(f.confirmed for f in findings), len(findings)) if is_tested else "."
    share = phrases.percent(round(clustering.explained, 12))
    return f"{clusters} {verb} {share} of the variation in {rows}{ending}"


def notices(
    parameters: ClustersParameters, clustering: Clustering, findings: list[Finding], n_rows: int
) -> list[str]:
    """Return cautions about the number of clusters and the method."""
    notes = []
    if parameters.n_clusters is None and not parameters.regroup:
        is_tested = any(own.p_value is not None for own in findings)
        advice = GO_BY_THE_GAPS if is_tested else ""
        notes.append(f"The number of clusters is a suggestion: even one cloud is split.{advice}")
    elif not parameters.is_partition and len(clustering.members) < (parameters.n_clusters or 0):
        notes.append(f"Only {phrases.counted(len(clustering.members), 'cluster')} could be found.")
    if clustering.deciding_features is not None:
        notes.append(
            "The rows were placed by only those columns in which the clusters differ, since the "
            "other columns would blur them."
        )
    if parameters.method == "ward" and n_rows > hierarchy.MOST_ROWS_JOINED and clustering.tree:
        notes.append(
            f"The joining started from {len(clustering.tree.splits) + 1} fine K-Means clusters, "
            "not from single rows."
        )
    if parameters.method == "overlapping":
        notes.append("Overlapping clusters are not tested for gaps, and only describe the rows.")
        if parameters.refitting != "none":
            notes.append("After refitting, the clusters' shares do not add up to the total.")
    return notes
