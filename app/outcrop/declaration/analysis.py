"""The declaration of an analysis, and one run of it."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from importlib import import_module
from numbers import Integral
from typing import Any, Generic, Literal, TypeVar

import numpy as np

from outcrop import phrases
from outcrop.declaration.inputs import ColumnNeeds, Inputs
from outcrop.declaration.long_runs import estimating
from outcrop.declaration.matrices import (
    inputs_of,
    is_all_chosen,
    matrix_in,
    notices_of_square,
    taken_for_columns,
)
from outcrop.declaration.parameters import ColumnName, Parameters
from outcrop.declaration.under_design import under_design
from outcrop.errors import OutcropError
from outcrop.results.result import Provenance, Result, require_table
from outcrop.runtime.memory import reusing_memory
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.sampling.detection import sampling_of
from outcrop.table import Table
from outcrop.table.design import DesignPart
from outcrop.table.lineage import lineage_in
from outcrop.table.measurement import with_distinct_labels
from outcrop.table.metadata import NO_META, ColumnMeta
from outcrop.table.proximities import Proximities
from outcrop.version import VERSION

P = TypeVar("P", bound=Parameters)
Task = Literal["Explore", "Find groups", "Find hot spots", "Compare and explain", "Simplify"]


@dataclass(frozen=True)
class Run(Generic[P]):
    """Everything that an analysis's function is given."""

    analysis: str
    inputs: Inputs
    parameters: P
    seed: int
    progress: Progress
    earlier: Result | None = None
    """Of the same table, columns and seed. It may save work, but must not change the answer."""
    rows_name: str = ""
    """What the rows that a setting lists are called, if they have a name."""
    rows_meta: ColumnMeta = NO_META
    """What those rows were made from, and with what verdict, as a column of them would say."""
    matrix: Proximities | None = None
    """The distances or similarities that the table holds, if it is to be read as such."""
    only_findings: bool = False
    """Whether the rest of the result, and the findings' rules, will go unread."""

    def differs_only_in(self, *settings: str) -> bool:
        """Say whether `earlier` had the same columns, design and settings, but for these."""
        if self.earlier is None:
            return False
        made = self.earlier.provenance
        ignored = dict.fromkeys(settings)
        return (
            made.parameters | ignored == vars(self.parameters) | ignored
            and made.columns == self.inputs.names
            and made.design == self.inputs.sampling.design
        )

    def provenance(self) -> Provenance:
        """Record the run as it stands, with the rows and columns left out so far."""
        return Provenance(
            analysis=self.analysis,
            source=self.inputs.table.source,
            n_rows=self.inputs.table.n_rows,
            columns=self.inputs.names,
            parameters=dict(vars(self.parameters)),
            seed=self.seed,
            version=VERSION,
            rows_left_out=dict(self.inputs.rows_left_out),
            columns_left_out=dict(self.inputs.columns_left_out),
            design=self.inputs.sampling.design,
        )


