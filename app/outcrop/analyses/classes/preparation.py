"""From the chosen columns to the cases that are searched."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.classes.attributes import Attributes, on_pile
from outcrop.analyses.classes.blank_rows import are_blanks_unusual, nearly_blank
from outcrop.analyses.classes.factors import has_normal_factors
from outcrop.analyses.classes.features import has_centred_answers
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import typical_cycle_work
from outcrop.analyses.classes.fitting.structure import ModelType, fully_covariant
from outcrop.analyses.classes.parameters import ClassesParameters
from outcrop.analyses.classes.searching.blocks import MOST_AGGLOMERATED
from outcrop.analyses.classes.searching.goal import SearchGoal
from outcrop.analyses.classes.searching.scales import with_best_scales
from outcrop.analyses.classes.treatments import ColumnTreatments, TreatedColumn
from outcrop.analyses.classes.weighting import FittingWeights
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.declaration.parameters import ColumnNames
from outcrop.errors import OutcropError
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.sampling import Sampling
from outcrop.statistics.circularity import circular_among
from outcrop.statistics.copies import find_copies
from outcrop.statistics.unmeasured import leave_out_unmeasured, off_scale, reason_for_blank_rows
from outcrop.table import Column, Table

_MOST_FULLY_COVARIANT = 200
"""Columns of numbers. A cycle costs their square for each row, and their cube for each class."""
_FEWEST_ROWS = 3
_FEW_GROUPS = 10
_SAMPLE_ROWS = 4_000
_SMALLEST_SAMPLE = 1_000
_LEAST_SAVING = 1.5  # a table under this many times its sample is searched whole
# Nominal seconds; the sample is sized so that a cycle of EM costs this.
_CYCLE_WORK_ON_A_SAMPLE = 0.004


@dataclass(frozen=True, eq=False)
class PreparedCases:
    """All that the search needs: the cases, the sample that is searched, and the goal."""

    table: Table
    """The rows and columns that are used."""
    treated: list[TreatedColumn]
    sampling: Sampling
    cases: Cases
    """With their full weights."""
    capped: Cases
    """The same rows, with the weights under which classes are compared."""
    sample: Cases
    """Those of `capped` that are searched."""
    goal: SearchGoal
    skips_nearly_blank: bool
    """Whether rows that lack nearly all of the columns were left out."""
    is_centred: bool
    """Whether the reals are many ratings, centred within each row."""

    @property
    def circular_columns(self) -> list[str]:
        """The columns that a result or a subset made from others here. The gap test omits them."""
        return circular_among(self.table.columns)


def prepare(run: Run[ClassesParameters]) -> PreparedCases:
    """Leave out copied columns and blank rows, choose attributes and models, and draw a sample."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Looking at the columns")
    _check_named_columns(inputs, parameters)
    _leave_out_useless(inputs)
    leave_out_unmeasured(inputs)
    is_one_grouping = "copies" not in parameters.switch_off and _leave_out_copies(inputs)

    treated = _treated_columns(run)
    attributes = Attributes(
        tuple(one.real for one in treated if one.real),
        tuple(discrete for one in treated for discrete in one.discretes),
    )
    skips_nearly_blank = aside(lambda: _leave_out_blank(run, treated, attributes), progress)
    table = _rows_used(inputs, parameters)
    sampling = inputs.sampling_in_use()
    weights = aside(lambda: FittingWeights.of(attributes, table, sampling), progress)

    rng = np.random.default_rng(run.seed)
    drawn = rng.choice(table.n_rows, min(table.n_rows, _SAMPLE_ROWS), replace=False)
    pilot_rows = np.sort(drawn[:_SMALLEST_SAMPLE])
    pilot_table = table.take(pilot_rows)
    pilot = Cases.of(attributes, pilot_table)
    is_centred = has_centred_answers(pilot)
    # Covariances would explain away the agreement of copies, and would mostly sort centred ratings
    # by how much they vary.
    prefers_independent = parameters.model == "auto" and (is_one_grouping or is_centred)
    models = _models_to_search("independent" if prefers_independent else parameters.model, pilot)

    log_versions = [one.logged for one in treated if one.real]
    if logged := {k: real for k, real in enumerate(log_versions) if real}:
        progress.report(0.02, "Choosing the scales")
        pilot_weights = None if weights.capped is None else weights.capped[pilot_rows]
        trial_models = _models_for_scales(models, pilot.n_reals)
        attributes = with_best_scales(
            attributes, logged, pilot_table, pilot_weights, trial_models, rng, progress
        )

    has_factors = aside(lambda: has_normal_factors(Cases.of(attributes, pilot_table)), progress)
    cases = aside(lambda: Cases.of(attributes, table, weights.full, has_factors), progress)
    capped = cases.with_weights(weights.capped)
    searched = np.sort(drawn[: _sample_size(pilot, models)])
    goal = SearchGoal(models, None, counts_tiny="outliers" in parameters.switch_off)
    return PreparedCases(
        table=table,
        treated=treated,
        sampling=sampling,
        cases=cases,
        capped=capped,
        sample=capped.take(searched) if _LEAST_SAVING * len(searched) < cases.n_rows else capped,
        goal=goal.for_count(None if parameters.joins else parameters.n_classes, cases.n_rows),
        skips_nearly_blank=skips_nearly_blank,
        is_centred=is_centred,
    )


def _check_named_columns(inputs: Inputs, parameters: ClassesParameters) -> None:
    for setting, declared in parameters.declarations().items():
        if isinstance(declared, ColumnNames):
            for column in map(inputs.table.__getitem__, getattr(parameters, setting)):
                if column not in inputs.columns or column.kind not in declared.kinds:
                    raise OutcropError(
                        f"{phrases.quoted(column.name)} is chosen under "
                        f"{phrases.quoted(declared.label)}, but is not one of the columns of "
                        "numbers that are analysed."
                    )


