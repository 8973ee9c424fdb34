"""The tables of a classification. docs/methods/classes.md explains their columns."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy.special import softmax

from outcrop import phrases
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.presenting import sentences
from outcrop.analyses.classes.presenting.classification import Classification
from outcrop.analyses.classes.presenting.profiles import DiscreteProfile, Profile, shares_of
from outcrop.analyses.classes.presenting.unusual_rows import unusual_rows
from outcrop.results.references import FindingReferences, by_finding
from outcrop.results.tables import rounded_table, table_of_records
from outcrop.runtime.progress import Progress
from outcrop.statistics.gap_report import gaps_table
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import natural_order
from outcrop.table.formatting import MICROSECONDS_IN
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale

_MOST_LEVELS_LISTED = 50
_MOST_SIZES_LISTED = 12
_NAMES_OF_DEVIATIONS: dict[type, str] = {
    LinearScale: "sd",
    LogScale: "sd of the log",
    ArcsinhScale: "sd of the arcsinh",
}
_FOOTNOTES_OF_CLASSES = (
    "Certainty is the average probability that a row of the class belongs to it.",
    "Strength is how crowded the data are around the class's rows, as a share of the most crowded "
    "class's. A small or spread-out class can have a millionth (1e-06) or less, and be no less "
    "real.",
    "Distinctness is how far the class differs from all the rows, added up over the columns.",
)


def tables_of(
    found: Classification, table_rows: Integers, seed: int, progress: Progress
) -> dict[str, Table]:
    """Return the result's tables by name. `table_rows` are the positions of the rows used."""
    return {
        "Classes": _classes(found),
        "Profiles": table_of_records(_profiles(found), digits=4),
        "Columns": table_of_records(_columns(found)),
        "Gaps": gaps_table(found.grouping.gaps, "class"),
        "Fitted classes": table_of_records(_fitted(found)),
        "Unusual rows": unusual_rows(found, table_rows, seed, progress),
        "Runners-up": _runners_up(found),
    }


def references_of(found: Classification, new_columns: list[Column]) -> FindingReferences:
    """Declare where the tables and the new columns, which end in probabilities, name classes."""
    model = found.model
    fitted = zip(model.fitted_names, model.group_of.tolist(), strict=True)
    return FindingReferences(
        in_tables={
            "Classes": ["Class"],
            "Profiles": ["Class"],
            "Gaps": ["First class", "Second class"],
            "Fitted classes": ["Fitted class"],
            "Unusual rows": ["Class"],
            "Rules": ["Finding"],
            "Comparison": ["Class"],
        },
        label_column="Class",
        own_columns=by_finding(new_columns[len(new_columns) - model.n_groups :]),
        spellings={name: group for name, group in fitted if group >= 0},
        are_groups=True,
    )


def _classes(found: Classification) -> Table:
    grouping = found.grouping
    placement = found.placement
    groups = range(grouping.n_groups)
    surprises = found.means_of(placement.surprises)
    own = placement.probabilities[placement.labels, np.arange(found.n_rows)]
    return rounded_table(
        {
            "Class": [group + 1 for group in groups],
            "Rows": found.sizes,
            "% of rows": 100 * found.weights / found.n_rows,
            "Confirmed": ["yes" if grouping.is_confirmed(group) else "no" for group in groups],
            "p-value": [grouping.p_value(group) for group in groups],
            "Certainty": found.means_of(own),
            "Strength": np.exp(surprises.min() - surprises),
            "Distinctness": found.influences.sum(axis=0),
            "Fitted classes": [len(grouping.members(group)) for group in groups],
        }
    ).with_notices(_FOOTNOTES_OF_CLASSES)


def _profiles(found: Classification) -> Iterable[dict[str, Any]]:
    for group in range(found.grouping.n_groups):
        for index in np.argsort(-found.influences[:, group]):
            profile = found.profiles[index]
            for measure, (own, overall) in _measures(profile, group).items():
                yield {
                    "Class": group + 1,
                    "Column": profile.attribute.column,
                    "Measure": measure,
                    "In the class": own,
                    "In all classes": overall,
                    "Influence": round(found.influences[index, group], 4),
                }


