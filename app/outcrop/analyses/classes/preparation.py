"""From the chosen columns to the cases that are searched."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from outcrop import phrases
from outcrop.analyses.classes.attributes import Attributes
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import cycle_work
from outcrop.analyses.classes.fitting.structure import Model, fully_covariant
from outcrop.analyses.classes.parameters import ClassesParameters
from outcrop.analyses.classes.searching.blocks import MOST_SEARCHED
from outcrop.analyses.classes.searching.scales import with_best_scales
from outcrop.analyses.classes.searching.workshop import Goal
from outcrop.analyses.classes.treatments import Treated, Treatment
from outcrop.errors import OutcropError
from outcrop.results.analysis import Run
from outcrop.results.inputs import Inputs
from outcrop.statistics.copies import find_copies
from outcrop.table import Column, Table
from outcrop.table.arrays import Mask
from outcrop.threads import map_in_threads

MOST_COVARIANT = 200
"""Columns of numbers. A cycle costs their square for each row, and their cube for each class."""
_FEWEST_ROWS = 3
_SAMPLE_ROWS = 4_000
_SMALLEST_SAMPLE = 1_000
_CYCLE_WORK_ON_A_SAMPLE = 0.004


@dataclass(frozen=True, eq=False)
class Prepared:
    table: Table
    """The rows and columns that are used."""
    treated: list[Treated]
    cases: Cases
    sample: Cases
    goal: Goal


def prepare(run: Run[ClassesParameters]) -> Prepared:
    inputs, parameters, progress = run.inputs, run.parameters, run.progress
    progress.report(0, "Looking at the columns")
    treated = _treated_columns(run)
    table = _rows_used(inputs, parameters)
    with_reals = [one for one in treated if one.real]
    attributes = Attributes(
        tuple(one.real for one in treated if one.real),
        tuple(discrete for one in treated for discrete in one.discretes),
    )
    rng = np.random.default_rng(run.seed)
    drawn = rng.choice(table.n_rows, min(table.n_rows, _SAMPLE_ROWS), replace=False)
    glimpse = table.take(np.sort(drawn[:_SMALLEST_SAMPLE]))
    cases = Cases.of(attributes, glimpse)
    models = _models(parameters.model, cases)

    if logged := {k: one.logged for k, one in enumerate(with_reals) if one.logged}:
        progress.report(0.02, "Choosing the scales")
        plain: list[Model] = ["independent"] if models != ("full",) else []
        if models != ("independent",) and 1 < cases.n_reals <= MOST_SEARCHED:
            plain.append("full")
        attributes = with_best_scales(attributes, logged, glimpse, plain or models, rng, progress)

    work = cycle_work(cases, 5, models != ("independent",), len(cases.codes))
    n_sampled = max(int(cases.n_rows * _CYCLE_WORK_ON_A_SAMPLE / work), _SMALLEST_SAMPLE)
    rows = np.sort(drawn[:n_sampled])
    cases = Cases.of(attributes, table)
    sample = cases.take(rows) if 1.5 * len(rows) < cases.n_rows else cases
    goal = Goal(models, parameters.n_classes, counts_tiny="outliers" in parameters.switch_off)
    return Prepared(table, treated, cases, sample, goal)


def _treated_columns(run: Run[ClassesParameters]) -> list[Treated]:
    inputs, parameters = run.inputs, run.parameters
    for setting in ("log_columns", "informative_missing"):
        for name in getattr(parameters, setting):
            declared = parameters.declarations()[setting]
            column = inputs.table[name]
            if column not in inputs.columns or (
                setting == "log_columns" and column.kind != "number"
            ):
                raise OutcropError(
                    f"{phrases.quoted(name)} is chosen under {phrases.quoted(declared.label)}, "
                    "but is not one of the columns of numbers that are analysed."
                )
    if "copies" not in parameters.switch_off:
        _leave_out_copies(inputs)

    treatment = Treatment(
        parameters.switch_off,
        parameters.log_columns,
        parameters.informative_missing,
        n_searched=min(inputs.table.n_rows, _SAMPLE_ROWS),
    )
    treated = map_in_threads(treatment.of, inputs.columns, run.progress)
    usable = [one for one in treated if one.real or one.discretes]
    if not usable:
        raise OutcropError(
            f"Classes need values that recur, but every value of {phrases.named(inputs.names)} is "
            "rare. Choose other columns, or merge their categories."
        )
    for one in treated:
        if not (one.real or one.discretes):
            inputs.leave_out_column(inputs.table[one.column], "every value is rare")
    return usable


def _leave_out_copies(inputs: Inputs) -> None:
    """A copy doubles the evidence for any slicing of its original."""
    copies = find_copies(inputs.columns)
    originals = [column for column in inputs.columns if column.name not in copies]
    if len(originals) == 1 and len(np.unique(originals[0].values[:_SAMPLE_ROWS])) < 10:
        return  # that a few categories agree throughout is then all there is to find
    for name, original in copies.items():
        inputs.leave_out_column(inputs.table[name], f"a copy of {original}")


def _rows_used(inputs: Inputs, parameters: ClassesParameters) -> Table:
    is_blank = np.ones(inputs.table.n_rows, dtype=bool)
    for lacks in map(partial(lacks_value, counted=parameters.informative_missing), inputs.columns):
        is_blank &= lacks
    inputs.leave_out_rows(is_blank, "no value in any of the columns")
    fewest = max(_FEWEST_ROWS, parameters.n_classes or 0)
    if inputs.n_used < fewest:
        wanted = f" for {fewest} classes" if fewest == parameters.n_classes else ""
        raise OutcropError(
            f"Classes needs at least {fewest} rows with a value{wanted}, and has {inputs.n_used}."
        )
    table = Table(inputs.columns)
    return table.take(inputs.used) if inputs.rows_left_out else table


def lacks_value(column: Column, counted: tuple[str, ...]) -> Mask:
    """In the `counted` columns, being missing is a value."""
    if column.name in counted:
        return np.zeros(len(column), dtype=bool)
    return ~np.isfinite(column.values) if column.kind == "number" else column.missing()


def _models(choice: str, cases: Cases) -> tuple[Model, ...]:
    n_attributes = len(cases.n_levels)
    if cases.n_reals > MOST_COVARIANT and choice not in ("auto", "independent"):
        raise OutcropError(
            f"That model takes at most {MOST_COVARIANT} columns of numbers, and there are "
            f"{cases.n_reals:,}. Choose fewer, or the independent model."
        )
    has_covariance = len(fully_covariant(cases.n_levels)) < n_attributes
    is_promising: dict[Model, bool] = {
        "independent": True,
        "full": has_covariance and cases.n_reals <= MOST_COVARIANT,
        "block": 1 < cases.n_reals <= MOST_SEARCHED
        or (1 < len(cases.codes) <= MOST_SEARCHED and cases.n_reals <= MOST_SEARCHED),
        "tree": n_attributes > 1 and n_attributes <= MOST_COVARIANT,
    }
    return tuple(
        m for m, is_it in is_promising.items() if m == choice or (choice == "auto" and is_it)
    )
