"""Whether two dimensions show most of how the measurements vary. It is not tested."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold import MANIFOLD
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.delegation import findings_of
from outcrop.exploring.ranks import pairwise_correlations
from outcrop.results.finding import DrillDown, Finding
from outcrop.runtime.progress import Progress

_SETTINGS = {"n_components": 2, "n_checked": 2, "table_holds": "columns"}
_FEWEST_FOR_A_MAP = 4
_LEAST_GAIN = 0.15  # of the share explained, over that of unrelated columns
_LEAST_CORRELATION = 0.3
_UNWEIGHTED = "The map and its share do not use the case weights."


def two_dimensions(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Propose a map of the measurements by Manifold."""
    names = data.searchable_together(data.measures_without_the_place)
    names = [name for name in names if 5 * data.table[name].n_missing < data.n_rows]
    if len(names) < _FEWEST_FOR_A_MAP or not _are_related(data, names):
        return []
    candidate = _map(data, names, findings_of(data, MANIFOLD, names, progress, _SETTINGS))
    return [candidate] if candidate else []


def _are_related(data: CleanedData, names: list[str]) -> bool:
    """Say whether any pair is correlated. If none is, a map would only follow the longest tails."""
    ranks = np.array([data.ranks[name] for name in names])
    rho, _ = pairwise_correlations(ranks, data.sampling_of_sample.weights)
    return bool(abs(np.triu(rho, 1)).max() >= _LEAST_CORRELATION)


def _map(data: CleanedData, names: list[str], mapped: list[Finding]) -> Candidate | None:
    """Propose the map, if it explains clearly more than one of unrelated columns would."""
    components = [finding for finding in mapped if finding.kind == "component"]
    effects = [component.effect for component in components if component.effect]
    if not effects:
        return None
    explained = max(effects, key=lambda effect: effect.value)
    if explained.value - 2 / len(names) < _LEAST_GAIN:
        return None
    share = phrases.percent(explained.value)
    return Candidate.of(
        components[0],
        kind="map",
        headline=f"One map shows {share} of how {len(names)} measurements vary",
        statement=f"One map holds {share} of the variation in the {len(names)} measurements. "
        f"{components[0].headline}.",
        rows=np.flatnonzero(~np.any([data.table[name].missing() for name in names], axis=0)),
        columns=names,
        effect=replace(explained, wording="{} explained"),
        cautions=[] if data.sampling.weights is None else [_UNWEIGHTED],
        strength=explained.value,
        found_by=["Manifold"],
        drill_down=DrillDown("manifold", names, _SETTINGS),
    )