def _measures(profile: Profile, group: int) -> dict[str, Floats]:
    """Return each measure of an attribute, as its value in the group and in all the groups."""
    if isinstance(profile, DiscreteProfile):
        shares = 100 * np.c_[profile.shares[group], profile.pooled()]
        levels = np.sort(np.argsort(-shares[:, 0])[:_MOST_LEVELS_LISTED])
        return {f"% {profile.attribute.levels[level]}": shares[level] for level in levels}
    real = profile.attribute
    mean, variance = profile.pooled()
    means = profile.in_units(np.array([profile.means[group], mean]))
    deviations = real.scale * np.sqrt([profile.variances[group], variance])
    if real.kind == "date":
        day = MICROSECONDS_IN["D"]
        return {"mean year": 1970 + means / day / 365.2425, "sd in days": deviations / day}
    aside = "" if real.pile is None else f" where not {sentences.pile_in_words(real)}"
    measurement = real.measurement
    spread = "sd in ranks" if real.is_ranked else _NAMES_OF_DEVIATIONS[type(measurement.scale)]
    measures = {f"{measurement.name_of_mean}{aside}": means, f"{spread}{aside}": deviations}
    if profile.level_counts is not None:
        counts = np.array([profile.level_counts[group], profile.level_counts.sum(axis=0)])
        shares = 100 * shares_of(counts).T
        for level, pair in zip(measurement.ordered_levels, shares, strict=True):
            measures[f"% {measurement.words_for(level)}"] = pair
    return measures


def _columns(found: Classification) -> Iterable[dict[str, Any]]:
    treated = {one.column: one for one in found.prepared.treated}
    for name, influence in found.column_influences.items():
        real = treated[name].real
        yield {
            "Column": name,
            "Influence": influence,
            "Taken": ", ".join(sentences.treatments_of(treated[name], found.attributes))
            or "as it is",
            "Recording step": real.step if real and real.kind == "number" else None,
            "Missing cells": found.prepared.table[name].n_missing,
        }


def _fitted(found: Classification) -> Iterable[dict[str, Any]]:
    best = found.solution.fit
    names = found.model.fitted_names
    sizes = np.bincount(found.placement.fitted, minlength=best.n_classes)
    for c in sorted(range(best.n_classes), key=lambda c: natural_order(names[c])):
        nodes = [node for node in best.structure.root.walk() if c in node.classes]
        shared = [block for node in nodes[:-1] for block in node.blocks]
        yield {
            "Fitted class": names[c],
            "Rows": sizes[c],
            "Weight": _weights_in_rows(best)[c],
            "Own columns": sentences.blocks_in_words(nodes[-1].blocks, found),
            "Shared columns": sentences.blocks_in_words(shared, found) or None,
        }


def _weights_in_rows(fit: MixtureFit) -> Floats:
    """Return the weights of the fitted classes, scaled to add up to the number of rows."""
    return fit.statistics.weights * (fit.cases.n_rows / fit.cases.total_weight)


def _runners_up(found: Classification) -> Table:
    scores = np.array([fit.score for fit in found.fits])
    return rounded_table(
        {
            "Rank": np.arange(1, len(scores) + 1),
            "Probability": softmax(scores),
            "Fitted classes": [int((~fit.is_tiny).sum()) for fit in found.fits],
            "Model": [fit.model for fit in found.fits],
            "Score": scores.round(1),
            "Sizes": [_sizes_in_words(fit) for fit in found.fits],
        }
    )


def _sizes_in_words(fit: MixtureFit) -> str:
    largest_first = np.sort(_weights_in_rows(fit))[::-1]
    return phrases.listed([f"{size:,.0f}" for size in largest_first], _MOST_SIZES_LISTED)
