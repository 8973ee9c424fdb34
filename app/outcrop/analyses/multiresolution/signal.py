"""Which column is the signal, and in what order its values come."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.multiresolution.columns import why_unsuitable
from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.errors import OutcropError
from outcrop.statistics.common_limits import notices_of_substitution
from outcrop.statistics.measured_inputs import keep_measurable_rows, measures_of
from outcrop.table import Column, NumberColumn, QuantityColumn
from outcrop.table.arrays import Floats, Integers

_SAMPLE_SIZE = 100_000


@dataclass(frozen=True, eq=False)
class Signal:
    """A column of values, with the positions at which they lie."""

    column: Column
    measures: Floats
    """(n_used,): the values on the column's scale, or the ranks of its levels."""
    along: QuantityColumn
    """The positions. Like `column`, they hold only the rows in use, in order."""
    is_along_rows: bool
    table_rows: Integers
    notices: list[str]

    def format_place(self, place: int) -> str:
        """Write the position of a value as the analyst would know it."""
        if self.is_along_rows:
            return f"{self.table_rows[place] + 1:,}"
        if isinstance(self.along, NumberColumn):
            return self.along.format_briefly(place)
        return self.along.format_cell(place)


def signal_of(inputs: Inputs, order: str | None) -> Signal:
    """Choose the signal's column and its order, and record in `inputs` what is left out."""
    table = inputs.table
    along = table[order] if order else _likely_order(inputs)
    if along is not None and not isinstance(along, QuantityColumn):
        raise OutcropError(
            f"A signal is ordered by numbers or dates, but {phrases.quoted(along.name)} holds "
            f"{phrases.KINDS[along.kind]}."
        )
    notices = []
    if along is None:
        rows = np.arange(table.n_rows)
    else:
        inputs.leave_out_rows(~np.isfinite(along.as_numbers()), f"no {along.title}")
        rows = np.argsort(along.as_numbers(), kind="stable")
        if not order:
            notices.append(f"The rows are taken in the order of {along.title}.")

    candidates = _candidates(inputs, along)
    column = max(
        candidates,
        key=lambda candidate: _autocorrelation(measures_of(candidate)[rows[:_SAMPLE_SIZE]]),
    )
    inputs.keep_columns([column] if along is None or order else [along, column], "not the signal")
    if len(candidates) > 1:
        notices.append(f"A signal is one column, and {column.title} changes most smoothly.")
        notices.append("To split the whole table into blocks, set “Splits” to “Rows and columns”.")
    keep_measurable_rows(inputs, [column])
    notices += notices_of_substitution(inputs.columns, inputs.used)
    rows = rows[inputs.used[rows]]
    if len(rows) < 2:
        raise OutcropError(f"A signal needs two values, but {phrases.quoted(column.name)} has one.")
    positions = NumberColumn("row", rows + 1.0) if along is None else along.take(rows)
    return Signal(
        column=column.take(rows),
        measures=measures_of(column)[rows],
        along=positions,
        is_along_rows=along is None,
        table_rows=rows,
        notices=notices,
    )


def _likely_order(inputs: Inputs) -> QuantityColumn | None:
    """Find dates, or numbers that keep rising. A lone column of numbers is the signal itself."""
    numbers = [column for column in inputs.columns if column.kind == "number"]
    spare = [c for c in inputs.table.columns[:50] if c not in numbers or len(numbers) > 1]
    for column in sorted(spare, key=lambda c: (c not in inputs.columns, c.kind != "date")):
        if not isinstance(column, QuantityColumn) or why_useless(column):
            continue
        gaps = np.diff(column.as_numbers()[~column.missing()])
        if column.kind == "date":
            is_asked_for = inputs.were_chosen and column in inputs.columns
            if is_asked_for or (gaps >= 0).all() or (gaps <= 0).all():
                return column
        elif (gaps > 0).all():
            return column
    return None


def _candidates(inputs: Inputs, along: Column | None) -> list[Column]:
    for column in [column for column in inputs.columns if column is not along]:
        is_wanted = inputs.were_chosen or len(inputs.columns) == 1
        if reason := why_unsuitable(column, allows_an_identifier=is_wanted):
            inputs.leave_out_column(column, reason)
    candidates = [column for column in inputs.columns if column is not along]
    if not candidates:
        raise OutcropError(
            "Multiresolution needs a picture, or a column of numbers that vary. "
            f"{' '.join(inputs.notices())}".rstrip()
        )
    return candidates


def _autocorrelation(values: Floats) -> float:
    """Return the autocorrelation at lag 1, or -1 if the values do not vary."""
    values = values[np.isfinite(values)]
    if len(values) < 2 or values.min() == values.max():
        return -1
    values = values / abs(values).max()
    values -= values.mean()
    return float(values[1:] @ values[:-1] / (values @ values))
