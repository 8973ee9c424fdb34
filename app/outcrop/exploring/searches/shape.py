"""How few dimensions the measurements have, and the rows that do not fit in. Neither is tested."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold import MANIFOLD
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.roles import MEASURE
from outcrop.exploring.searches.correlations import pairwise_correlations
from outcrop.exploring.spotlight import suits_log_scale
from outcrop.figures import Map
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn
from outcrop.table.arrays import Floats

_FEWEST_COLUMNS = 3
_FEWEST_FOR_A_MAP = 4
_LEAST_GAIN = 0.15  # of the share explained, over that of unrelated columns
_LEAST_CORRELATION = 0.3
_EXTREME_Z_SCORE = 6  # in deviations, as the middle 80% of the rows give them
_STRENGTH_OF_UNUSUAL_ROWS = 0.45
_MOST_SHARE_UNUSUAL = 0.03
_MOST_ROWS_NAMED = 6


def map_and_outliers(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Propose a two-dimensional map by Manifold, and the rows that are outliers."""
    names = data.names_with_role(MEASURE)
    mostly_complete = [name for name in names if 5 * data.table[name].n_missing < data.n_rows]
    settings = {"n_components": 2}
    is_worth_mapping = len(mostly_complete) >= _FEWEST_COLUMNS and _are_related(
        data, mostly_complete
    )
    result = data.run(MANIFOLD, mostly_complete, progress, settings) if is_worth_mapping else None
    candidates = [_map(result, settings) if result else None, _unusual(data, names, result)]
    return [candidate for candidate in candidates if candidate]


def _are_related(data: CleanedData, names: list[str]) -> bool:
    """Say whether any pair is correlated. If none is, a map would only follow the longest tails."""
    rho, _ = pairwise_correlations(np.array([data.ranks[name] for name in names]))
    return bool(abs(np.triu(rho, 1)).max() >= _LEAST_CORRELATION)


def _map(result: Result, settings: dict[str, int]) -> Candidate | None:
    names = result.provenance.columns
    figure = result.figures[0]
    explained = float(result.tables["Information"]["Held-out information ratio"].values[:2].max())
    if (
        len(names) < _FEWEST_FOR_A_MAP
        or explained - 2 / len(names) < _LEAST_GAIN
        or not isinstance(figure, Map)
    ):
        return None
    text = (
        f"One map holds {phrases.percent(explained)} of the variation in the {len(names)} "
        f"measurements. {result.findings[0].gist}"
    )
    rows = np.flatnonzero(~result.new_columns[0].missing())
    plain = Map(
        key="map",
        title="The measurements on one map",
        axes=figure.axes[:2],
        colours=None,
        ringed=rows[:0],
        caption="",
    )
    return Candidate(
        kind="map",
        text=text,
        rows=rows,
        columns=names,
        strength=explained,
        p_value=None,
        methods=["Manifold"],
        analysis="manifold",
        analysed=names,
        settings=settings,
        figure=plain,
    )


def _unusual(data: CleanedData, names: list[str], mapped: Result | None) -> Candidate | None:
    """Propose the rows that are extreme in one column, or far from the manifold."""
    if not names:
        return None
    z_scores = np.array([_robust_z_scores(data.numbers(name)) for name in names])
    is_extreme = z_scores.max(axis=0) > _EXTREME_Z_SCORE
    is_far = np.zeros(data.n_rows, dtype=bool)
    far = (
        {column.name: column for column in mapped.new_columns}.get("Far from the manifold")
        if mapped
        else None
    )
    if isinstance(far, CategoryColumn) and "yes" in far.levels:
        is_far = far.values == far.levels.index("yes")
    flagged_by = {"extreme values": is_extreme, "Manifold": is_far}
    flagged_by = {
        method: is_flagged
        for method, is_flagged in flagged_by.items()
        if 0 < is_flagged.sum() <= max(_MOST_SHARE_UNUSUAL * data.n_rows, 2)
    }
    if not flagged_by:
        return None
    rows = np.flatnonzero(np.any(list(flagged_by.values()), axis=0))
    worst = rows[np.argsort(-z_scores[:, rows].max(axis=0), kind="stable")]
    most_extreme = [names[k] for k in np.argsort(-z_scores[:, worst[0]], kind="stable")[:2]]
    numbers = [str(data.table_rows[row] + 1) for row in worst]
    values = data.numbers(most_extreme[0])
    first = int(worst[0])
    low, high = np.nanquantile(values, [0.05, 0.95])
    usual = " to ".join(phrases.about(end, high / 2 - low / 2) for end in (low, high))
    text = f"Row {numbers[0]} is unusual. It has"
    if len(rows) > 1:
        listed = phrases.listed(numbers, _MOST_ROWS_NAMED)
        text = (
            f"{phrases.rows_of(len(rows), data.n_rows)} are unusual: {listed}. Row {numbers[0]} has"
        )
    cell = phrases.about(float(values[first]), (high / 2 - low / 2) / 5)
    text += f" {most_extreme[0]} {cell}, where most have {usual}."
    analysis = "manifold" if mapped else "classes"
    return Candidate(
        kind="unusual",
        text=text,
        rows=rows,
        columns=most_extreme,
        strength=_STRENGTH_OF_UNUSUAL_ROWS,
        p_value=None,
        methods=list(flagged_by),
        analysis=analysis,
        analysed=mapped.provenance.columns if mapped else names,
    )


def _robust_z_scores(values: Floats) -> Floats:
    """Return each distance from the median, in units of the spread on the same side.

    Each side has its own spread so that the long tail of a skewed column is not taken for outliers.
    """
    values = np.log(values) if suits_log_scale(values) else values / np.nanmax(abs(values))
    low, middle, high = np.nanquantile(values, [0.1, 0.5, 0.9])
    spreads = np.where(values > middle, high - middle, middle - low) / 1.28
    spreads = np.maximum(spreads, (high - low) / 5)
    z_scores = np.divide(
        abs(values - middle), spreads, out=np.zeros(len(values)), where=spreads > 0
    )
    return np.asarray(np.nan_to_num(z_scores))
