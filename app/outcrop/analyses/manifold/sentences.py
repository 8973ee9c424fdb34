"""The result in words."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold.components import PCA, Recipe
from outcrop.analyses.manifold.fitting import Fit
from outcrop.analyses.manifold.space import MOST_DIMENSIONS
from outcrop.analyses.manifold.traces import Traces
from outcrop.analyses.manifold.validation import is_even
from outcrop.table.arrays import Floats, Integers

_COLUMNS_NAMED = 3
_LEAST_GAIN = 0.001
_NOTABLE = 0.4  # of the largest movement
_TURN = 0.3  # of a column's movement; a smaller one is a wobble


def summary(found: Fit) -> str:
    count, choice = len(found.coordinates), found.choice
    components = f"{phrases.counted(count, 'component')} explain{'s' if count == 1 else ''}"
    ending = f", where ordinary PCA explains {_share(choice.by_pca[count - 1])}."
    if choice.recipe == PCA:
        ending = ". This is ordinary PCA."
    if choice.suggested < count:
        ending += f" {choice.suggested} would do."
    elif choice.suggested > count:
        ending += f" {choice.suggested} are worth having."
    return f"{components} {_share(found.explained[count - 1])} of held-out rows' variation{ending}"


def on_component(found: Fit, number: int, traces: Traces | None, n_top: int) -> str:
    gain = np.diff(found.explained, prepend=0)[number]
    text = f"Component {number + 1} explains {'a further ' * bool(number)}{_share(gain)}."
    if gain < _LEAST_GAIN:
        text = f"Component {number + 1} adds {'next to ' * bool(gain > 0)}nothing on held-out rows."
    parts = (
        text,
        course_along(found, number, traces),
        f"Its top tenth is {phrases.counted(n_top, 'row')}.",
    )
    return " ".join(filter(None, parts))


def course_along(found: Fit, number: int, traces: Traces | None, what: str = "it") -> str:
    if traces is None:
        return ""
    movement = traces.movement[number]
    leading = np.argsort(-movement, kind="stable")[:_COLUMNS_NAMED]
    courses = [
        f"{found.model.names[traces.columns[c]]} {_course(traces.middle(number, c))}"
        for c in leading[movement[leading] >= _NOTABLE * movement.max()]
    ]
    return f"Along {what}, {phrases.listed(courses)}."


def on_far_rows(found: Fit, table_rows: Integers) -> str:
    distances, count = found.unseen_distances, int(found.is_far.sum())
    usual = max(float(np.median(distances[found.study.rows])), 1e-12 * distances.max())
    worst = f"row {table_rows[distances.argmax()] + 1:,}"
    times = f"{phrases.multiple(distances.max() / usual)} times as far as is usual"
    if count == 1:
        return f"{worst.capitalize()} lies far from the manifold: {times}."
    rows = phrases.rows_of(count, len(distances))
    return f"{rows} lie far from the manifold. The farthest, {worst}, is {times}."


def recipe_in_words(recipe: Recipe) -> str:
    if recipe == PCA:
        return "Ordinary PCA"
    if recipe.n_neighbours is None:
        return f"Variance, {recipe.regression}"
    return f"Contiguity of {phrases.counted(recipe.n_neighbours, 'neighbour')}, {recipe.regression}"


def notices(found: Fit, is_series: bool, equalises: bool) -> list[str]:
    study, choice, count = found.study, found.choice, len(found.coordinates)
    notes, n_columns = [], len(found.model.names)
    if is_series:
        notes.append("The columns look like one series, such as a spectrum, so kept their units.")
    is_sampled = len(study.rows) < len(found.distances)
    if is_sampled:
        notes.append(
            f"All the rows were fitted. The held-out figures are from {len(study.rows):,} of them."
        )
    if n_repeats := len(study.rows) - study.n_distinct:
        notes.append(
            f"Found {phrases.counted(n_repeats, 'duplicate row')}{' among those' * is_sampled}. "
            "Duplicates are fitted, but never count as their own neighbours or predictions."
        )
    if count < choice.n_components:
        notes.append(f"Nothing is left after {phrases.counted(count, 'component')}.")
    if equalises and is_even(found.explained[0], n_columns):
        notes.append("The columns are hardly related, so any map of them loses about as much.")
    if (basis := found.model.space.basis) is not None and basis.shape[1] == MOST_DIMENSIONS:
        notes.append(f"The curves lie within the first {MOST_DIMENSIONS} principal axes.")
    return notes


def _share(explained: float) -> str:
    return phrases.percent(round(explained, 12)) if explained > 0 else "none"


def _course(values: Floats) -> str:
    first, last, lowest, highest = values[0], values[-1], values.min(), values.max()
    movement = highest - lowest
    start, end, bottom, top = (phrases.about(v, movement) for v in (first, last, lowest, highest))
    peaks = highest - max(first, last) > _TURN * movement
    dips = min(first, last) - lowest > _TURN * movement
    if peaks and dips:
        return f"swings between {bottom} and {top}"
    if peaks or dips:
        return f"goes from {start} {f'up to {top}' if peaks else f'down to {bottom}'} then to {end}"
    return f"{'rises' if last > first else 'falls'} from {start} to {end}"