def _leave_out_useless(inputs: Inputs) -> None:
    """Leave out the columns that vary only in rows without a case weight."""
    if not inputs.rows_left_out:
        return
    for column in inputs.in_use().columns:
        if reason := why_useless(column):
            inputs.leave_out_column(inputs.table[column.name], f"{reason} in the rows used")
    if not inputs.columns:
        raise OutcropError(
            f"Nothing varies among the {phrases.counted(inputs.n_used, 'row')} with a case weight. "
            "Choose other columns, or other weights."
        )


def _treated_columns(run: Run[ClassesParameters]) -> list[TreatedColumn]:
    inputs = run.inputs
    parameters = run.parameters
    treatment = ColumnTreatments(
        parameters.switch_off,
        parameters.log_columns,
        parameters.informative_missing,
        n_searched=min(inputs.n_used, _SAMPLE_ROWS),
    )
    treated = map_in_threads(treatment.of, inputs.in_use().columns, run.progress)
    usable = [one for one in treated if one.real or one.discretes]
    if not usable:
        raise OutcropError(
            f"Classes needs values that recur, but every value of {phrases.named(inputs.names)} is "
            "rare. Choose other columns, or merge their categories."
        )
    for one in treated:
        if not (one.real or one.discretes):
            inputs.leave_out_column(inputs.table[one.column], "every value is rare")
    return usable


def _leave_out_copies(inputs: Inputs) -> bool:
    """Leave out each copied column, since it doubles the evidence for any slicing of its original.

    Returns True, and leaves out nothing, if all the columns are copies of one grouping.
    """
    copies = find_copies(inputs.in_use().columns)
    if _is_one_grouping(inputs.columns, copies):
        return True
    for name, original in copies.items():
        inputs.leave_out_column(inputs.table[name], f"a copy of {inputs.table[original].title}")
    return False


def _is_one_grouping(columns: list[Column], copies: dict[str, str]) -> bool:
    """Return whether all the columns tell of the same few groups, which is then all there is."""
    is_one = len(copies) == len(columns) - 1 > 0
    return is_one and len(np.unique(columns[0].values[:_SAMPLE_ROWS])) <= _FEW_GROUPS


def _leave_out_blank(
    run: Run[ClassesParameters], treated: list[TreatedColumn], attributes: Attributes
) -> bool:
    """Leave out the rows with no value. Also say whether those with next to none were left out."""
    inputs = run.inputs
    parameters = run.parameters
    is_blank = np.ones(inputs.table.n_rows, dtype=bool)
    for one in treated:
        column = inputs.table[one.column]
        is_unusable = column.missing()
        if column.kind == "number":
            is_unusable |= np.isinf(column.values)
        if real := one.real:
            is_piled = on_pile(column, real.kind, real.pile)
            is_unusable |= off_scale(column, real.measurement) & ~is_piled
        is_blank &= is_unusable & (column.name not in parameters.informative_missing)
    inputs.leave_out_rows(is_blank, reason_for_blank_rows(inputs.columns))
    if "blank-rows" in parameters.switch_off or parameters.informative_missing:
        return False
    is_nearly_blank = nearly_blank(attributes, inputs.table) & inputs.used
    if not (is_nearly_blank.any() and are_blanks_unusual(attributes, inputs.in_use())):
        return False
    inputs.leave_out_rows(is_nearly_blank, "no value in nearly all of the columns")
    return True


def _rows_used(inputs: Inputs, parameters: ClassesParameters) -> Table:
    fewest = max(_FEWEST_ROWS, parameters.n_classes or 0)
    if inputs.n_used < fewest:
        wanted = f" for {fewest} classes" if fewest == parameters.n_classes else ""
        raise OutcropError(
            f"Classes needs at least {fewest} rows with a value{wanted}, and has {inputs.n_used}."
        )
    table = Table(inputs.columns)
    return table.take(inputs.used) if inputs.rows_left_out else table


def _models_to_search(choice: str, cases: Cases) -> tuple[ModelType, ...]:
    n_attributes = len(cases.n_levels)
    if choice == "full" and cases.n_reals > _MOST_FULLY_COVARIANT:
        raise OutcropError(
            f"That model takes at most {_MOST_FULLY_COVARIANT} columns of numbers, and there are "
            f"{cases.n_reals:,}. Choose fewer, or another model."
        )
    has_covariance = len(fully_covariant(cases.n_levels)) < n_attributes
    is_promising: dict[ModelType, bool] = {
        "independent": True,
        "full": has_covariance and cases.n_reals <= _MOST_FULLY_COVARIANT,
        "block": cases.n_reals > 1 or len(cases.codes) > 1,
        "tree": n_attributes > 1,
    }
    return tuple(
        model
        for model in is_promising
        if model == choice or (choice == "auto" and is_promising[model])
    )


def _models_for_scales(models: tuple[ModelType, ...], n_reals: int) -> tuple[ModelType, ...]:
    """Return the quick models that stand in for `models` while the scales are chosen."""
    trial: list[ModelType] = ["independent"] if models != ("full",) else []
    if models != ("independent",) and 1 < n_reals <= MOST_AGGLOMERATED:
        trial.append("full")
    return tuple(trial) or models


def _sample_size(pilot: Cases, models: tuple[ModelType, ...]) -> int:
    """Return how many rows the search can afford, going by the cost of a cycle on a few."""
    work = typical_cycle_work(pilot, models)
    return max(int(pilot.n_rows * _CYCLE_WORK_ON_A_SAMPLE / work), _SMALLEST_SAMPLE)
