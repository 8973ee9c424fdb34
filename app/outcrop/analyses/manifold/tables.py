"""The numbers behind the sentences."""

import numpy as np

from outcrop.analyses.manifold.fitting import Fit
from outcrop.analyses.manifold.sentences import recipe_in_words
from outcrop.analyses.manifold.traces import PERCENTILES, Traces
from outcrop.results.tables import rounded_table, table_of_records
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers

_MOST_FAR_ROWS, _MOST_CELLS = 1_000, 5_000_000


def tables_of(
    found: Fit, traces: Traces, numbers: list[Floats], table_rows: Integers
) -> dict[str, Table]:
    return {
        "Information": _information(found),
        "Directions": _directions(found),
        "Along the components": _along(found, traces),
        "Far rows": _far_rows(found, numbers, table_rows),
        "Methods tried": _methods(found),
    }


def _information(found: Fit) -> Table:
    depth, model = len(found.explained), found.model

    def padded(values: list[float | None]) -> list[float | None]:
        return values + [None] * (depth - len(values))

    widths = [own.bend.bandwidth for own in model.components]
    return rounded_table(
        {
            "Components": np.arange(1, depth + 1),
            "Held-out information ratio": found.explained,
            "Held-out ratio of PCA": found.choice.by_pca,
            "Ratio on the rows fitted": padded(found.explained_in_sample.tolist()),
            "Bandwidth": padded([width and width * model.scaling.unit for width in widths]),
        },
        digits=4,
    )


def _directions(found: Fit) -> Table:
    model = found.model
    weights = model.space.along_columns(np.array([own.axis for own in model.components]))
    named = dict(zip(model.component_names, weights, strict=True))
    return rounded_table({"Column": model.names, **named})


def _along(found: Fit, traces: Traces) -> Table:
    shown = slice(None, None, 5)
    n_components, percentiles = len(traces.values), PERCENTILES[shown]
    places = rounded_table(
        {
            "Component": np.repeat(np.arange(1, n_components + 1), len(percentiles)),
            "Percentile": np.tile(percentiles, n_components),
            "Coordinate": traces.coordinates[:, shown].ravel(),
        }
    )
    values = {
        found.model.names[column]: traces.values[:, shown, place].ravel()
        for place, column in enumerate(traces.columns)
    }
    return places.extended(rounded_table(values, digits=4).columns)


def _far_rows(found: Fit, numbers: list[Floats], table_rows: Integers) -> Table:
    far, model = np.flatnonzero(found.is_far), found.model
    most = min(_MOST_FAR_ROWS, _MOST_CELLS // len(numbers))
    far = far[np.argsort(-found.unseen_distances[far], kind="stable")[:most]]
    actual = np.array([column[far] for column in numbers]).T
    expected = model.rows_at(found.coordinates[:, far])
    worst = np.abs((actual - expected) / model.scaling.scales).argmax(axis=1)
    return rounded_table(
        {
            "Row": table_rows[far] + 1,
            "Distance when held out": found.unseen_distances[far],
            "Farthest in": [model.names[column] for column in worst],
            "Its value": actual[np.arange(len(far)), worst],
            "On the manifold": expected[np.arange(len(far)), worst],
        },
        digits=4,
    )


def _methods(found: Fit) -> Table:
    return table_of_records(
        {
            "Method": recipe_in_words(recipe),
            **{f"Held-out ratio of {n}": ratio for n, ratio in enumerate(explained, 1)},
            "Used": "yes" if recipe == found.choice.recipe else "no",
        }
        for recipe, explained in found.choice.tried.items()
    )
