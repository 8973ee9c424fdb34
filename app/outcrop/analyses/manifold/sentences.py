"""The result in words."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold.components import PCA, Method
from outcrop.analyses.manifold.fitting import ManifoldFit
from outcrop.analyses.manifold.profiles import ComponentProfiles
from outcrop.analyses.manifold.subspace import MOST_DIMENSIONS
from outcrop.analyses.manifold.validation import is_isotropic
from outcrop.table.arrays import Floats, Integers

_COLUMNS_NAMED = 3
_LEAST_GAIN = 0.001
_LEAST_MOVEMENT_NAMED = 0.4  # of the largest movement
_LEAST_REVERSAL = 0.3  # of a column's movement; a smaller one is not mentioned


def summary(fitted: ManifoldFit) -> str:
    """Say how much the components explain of held-out rows, beside what PCA does."""
    count = len(fitted.coordinates)
    choice = fitted.choice
    components = f"{phrases.counted(count, 'component')} explain{'s' if count == 1 else ''}"
    ending = f", where ordinary PCA explains {_share(choice.by_pca[count - 1])}."
    if choice.method == PCA:
        ending = ". This is ordinary PCA."
    if choice.suggested < count:
        ending += f" {choice.suggested} would do."
    elif choice.suggested > count:
        ending += f" {choice.suggested} are worth having."
    return f"{components} {_share(fitted.explained[count - 1])} of held-out rows' variation{ending}"


def component_sentence(
    fitted: ManifoldFit, number: int, profiles: ComponentProfiles | None, n_top: int
) -> str:
    """Say what a component adds, how the columns change along it, and the size of its top tenth."""
    gain = np.diff(fitted.explained, prepend=0)[number]
    further = "a further " if number else ""
    text = f"Component {number + 1} explains {further}{_share(gain)}."
    if gain < _LEAST_GAIN:
        amount = "next to nothing" if gain > 0 else "nothing"
        text = f"Component {number + 1} adds {amount} on held-out rows."
    parts = (
        text,
        trends_sentence(fitted, number, profiles),
        f"Its top tenth is {phrases.counted(n_top, 'row')}.",
    )
    return " ".join(filter(None, parts))


def trends_sentence(
    fitted: ManifoldFit, number: int, profiles: ComponentProfiles | None, what: str = "it"
) -> str:
    """Say how the columns that move most change along a component, if there are profiles."""
    if profiles is None:
        return ""
    movement = profiles.movement[number]
    leading = np.argsort(-movement, kind="stable")[:_COLUMNS_NAMED]
    trends = [
        f"{fitted.model.names[profiles.columns[column]]} {_trend(profiles.middle(number, column))}"
        for column in leading[movement[leading] >= _LEAST_MOVEMENT_NAMED * movement.max()]
    ]
    return f"Along {what}, {phrases.listed(trends)}."


def far_rows_sentence(fitted: ManifoldFit, table_rows: Integers) -> str:
    """Say how many rows lie far from the manifold, and which is the farthest."""
    distances = fitted.held_out_distances
    count = int(fitted.is_far.sum())
    usual = max(float(np.median(distances[fitted.validation_rows.rows])), 1e-12 * distances.max())
    worst = f"row {table_rows[distances.argmax()] + 1:,}"
    times = f"{phrases.multiple(distances.max() / usual)} times as far as is usual"
    if count == 1:
        return f"{worst.capitalize()} lies far from the manifold: {times}."
    rows = phrases.rows_of(count, len(distances))
    return f"{rows} lie far from the manifold. The farthest, {worst}, is {times}."


def method_in_words(method: Method) -> str:
    """Name a method for the table of those that were tried."""
    if method == PCA:
        return "Ordinary PCA"
    if method.n_neighbours is None:
        return f"Variance, {method.regression}"
    return f"Contiguity of {phrases.counted(method.n_neighbours, 'neighbour')}, {method.regression}"


def notices(fitted: ManifoldFit, is_series: bool, standardises: bool) -> list[str]:
    """List what the fit assumed, and what limited it."""
    validation_rows = fitted.validation_rows
    choice = fitted.choice
    count = len(fitted.coordinates)
    notes = []
    n_columns = len(fitted.model.names)
    if is_series:
        notes.append("The columns look like one series, such as a spectrum, so kept their units.")
    n_validated = len(validation_rows.rows)
    is_sampled = n_validated < len(fitted.distances)
    if is_sampled:
        notes.append(
            f"All the rows were fitted. The held-out figures are from {n_validated:,} of them."
        )
    if n_repeats := n_validated - validation_rows.n_distinct:
        among = " among those" if is_sampled else ""
        notes.append(
            f"Found {phrases.counted(n_repeats, 'duplicate row')}{among}. "
            "Duplicates are fitted, but never count as their own neighbours or predictions."
        )
    if count < choice.n_components:
        notes.append(f"Nothing is left after {phrases.counted(count, 'component')}.")
    if standardises and is_isotropic(fitted.explained[0], n_columns):
        notes.append("The columns are hardly related, so any map of them loses about as much.")
    basis = fitted.model.space.basis
    if basis is not None and basis.shape[1] == MOST_DIMENSIONS:
        notes.append(f"The curves lie within the first {MOST_DIMENSIONS} principal axes.")
    return notes


def _share(explained: float) -> str:
    return phrases.percent(round(explained, 12)) if explained > 0 else "none"


def _trend(values: Floats) -> str:
    first = values[0]
    last = values[-1]
    lowest = values.min()
    highest = values.max()
    movement = highest - lowest
    start, end, bottom, top = (phrases.about(v, movement) for v in (first, last, lowest, highest))
    peaks = highest - max(first, last) > _LEAST_REVERSAL * movement
    dips = min(first, last) - lowest > _LEAST_REVERSAL * movement
    if peaks and dips:
        return f"swings between {bottom} and {top}"
    if peaks or dips:
        return f"goes from {start} {f'up to {top}' if peaks else f'down to {bottom}'} then to {end}"
    return f"{'rises' if last > first else 'falls'} from {start} to {end}"
