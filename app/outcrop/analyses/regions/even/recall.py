"""How often the classifier gives each group its own rows, and a caution where it seldom does."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even.classifier import Classifier
from outcrop.analyses.regions.even.groups import Group
from outcrop.analyses.regions.parameters import PRIORS
from outcrop.runtime.progress import Progress
from outcrop.table import Column
from outcrop.table.arrays import Floats

# Recall is measured on the rows that were fitted, which flatters it, so the limit is not very low.
_LEAST_RECALL = 0.2


def recalls_of(groups: list[Group], likeliest: Column) -> list[float]:
    """Return the weighted share of each group's rows whose likeliest group is their own."""
    return [
        float(
            np.average(
                likeliest.values[group.fitted.table_rows] == place,
                weights=group.fitted.sampling.case_weights,
            )
        )
        for place, group in enumerate(groups)
    ]


def cautions(
    groups: list[Group], recalls: list[float], model: Classifier, values: Floats, progress: Progress
) -> list[str]:
    """Name the groups that are seldom predicted, and say whether equal priors would mend that."""
    missed = [place for place, recall in enumerate(recalls) if recall < _LEAST_RECALL]
    if not missed:
        return []

    def in_words(shares: list[float], places: Iterable[int]) -> str:
        parts = [f"{phrases.percent(shares[g])} of {groups[g].title}" for g in places]
        return phrases.listed(parts, len(parts))

    names = phrases.listed([groups[g].title for g in missed], len(missed), word="or")
    caution = (
        f"Rows are seldom classified as {names}. Only {in_words(recalls, missed)} rows are "
        "given their own group."
    )
    if not model.has_equal_priors:
        likeliest, *_ = replace(model, has_equal_priors=True).columns_for(values, progress)
        if_equal = recalls_of(groups, likeliest)
        if any(if_equal[g] >= _LEAST_RECALL for g in missed):
            # What the small groups gain is mostly lost by the largest.
            largest = int(np.argmax([own.n_rows for own in model.groups.values()]))
            told = dict.fromkeys([*missed, largest])
            return [
                f"{caution} Larger groups outweigh smaller ones. With {phrases.quoted(PRIORS)} "
                f"set to Equal, under Advanced, {in_words(if_equal, told)} rows are."
            ]
    return [f"{caution} These columns hardly tell such rows from the others."]
