"""How few dimensions the measurements have, and the rows that do not fit in. Neither is tested."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold import MANIFOLD
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.ranks import pairwise_correlations, quantiles
from outcrop.exploring.roles import MEASURE
from outcrop.results.finding import DrillDown, Finding
from outcrop.runtime.progress import Progress
from outcrop.statistics.axes import scale_of
from outcrop.statistics.effects import share_of_members
from outcrop.table.arrays import Floats
from outcrop.table.scales import LinearScale

_SETTINGS = {"n_components": 2, "table_holds": "columns"}
_FEWEST_COLUMNS = 3
_FEWEST_FOR_A_MAP = 4
_LEAST_GAIN = 0.15  # of the share explained, over that of unrelated columns
_LEAST_CORRELATION = 0.3
_EXTREME_Z_SCORE = 6  # in deviations, as the middle 80% of the rows give them
_STRENGTH_OF_UNUSUAL_ROWS = 0.45
_MOST_SHARE_UNUSUAL = 0.03
_MOST_ROWS_NAMED = 6
_UNWEIGHTED = "The map and its share do not use the case weights."


def map_and_outliers(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Propose a two-dimensional map by Manifold, and the rows that are outliers."""
    names = data.searchable_together(data.names_with_role(MEASURE))
    mostly_complete = [name for name in names if 5 * data.table[name].n_missing < data.n_rows]
    is_worth_mapping = len(mostly_complete) >= _FEWEST_COLUMNS and _are_related(
        data, mostly_complete
    )
    mapped = []
    if is_worth_mapping:
        mapped = data.findings_of(MANIFOLD, mostly_complete, progress, _SETTINGS)
    candidates = [
        _map(data, mostly_complete, mapped),
        _unusual(data, names, mapped, mapped_names=mostly_complete),
    ]
    return [candidate for candidate in candidates if candidate]


def _are_related(data: CleanedData, names: list[str]) -> bool:
    """Say whether any pair is correlated. If none is, a map would only follow the longest tails."""
    ranks = np.array([data.ranks[name] for name in names])
    rho, _ = pairwise_correlations(ranks, data.sampling_of_sample.weights)
    return bool(abs(np.triu(rho, 1)).max() >= _LEAST_CORRELATION)


def _map(data: CleanedData, names: list[str], mapped: list[Finding]) -> Candidate | None:
    """Propose the map, if it explains clearly more than one of unrelated columns would."""
    components = [finding for finding in mapped if finding.kind == "component"]
    effects = [component.effect for component in components if component.effect]
    if len(names) < _FEWEST_FOR_A_MAP or not effects:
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


def _unusual(
    data: CleanedData, names: list[str], mapped: list[Finding], mapped_names: list[str]
) -> Candidate | None:
    """Propose the rows that are extreme in one column, or far from the manifold."""
    if not names:
        return None
    z_scores = np.array([_robust_z_scores(data, name) for name in names])
    is_extreme = z_scores.max(axis=0) > _EXTREME_Z_SCORE
    is_far = np.zeros(data.n_rows, dtype=bool)
    for finding in mapped:
        if finding.kind == "unusual":
            is_far[finding.rows] = True
    flagged_by = {"extreme values": is_extreme, "Manifold": is_far}
    flagged_by = {
        method: is_flagged
        for method, is_flagged in flagged_by.items()
        if 0 < is_flagged.sum() <= max(_MOST_SHARE_UNUSUAL * data.n_rows, 2)
    }
    if not flagged_by:
        return None
    is_unusual = np.any(list(flagged_by.values()), axis=0)
    rows = np.flatnonzero(is_unusual)
    share = share_of_members(is_unusual, data.sampling)
    worst = rows[np.argsort(-z_scores[:, rows].max(axis=0), kind="stable")]
    most_extreme = [names[k] for k in np.argsort(-z_scores[:, worst[0]], kind="stable")[:2]]
    numbers = [str(data.table_rows[row] + 1) for row in worst]
    values = data.numbers(most_extreme[0])
    first = int(worst[0])
    low, high = quantiles(values, [0.05, 0.95], data.sampling.weights)
    source = data.quantity(most_extreme[0])
    with_unit = source.meaning.with_unit
    usual = with_unit(
        " to ".join(source.format_about(end, high / 2 - low / 2) for end in (low, high))
    )
    headline = f"Row {numbers[0]} is unusual in {source.title(is_brief=True)}"
    text = f"Row {numbers[0]} is unusual. It has"
    if len(rows) > 1:
        headline = f"{len(rows):,} rows are unusual, row {numbers[0]} most of all"
        listed = phrases.listed(numbers, _MOST_ROWS_NAMED)
        size = phrases.rows_of(len(rows), data.n_rows)
        if data.sampling.weights is not None:
            size = phrases.weighted_rows(len(rows), share.value)
        text = f"{size} are unusual: {listed}. Row {numbers[0]} has"
    cell = with_unit(source.format_about(float(values[first]), (high / 2 - low / 2) / 5))
    text += f" {source.title()} {cell}, where most have {usual}."
    return Candidate(
        kind="unusual",
        headline=headline,
        statement=text,
        rows=rows,
        columns=most_extreme,
        effect=share,
        strength=_STRENGTH_OF_UNUSUAL_ROWS,
        found_by=list(flagged_by),
        drill_down=DrillDown("manifold", mapped_names) if mapped else DrillDown("classes", names),
    )


def _robust_z_scores(data: CleanedData, name: str) -> Floats:
    """Return each distance from the median, in units of the spread on the same side.

    Each side has its own spread so that the long tail of a skewed column is not taken for outliers.
    A censored cell has no distance, as its value is not known.
    """
    scale = scale_of(data.table[name])
    values = scale.transform(data.numbers(name))
    if isinstance(scale, LinearScale):
        values = values / np.nanmax(abs(values))
    low, middle, high = np.nanquantile(values, [0.1, 0.5, 0.9])
    spreads = np.where(values > middle, high - middle, middle - low) / 1.28
    spreads = np.maximum(spreads, (high - low) / 5)
    z_scores = np.divide(
        abs(values - middle), spreads, out=np.zeros(len(values)), where=spreads > 0
    )
    return np.where(data.is_censored(name), 0, np.nan_to_num(z_scores))
