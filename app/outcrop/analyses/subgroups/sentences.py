"""The summary of a run, and the notices on how its outcome was taken."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.subgroups.findings import Reporter, ends_of
from outcrop.analyses.subgroups.search import BeamSearch
from outcrop.results.finding import Finding
from outcrop.table import Column
from outcrop.table.arrays import Floats

_LEVELS = {1: "high", -1: "low"}


def summary(reporter: Reporter, findings: list[Finding], search: BeamSearch) -> str:
    """Count the confirmed subgroups, and give the outcome in all the rows."""
    estimator = reporter.estimator
    n_rows = len(reporter.table_rows)
    overall = reporter.format_estimate(estimator.effect(np.ones(n_rows, dtype=bool)))
    in_all = f"In all {n_rows:,} rows it is {overall}{reporter.by_when(estimator)}."
    sought = f"a {_LEVELS.get(search.sign, 'high or low')} {reporter.subject}"
    if not findings:
        rows = phrases.counted(search.fewest_rows, "row")
        return f"No rule with {sought} covers between {rows} and about half of all. {in_all}"
    if not findings[0].confirmed:
        return f"No subgroup with {sought} is confirmed; the best is shown. {in_all}"
    if not all(map(reporter.is_unusual, range(len(findings)))):
        differ = f"differ from the rest in the {reporter.subject}"
        return f"{len(findings)} subgroups {differ}, beyond chance. {in_all}"
    signs = {subgroup.sign for subgroup in reporter.subgroups}
    levels = [words for sign, words in _LEVELS.items() if sign in signs]
    count = phrases.counted(len(findings), "subgroup has", "subgroups have")
    return f"{count} a {' or '.join(levels)} {reporter.subject}, beyond chance. {in_all}"


def on_ordered_answers(column: Column, codes: Floats) -> str:
    """Say which numbers stand for ordered answers in a mean."""
    first, last = ends_of(column)
    return (
        f"In a mean, the answers to {column.title} count from {codes[0]:g} for “{first}” to "
        f"{codes[-1]:g} for “{last}”."
    )
