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
    model = parameters.model
    if "copies" not in parameters.switch_off:
        copies = find_copies(inputs.in_use().columns)
        if not _is_one_grouping(inputs.columns, copies):
            # A copy doubles the evidence for any slicing of its original.
            for name, original in copies.items():
                reason = f"a copy of {inputs.table[original].title}"
                inputs.leave_out_column(inputs.table[name], reason)
        elif model == "auto":
            model = "independent"  # a block would explain the agreement away
    treated = _treated_columns(run)
    with_reals = [one for one in treated if one.real]
    attributes = Attributes(
        tuple(one.real for one in treated if one.real),
        tuple(discrete for one in treated for discrete in one.discretes),
    )
    skips_nearly_blank = aside(lambda: _leave_out_blank(run, treated, attributes), progress)
    table = _rows_used(inputs, parameters)
    rng = np.random.default_rng(run.seed)
    drawn = rng.choice(table.n_rows, min(table.n_rows, _SAMPLE_ROWS), replace=False)
    small_rows = np.sort(drawn[:_SMALLEST_SAMPLE])
    small_table = table.take(small_rows)
    sampling = inputs.sampling_in_use()
    weights = aside(lambda: FittingWeights.of(attributes, table, sampling), progress)
    cases = Cases.of(attributes, small_table)
    is_centred = has_centred_answers(cases)
    if model == "auto" and is_centred:
        model = "independent"  # a covariance would mostly sort the rows by how much they vary
    models = _models_to_search(model, cases)

    logged = {k: one.logged for k, one in enumerate(with_reals) if one.logged}
    if logged:
        progress.report(0.02, "Choosing the scales")
        trial_models: list[ModelType] = ["independent"] if models != ("full",) else []
        if models != ("independent",) and 1 < cases.n_reals <= MOST_AGGLOMERATED:
            trial_models.append("full")
        small_weights = None if weights.capped is None else weights.capped[small_rows]
        attributes = with_best_scales(
            attributes, logged, small_table, small_weights, trial_models or models, rng, progress
        )

    work = typical_cycle_work(cases, models)
    n_sampled = max(int(cases.n_rows * _CYCLE_WORK_ON_A_SAMPLE / work), _SMALLEST_SAMPLE)
    rows = np.sort(drawn[:n_sampled])
    has_factors = aside(lambda: has_normal_factors(Cases.of(attributes, small_table)), progress)
    cases = aside(lambda: Cases.of(attributes, table, weights.full, has_factors), progress)
    capped = cases.with_weights(weights.capped)
    sample = capped.take(rows) if 1.5 * len(rows) < cases.n_rows else capped
    any_count = SearchGoal(models, None, counts_tiny="outliers" in parameters.switch_off)
    goal = any_count.for_count(None if parameters.joins else parameters.n_classes, cases.n_rows)
    return PreparedCases(
        table, treated, sampling, cases, capped, sample, goal, skips_nearly_blank, is_centred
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
            f"Classes need values that recur, but every value of {phrases.named(inputs.names)} is "
            "rare. Choose other columns, or merge their categories."
        )
    for one in treated:
        if not (one.real or one.discretes):
            inputs.leave_out_column(inputs.table[one.column], "every value is rare")
    return usable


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
