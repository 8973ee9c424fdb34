"""How few dimensions the measurements have, and the rows that do not fit in. Neither is tested."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold import MANIFOLD
from outcrop.exploring.leads import Lead
from outcrop.exploring.roles import MEASURE
from outcrop.exploring.searches.correlations import correlations
from outcrop.exploring.spotlight import is_best_on_logs
from outcrop.exploring.study import Study
from outcrop.figures import Map
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn
from outcrop.table.arrays import Floats

_FEWEST_COLUMNS, _FEWEST_FOR_A_MAP = 3, 4
_LEAST_GAIN = 0.15  # of the share explained, over that of unrelated columns
_LEAST_CORRELATION = 0.3
_WILD = 6  # deviations, as the middle 80% of the rows give them
_MOST_SHARE_UNUSUAL = 0.03
_MOST_ROWS_NAMED = 6


def shape_and_strays(study: Study, progress: Progress) -> list[Lead]:
    names = study.named(MEASURE)
    whole = [name for name in names if 5 * study.table[name].n_missing < study.n_rows]
    settings = {"n_components": 2}
    is_worth_it = len(whole) >= _FEWEST_COLUMNS and _are_related(study, whole)
    result = study.run(MANIFOLD, whole, progress, settings) if is_worth_it else None
    leads = [_map(result, settings) if result else None, _unusual(study, names, result)]
    return [lead for lead in leads if lead]


def _are_related(study: Study, names: list[str]) -> bool:
    """Otherwise a map would only follow the longest tails."""
    rho, _ = correlations(np.array([study.ranks[name] for name in names]))
    return bool(abs(np.triu(rho, 1)).max() >= _LEAST_CORRELATION)


def _map(result: Result, settings: dict[str, int]) -> Lead | None:
    names, figure = result.provenance.columns, result.figures[0]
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
    plain = Map("map", "The measurements on one map", figure.axes[:2], None, rows[:0], "")
    return Lead(
        "map",
        text,
        rows,
        names,
        explained,
        None,
        ["Manifold"],
        "manifold",
        names,
        settings,
        figure=plain,
    )


def _unusual(study: Study, names: list[str], mapped: Result | None) -> Lead | None:
    """Wild in one column, or far from the pattern among them."""
    if not names:
        return None
    distances = np.array([_distances(study.numbers(name)) for name in names])
    is_wild = distances.max(axis=0) > _WILD
    is_far = np.zeros(study.n_rows, dtype=bool)
    far = {c.name: c for c in mapped.new_columns}.get("Far from the manifold") if mapped else None
    if isinstance(far, CategoryColumn) and "yes" in far.levels:
        is_far = far.values == far.levels.index("yes")
    ways = {"extreme values": is_wild, "Manifold": is_far}
    ways = {
        way: own
        for way, own in ways.items()
        if 0 < own.sum() <= max(_MOST_SHARE_UNUSUAL * study.n_rows, 2)
    }
    if not ways:
        return None
    rows = np.flatnonzero(np.any(list(ways.values()), axis=0))
    worst = rows[np.argsort(-distances[:, rows].max(axis=0), kind="stable")]
    telling = [names[k] for k in np.argsort(-distances[:, worst[0]], kind="stable")[:2]]
    numbers = [str(study.kept[row] + 1) for row in worst]
    values, first = study.numbers(telling[0]), int(worst[0])
    low, high = np.nanquantile(values, [0.05, 0.95])
    usual = " to ".join(phrases.about(end, high / 2 - low / 2) for end in (low, high))
    text = f"Row {numbers[0]} is unusual. It has"
    if len(rows) > 1:
        listed = phrases.listed(numbers, _MOST_ROWS_NAMED)
        text = (
            f"{phrases.rows_of(len(rows), study.n_rows)} are unusual: {listed}. Row {numbers[0]} "
            "has"
        )
    cell = phrases.about(float(values[first]), (high / 2 - low / 2) / 5)
    text += f" {telling[0]} {cell}, where most have {usual}."
    analysis = "manifold" if mapped else "classes"
    return Lead(
        "unusual",
        text,
        rows,
        telling,
        0.45,
        None,
        list(ways),
        analysis,
        mapped.provenance.columns if mapped else names,
    )


def _distances(values: Floats) -> Floats:
    """Beyond the middle, measured against the spread on the same side, so that skew is not wild."""
    values = np.log(values) if is_best_on_logs(values) else values / np.nanmax(abs(values))
    low, middle, high = np.nanquantile(values, [0.1, 0.5, 0.9])
    spreads = np.where(values > middle, high - middle, middle - low) / 1.28
    spreads = np.maximum(spreads, (high - low) / 5)
    distances = np.divide(
        abs(values - middle), spreads, out=np.zeros(len(values)), where=spreads > 0
    )
    return np.asarray(np.nan_to_num(distances))
