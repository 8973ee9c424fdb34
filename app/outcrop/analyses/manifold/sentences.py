"""The summary and the notices."""

from outcrop import phrases
from outcrop.analyses.manifold.components import PCA, Method
from outcrop.analyses.manifold.fitting import ManifoldFit
from outcrop.analyses.manifold.subspace import FEWEST_DIMENSIONS
from outcrop.analyses.manifold.validation import is_isotropic
from outcrop.statistics.measured_inputs import is_plain, notices_of_measures
from outcrop.table import Column
from outcrop.table.measurement import Measurement


def summary(fitted: ManifoldFit) -> str:
    """Say how much the components explain of held-out rows, beside what PCA does."""
    count = len(fitted.coordinates)
    choice = fitted.choice
    components = f"{phrases.counted(count, 'component')} explain{'s' if count == 1 else ''}"
    ending = f", where ordinary PCA explains {format_explained(choice.by_pca[count - 1])}."
    if choice.method == PCA:
        ending = ". This is ordinary PCA."
    if choice.suggested < count:
        first = (
            "component alone explains"
            if choice.suggested == 1
            else f"{choice.suggested} components explain"
        )
        ending += f" The first {first} {format_explained(fitted.explained[choice.suggested - 1])}."
    elif choice.suggested > count:
        ending += f" It is worth raising “Components” to {choice.suggested}."
    explained = format_explained(fitted.explained[count - 1])
    return f"{components} {explained} of held-out rows' variation{ending}"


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
        notes.append(
            "The columns look like one series, such as a spectrum, so they kept their units."
        )
    if fitted.scalings and fitted.has_chosen_own_units:
        own = format_explained(fitted.scalings.in_own_units[0])
        standard = format_explained(fitted.scalings.standardised[0])
        notes.append(
            "The columns kept their own units, so wider ones count for more in the findings. "
            f"On held-out rows, component 1 explains {own} of the average column this way, and "
            f"{standard} after rescaling to equal spreads."
        )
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
    if validation_rows.splits_subjects:
        notes.append(
            "There are too few subjects to hold out whole ones, so the held-out figures are for "
            "new rows of the same subjects."
        )
    if count < choice.n_components:
        notes.append(f"Nothing is left after {phrases.counted(count, 'component')}.")
    is_standardised = standardises and not fitted.has_chosen_own_units
    if is_standardised and is_isotropic(fitted.explained[0], n_columns):
        notes.append("The columns are hardly related, so any map of them loses about as much.")
    basis = fitted.model.space.basis
    if basis is not None and FEWEST_DIMENSIONS <= basis.shape[1] < validation_rows.n_distinct - 1:
        notes.append(f"The curves lie within the first {basis.shape[1]} principal axes.")
    return notes


def notices_of_scales(columns: list[Column]) -> list[str]:
    """Say which columns were not plain numbers, and what kind of average their curves are."""
    means = dict.fromkeys(
        Measurement.of(column).name_of_mean for column in columns if not is_plain(column)
    )
    if not means:
        return []
    kinds = phrases.listed(list(means), word="or")
    return [*notices_of_measures(columns), f"Their values along a component follow the {kinds}."]


def format_explained(explained: float) -> str:
    """Write an information ratio, which is negative where a model does worse than none."""
    return phrases.percent(round(explained, 12)) if explained > 0 else "none"