@dataclass(frozen=True)
class Analysis(Generic[P]):
    """Everything about an analysis from which its panel, flags and report are made."""

    name: str
    """Lower case; names the command and the help page."""
    question: str
    task: Task
    """The menu that offers it."""
    advice: str
    """A sentence for that menu, on when to use it."""
    needs: ColumnNeeds
    parameters: type[P]
    function: Callable[[Run[P]], Result] = field(repr=False)
    method: str
    """A sentence for a report."""
    papers: tuple[str, ...]
    effort: str | None = None
    """The parameter that, raised by one, makes the analysis search on."""
    compares_cases: bool = True
    """Whether it makes sense to type a row, and ask what the model says of it."""
    supports: tuple[DesignPart, ...] = ()
    """The parts of a design that its tests allow for. With any other, it confirms nothing."""
    is_serial: bool = False
    """Whether it takes any rows as a series, so that time, place and copies make no difference."""
    shows_circular_columns: bool = False
    """Whether it takes the columns that define a subset that it is about, without testing them."""
    takes_counts: bool = False
    """Whether it reads a table of whole numbers as counts, however much it looks like distances."""
    growth: float = 1
    """Its time grows about as its rows to this power, which decides the sample that is offered."""
    draws_own_sample: bool = False
    """Whether it reads `sample_size` itself, to draw only from the rows that it can use."""
    obstacle_to_sampling: Callable[[Inputs], str] = field(default=lambda inputs: "", repr=False)
    """It says why some inputs cannot be sampled, in words that follow `because`; else nothing."""

    @property
    def title(self) -> str:
        return self.name.capitalize()

    def bearing_of(self, sampling: Sampling) -> Sampling:
        """Return a sampling without the parts that make no difference to this analysis."""
        if not self.is_serial:
            return sampling
        subjects = sampling.subjects if sampling.design.subject else None
        return replace(sampling, subjects=subjects, times=None, places=None)

    @reusing_memory()
    def run(
        self,
        table: Table,
        columns: Iterable[str] | None = None,
        settings: Mapping[str, Any] | None = None,
        seed: int = 0,
        progress: Progress | None = None,
        earlier: Result | None = None,
        *,
        rows_name: str = "",
        rows_meta: ColumnMeta = NO_META,
        sampling: Sampling | None = None,
        only_findings: bool = False,
    ) -> Result:
        """Check the settings, choose the columns, and call the analysis's function.

        `sampling` is for a table that was cut from another, whose design it then follows.
        """
        require_table(table)
        if not isinstance(seed, Integral) or seed < 0:
            raise OutcropError(f"The seed must be a whole number, 0 or more, not {seed!r}.")
        parameters = self._parameters_from(settings or {})
        _check_masks(settings or {}, table)
        progress = progress or Progress()
        chosen = None
        if isinstance(columns, Iterable):
            columns = [columns] if isinstance(columns, str) else list(columns)
            chosen = [table[name].name for name in columns]
        holds = getattr(parameters, "table_holds", None)
        matrix = matrix_in(table, chosen, holds or "auto")
        if matrix and holds and is_all_chosen(matrix, chosen):
            inputs = inputs_of(table, matrix, chosen)
            _refuse_a_sample(parameters, "each row of a matrix is also one of its columns")
            with estimating(progress, None, self.growth) as timed:
                run = Run(self.name, inputs, parameters, int(seed), timed, matrix=matrix)
                return _finished(self.function(run), lineage_in(table, inputs.names), timed)

        inputs = self._inputs(table, columns, parameters, sampling or sampling_of(table))
        n_to_draw_from = self._sample(inputs, parameters, int(seed))
        with estimating(progress, n_to_draw_from, self.growth) as timed:
            run = Run(
                analysis=self.name,
                inputs=inputs,
                parameters=parameters,
                seed=int(seed),
                progress=timed,
                earlier=earlier,
                rows_name=rows_name,
                rows_meta=rows_meta,
                only_findings=only_findings,
            )
            return self._of_columns(run, matrix)

    def _inputs(
        self, table: Table, columns: Iterable[str] | None, parameters: P, sampling: Sampling
    ) -> Inputs:
        """Choose ordinary columns under a design, and leave out the rows that have no weight."""
        sampling = self.bearing_of(sampling)
        table = with_distinct_labels(table)
        table = Table(table.columns, table.source, table.notices, sampling.design)
        reserved = _reserved(parameters, table)
        inputs = self.needs.choose(self.title, table, columns, reserved, sampling)
        if "case_weights" in self.supports and sampling.weights is not None:
            inputs.leave_out_rows(sampling.weights == 0, "no case weight")
        return inputs

    def _sample(self, inputs: Inputs, parameters: P, seed: int) -> int | None:
        """Draw any sample that is asked for, and count the rows left to draw a smaller one from."""
        if obstacle := self.obstacle_to_sampling(inputs):
            _refuse_a_sample(parameters, obstacle)
            return None
        if parameters.sample_size and not self.draws_own_sample:
            inputs.keep_a_sample(parameters.sample_size, seed)
        return min(inputs.n_used, parameters.sample_size or inputs.n_used)

    def _of_columns(self, run: Run[P], matrix: Proximities | None) -> Result:
        """Call the function on ordinary columns, which may look like this matrix."""
        inputs = run.inputs
        table = inputs.table
        result = under_design(self.function(run), inputs, self.title, self.supports)
        if inputs.rows_left_out:
            result = replace(result, rows_left_out=np.flatnonzero(~inputs.used))
        makers = _reserved(run.parameters, table, only_makers=True)
        sources = lineage_in(table, [*result.provenance.columns, *makers, *run.rows_meta.made_from])
        if matrix and not (self.takes_counts and _are_counts(matrix)):
            result = taken_for_columns(result, matrix, self.title)
        if getattr(run.parameters, "table_holds", None) == "auto" and not matrix:
            result = replace(result, notices=[*notices_of_square(table), *result.notices])
        return _finished(result, sources, run.progress)

    def _parameters_from(self, settings: Mapping[str, Any]) -> P:
        known = list(self.parameters.declarations())
        if unknown := [name for name in settings if name not in known]:
            raise OutcropError(
                f"{self.title} has no setting {phrases.quoted(unknown[0])}. "
                f"It has {phrases.listed(known, most=len(known))}."
            )
        return self.parameters(**settings)


def loaded_on_first_use(module: str, function: str) -> Callable[[Run[Any]], Result]:
    """Refer to an analysis's function without importing it.

    Most need SciPy, which the empty window should not wait for.
    """

    def load_and_run(run: Run[Any]) -> Result:
        result: Result = getattr(import_module(module), function)(run)
        return result

    return load_and_run


def _finished(result: Result, sources: tuple[str, ...], progress: Progress) -> Result:
    """Mark the new columns with their sources, and appraise the result if that was asked for."""
    result = replace(result, new_columns=result.marked_as_made(result.new_columns, sources))
    if result.appraiser and result.provenance.parameters["stability"]:
        return result.appraiser.in_full(progress).applied_to(result)
    return result


def _refuse_a_sample(parameters: Parameters, reason: str) -> None:
    if parameters.sample_size:
        raise OutcropError(
            f"The rows cannot be sampled, because {reason}. Clear “Rows to use” (sample_size)."
        )


def _are_counts(matrix: Proximities) -> bool:
    cells = matrix.cells[np.isfinite(matrix.cells)]
    return bool(((cells >= 0) & (cells % 1 == 0)).all())


def _reserved(parameters: Parameters, table: Table, *, only_makers: bool = False) -> dict[str, str]:
    """Return the columns that a parameter has claimed, with the reason for leaving each out."""
    return {
        table[column].name: f"chosen under {phrases.quoted(declared.label)}"
        for name, declared in parameters.declarations().items()
        if isinstance(declared, ColumnName)
        and (column := getattr(parameters, name)) is not None
        and not (only_makers and declared.is_only_compared)
    }


def _check_masks(settings: Mapping[str, Any], table: Table) -> None:
    """Refuse a mask of the wrong length. Once it is stored as positions, that would not show."""
    for name, value in settings.items():
        if (
            isinstance(value, Collection)
            and len(value) != table.n_rows
            and isinstance(next(iter(value), None), bool | np.bool_)
        ):
            raise OutcropError(
                f"{name} has {len(value):,} trues and falses, for {table.n_rows:,} rows."
            )
