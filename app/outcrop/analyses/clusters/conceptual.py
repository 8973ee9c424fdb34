"""Splitting by one column at a time (section 4.4), so that each cluster is its own rule."""

from collections.abc import Sequence

import numpy as np

from outcrop.analyses.clusters.features import Feature, by_column
from outcrop.analyses.clusters.hierarchy import Hyperplane
from outcrop.analyses.clusters.kmeans import sample_of, squared_lengths
from outcrop.analyses.clusters.weighting import CaseWeights, mean_of, weighted
from outcrop.results.trait_writer import run_of_answers
from outcrop.runtime.progress import Progress
from outcrop.statistics.rules.bounds import upper_bound
from outcrop.statistics.rules.terms import Quantity
from outcrop.table.arrays import Floats
from outcrop.table.formatting import format_number

_CELLS_SAMPLED = 20_000_000  # over all the columns' trials


def best_column_split(
    points: Floats,
    weights: CaseWeights,
    features: Sequence[Feature],
    rng: np.random.Generator,
    progress: Progress,
) -> Hyperplane | None:
    """Return the split on one column that explains most of the scatter of all the columns.

    `points` is (n_features, n_rows), for one node's rows. It is None if no split gains anything.
    """
    columns = by_column(features)
    n_sampled = min(max(_CELLS_SAMPLED // len(features) // len(columns), 500), 5_000)
    sample, sample_weights = sample_of(points, weights, rng, n_sampled)
    if sample is not points and not np.ptp(sample, axis=1).any():  # it missed the few that differ
        sample = np.c_[sample, points[:, squared_lengths(points - sample[:, :1]).argmax()]]
        sample_weights = None
    deviations = weighted(sample - mean_of(sample, sample_weights)[:, None], sample_weights)
    masses = weighted(np.ones(sample.shape[1]), sample_weights)
    best_gain = 0.0
    best = None
    for places in columns.values():
        progress.check()
        for normal in _orderings(sample, deviations, masses, features, places):
            gain, threshold = _best_threshold(normal[places] @ sample[places], deviations, masses)
            if gain > best_gain * (1 + 1e-9):
                best_gain = gain
                best = (places, normal, threshold)
    if best is None:
        return None
    places, normal, threshold = best
    if features[places[0]].labels:
        return _by_levels(features, places, normal, threshold)
    if features[places[0]].measurement.ordered_levels:
        return _between_ranks(features[places[0]], normal, threshold)
    return _at_a_round_number(features[places[0]], normal, points[places[0]], threshold)


def _orderings(
    sample: Floats,
    deviations: Floats,
    masses: Floats,
    features: Sequence[Feature],
    places: list[int],
) -> list[Floats]:
    """Return the directions along which to try cutting one column, each (n_features,).

    A number has one. A category has each level against the others, and the levels in order along
    the first principal axis of their means. `deviations` are multiplied by the rows' `masses`.
    """
    normals = np.zeros((len(places), len(features)))
    normals[np.arange(len(places)), places] = 1
    if len(places) <= 3:
        return list(normals)
    members = (sample[places] > 0).astype(float)
    sizes = np.maximum(members @ masses, masses.min())[:, None]
    means = members @ deviations.T / sizes
    axis = np.linalg.svd(means * np.sqrt(sizes), full_matrices=False)[2][0]
    return [*normals, (means @ axis * [features[v].divisor for v in places]) @ normals]


def _best_threshold(keys: Floats, deviations: Floats, masses: Floats) -> tuple[float, float]:
    """Return the greatest between-group sum of squares from cutting the keys, and that cut."""
    order = np.argsort(keys, kind="stable")
    below = masses[order].cumsum()[:-1]
    above = masses[order][::-1].cumsum()[-2::-1]
    keys = keys[order]
    gains = squared_lengths(deviations[:, order].cumsum(axis=1)[:, :-1])
    gains = gains * masses.sum() / (below * above)
    gains[np.diff(keys) <= 1e-12] = 0
    best = int(gains.argmax())
    return float(gains[best]), float(keys[best] + keys[best + 1]) / 2


def _at_a_round_number(
    feature: Feature, normal: Floats, values: Floats, threshold: float
) -> Hyperplane:
    """Return the split of a number, with its threshold moved to a round value in the same gap."""
    inside, outside = values[values <= threshold].max(), values[values > threshold].min()
    # Going to standard units and back has blurred the last digits.
    low, high = (float(f"{feature.in_units(value):.13g}") for value in (inside, outside))
    bound = upper_bound(low, high, None, feature.kind == "date") if low < high else low
    measurement = feature.measurement
    measure = float(measurement.scale.transform(np.array(bound)))
    cut = min(max((measure - feature.centre) / feature.divisor + 1e-12, inside), outside - 1e-12)
    name = measurement.title

    def format_value(value: float) -> str:
        label = measurement.level_labels.get(format_number(value))
        number = Quantity(feature.column, feature.kind).format_value(value)
        return f"“{label}”" if label else measurement.with_unit(number)

    if values.min() == inside and values.max() == outside:
        return Hyperplane(
            normal, float(cut), (f"{name} = {format_value(low)}", f"{name} = {format_value(high)}")
        )
    return Hyperplane(
        normal, float(cut), (f"{name} ≤ {format_value(bound)}", f"{name} > {format_value(bound)}")
    )


def _between_ranks(feature: Feature, normal: Floats, threshold: float) -> Hyperplane:
    """Return the split of ordered levels, with the run of levels on each side in words."""
    measurement = feature.measurement
    answers = list(map(measurement.words_for, measurement.ordered_levels))
    n_first = min(max(int(feature.in_units(threshold)), 1), len(answers) - 1)
    first, second = (
        f"{measurement.title}: {run_of_answers(side)}"
        for side in (answers[:n_first], answers[n_first:])
    )
    return Hyperplane(normal, threshold, (first, second))


def _by_levels(
    features: Sequence[Feature], places: list[int], normal: Floats, threshold: float
) -> Hyperplane:
    """Return the split of a category, with the levels on each side in words."""
    own = [features[v] for v in places]
    measurement = own[0].measurement
    if own[0].opposite:
        sides = [[measurement.words_for(own[0].opposite)], [own[0].level]]
    else:
        centres, divisors = np.array([(feature.centre, feature.divisor) for feature in own]).T
        keys = (np.eye(len(own)) - centres) / divisors @ normal[places]
        sides = [[], []]
        for feature, key in zip(own, keys, strict=True):
            sides[int(key > threshold)].append(feature.level)
    first, second = (
        f"{measurement.title} is not {' or '.join(other)}"
        if len(side) > len(other) + 1
        else f"{measurement.title} = {' or '.join(side)}"
        for side, other in (sides, sides[::-1])
    )
    return Hyperplane(normal, threshold, (first, second))
