"""The numbers behind the sentences."""

import numpy as np

from outcrop.analyses.manifold.fitting import ManifoldFit
from outcrop.analyses.manifold.profiles import PERCENTILES, ComponentProfiles
from outcrop.analyses.manifold.sentences import method_in_words
from outcrop.analyses.manifold.units import ScalingComparison
from outcrop.results.tables import rounded_table, table_of_records
from outcrop.statistics.measured_inputs import in_own_units
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement

_MOST_FAR_ROWS = 1_000
_MOST_CELLS = 5_000_000
_ON_RATIOS = (
    "A ratio is the share of the variation that so many components explain. Held-out rows were "
    "hidden while the curves were fitted."
)


def tables_of(
    fitted: ManifoldFit, profiles: ComponentProfiles, numbers: list[Floats], table_rows: Integers
) -> dict[str, Table]:
    """Build the result's tables, by name."""
    tables = {
        "Information": _information(fitted),
        "Directions": _directions(fitted),
        "Along the components": _along(fitted, profiles),
        "Far rows": _far_rows(fitted, numbers, table_rows),
        "Methods tried": _methods(fitted),
    }
    if fitted.scalings:
        tables["Scalings tried"] = _scalings(fitted.scalings)
    return tables


def _information(fitted: ManifoldFit) -> Table:
    n_tried = len(fitted.explained)
    model = fitted.model

    def padded(values: list[float | None]) -> list[float | None]:
        return values + [None] * (n_tried - len(values))

    widths = [component.bend.bandwidth for component in model.components]
    return rounded_table(
        {
            "Components": np.arange(1, n_tried + 1),
            "Held-out information ratio": fitted.explained,
            "Held-out ratio of PCA": fitted.choice.by_pca,
            "Ratio on the rows fitted": padded(fitted.explained_in_sample.tolist()),
            "Bandwidth": padded([width and width * model.scaling.unit for width in widths]),
        },
        digits=4,
    ).with_notices([_ON_RATIOS])


def _directions(fitted: ManifoldFit) -> Table:
    model = fitted.model
    weights = model.space.to_columns(np.array([component.axis for component in model.components]))
    named = dict(zip(model.component_names, weights, strict=True))
    return rounded_table({"Column": model.names, **named})


def _along(fitted: ManifoldFit, profiles: ComponentProfiles) -> Table:
    shown = slice(None, None, 5)
    n_components = len(profiles.values)
    percentiles = PERCENTILES[shown]
    positions = rounded_table(
        {
            "Component": np.repeat(np.arange(1, n_components + 1), len(percentiles)),
            "Percentile": np.tile(percentiles, n_components),
            "Coordinate": profiles.coordinates[:, shown].ravel(),
        }
    )
    columns = []
    for index, column in enumerate(profiles.columns):
        own = fitted.model.measurement_of(fitted.model.names[column])
        columns.append(
            in_own_units(own.name, profiles.values[:, shown, index].ravel(), own, digits=4)
        )
    return positions.extended(columns)


def _far_rows(fitted: ManifoldFit, numbers: list[Floats], table_rows: Integers) -> Table:
    far = np.flatnonzero(fitted.is_far)
    model = fitted.model
    most = min(_MOST_FAR_ROWS, _MOST_CELLS // len(numbers))
    far = far[np.argsort(-fitted.held_out_distances[far], kind="stable")[:most]]
    actual = np.array([column[far] for column in numbers]).T
    expected = model.rows_at(fitted.coordinates[:, far])
    worst = np.abs((actual - expected) / model.scaling.scales).argmax(axis=1)
    measurements = [model.measurement_of(model.names[column]) for column in worst]
    return rounded_table(
        {
            "Row": table_rows[far] + 1,
            "Distance when held out": fitted.held_out_distances[far],
            "Farthest in": [model.names[column] for column in worst],
            "Its value": _cells(actual[np.arange(len(far)), worst], measurements),
            "On the manifold": _cells(expected[np.arange(len(far)), worst], measurements),
        },
        digits=4,
    )


def _cells(measures: Floats, measurements: list[Measurement]) -> Floats | list[str]:
    """Return each measure in its own column's units. If any is a level, all are written out."""
    pairs = list(zip(measures.tolist(), measurements, strict=True))
    if not any(own.ordered_levels for own in measurements):
        return np.array([own.original(measure) for measure, own in pairs])
    return [
        own.format_measure(measure, 1) if own.ordered_levels else f"{own.original(measure):.4g}"
        for measure, own in pairs
    ]


def _scalings(comparison: ScalingComparison) -> Table:
    ratios = [comparison.standardised[0], comparison.in_own_units[0]]
    return rounded_table(
        {
            "Scaling": ["Equal spread", "Own units"],
            "Held-out ratio of 1, with columns counted equally": ratios,
            "Used": ["no", "yes"] if comparison.favours_own_units else ["yes", "no"],
        }
    )


def _methods(fitted: ManifoldFit) -> Table:
    records = (
        {
            "Method": method_in_words(method),
            **{f"Held-out ratio of {n}": ratio for n, ratio in enumerate(explained, 1)},
            "Used": "yes" if method == fitted.choice.method else "no",
        }
        for method, explained in fitted.choice.tried.items()
    )
    return table_of_records(records).with_notices([_ON_RATIOS])
