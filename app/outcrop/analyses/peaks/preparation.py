"""From the chosen columns to the points that are searched."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.peaks.parameters import PeaksParameters
from outcrop.analyses.peaks.scan import FEWEST_ROWS, ScanPlan
from outcrop.analyses.peaks.space import MetricSpace
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics import geodesy
from outcrop.statistics.repeats import count_repeated_records
from outcrop.statistics.rounding import RobustSummary, dithered
from outcrop.table import Column
from outcrop.table.arrays import Floats
from outcrop.table.recording_step import FINEST_SHARE_OF_RANGE

FEWEST_VALUES = 4
"""A column with fewer different values cannot have a peak."""
_ROWS_SAMPLED = 1_000


@dataclass(frozen=True, eq=False)
class PreparedRows:
    """The rows in use, ready to be scanned. Longitudes are made to run on over the date line."""

    columns: list[Column]
    recorded: list[Floats]
    """An (n_rows,) array for each column, with the values as they were recorded."""
    values: list[Floats]
    """The same, dithered where they were rounded."""
    spreads: list[RobustSummary]
    space: MetricSpace
    has_same_units: bool
    plan: ScanPlan
    n_repeated: int

    @property
    def n_rows(self) -> int:
        return len(self.values[0])

    @property
    def length_unit(self) -> tuple[float, str]:
        """Return the factor by which a length of the space is shown, and the words for its unit."""
        if self.space.is_geographic:
            return float(self.space.scales[0]), ", in km"
        is_plain = self.has_same_units or self.space.n_dimensions == 1
        if is_plain and self.columns[0].kind == "number":
            return float(self.space.scales[0]), ""
        return 1, ", in standard deviations"

    def is_dithered(self, k: int) -> bool:
        """Say whether noise was added to column k to undo its rounding."""
        return self.values[k] is not self.recorded[k]


def prepare(run: Run[PeaksParameters]) -> PreparedRows:
    """Keep the complete rows, dither rounded columns, and choose the metric and the sizes."""
    inputs = run.inputs
    parameters = run.parameters
    if not inputs.were_chosen:
        _leave_out_coarse_columns(inputs)
    inputs.keep_complete_rows()
    if parameters.sample_size:
        inputs.keep_a_sample(parameters.sample_size, np.random.default_rng([run.seed, 2]))
    _check_enough_rows(inputs.n_used, parameters)
    recorded = inputs.varying_numbers()

    coordinates = None
    if "ground" not in parameters.switch_off and parameters.edges != "wrap":
        coordinates = geodesy.find_coordinates(inputs.names, recorded)
    if coordinates:
        recorded[coordinates[0]] = geodesy.unwrapped(recorded[coordinates[0]])

    def spread_and_values(k: int) -> tuple[RobustSummary, Floats]:
        spread = RobustSummary.of(inputs.columns[k], np.sort(recorded[k]))
        is_rounded = spread.step > 1.01 * FINEST_SHARE_OF_RANGE * (spread.bulk[1] - spread.bulk[0])
        if is_rounded and "rounding" not in parameters.switch_off:
            return spread, dithered(
                recorded[k], spread.step, np.random.default_rng([run.seed, 0, k])
            )
        return spread, recorded[k]

    outcomes = map_in_threads(spread_and_values, range(len(recorded)), run.progress)
    spreads = [spread for spread, _ in outcomes]
    values = [column for _, column in outcomes]
    same_units = parameters.scaling == "none"
    wraps = parameters.edges == "wrap"
    space = MetricSpace.of(values, spreads, coordinates, standardises=not same_units, wraps=wraps)
    plan = ScanPlan.of(
        n_rows=inputs.n_used,
        n_dimensions=len(values),
        size=parameters.n_neighbours,
        smoothing=parameters.density_neighbours,
        edges=parameters.edges,
        test=parameters.test,
    )
    steps = [spread.step for spread in spreads]
    rng = np.random.default_rng(run.seed)
    n_repeated = aside(lambda: count_repeated_records(recorded, steps, rng), run.progress)
    return PreparedRows(
        columns=inputs.columns,
        recorded=recorded,
        values=values,
        spreads=spreads,
        space=space,
        has_same_units=same_units,
        plan=plan,
        n_repeated=n_repeated,
    )


def _leave_out_coarse_columns(inputs: Inputs) -> None:
    """Leave out columns such as a yes or no, or one of three years, unless all are such."""

    def is_coarse(column: Column) -> bool:
        sample = column.values[:: len(column) // _ROWS_SAMPLED + 1]
        return all(
            len(np.unique(x[np.isfinite(x)])) < FEWEST_VALUES for x in (sample, column.values)
        )

    coarse = list(filter(is_coarse, inputs.columns))
    if len(coarse) < len(inputs.columns):
        for column in coarse:
            inputs.leave_out_column(column, "too few different values")


def _check_enough_rows(n_rows: int, parameters: PeaksParameters) -> None:
    rows = phrases.counted(n_rows, "complete row")
    for name in ("n_neighbours", "density_neighbours"):
        count = getattr(parameters, name)
        if count and count >= n_rows:
            label = parameters.declarations()[name].label
            raise OutcropError(
                f"{label} ({name}) is {count:,}, which takes more than that many rows, but the "
                f"table has {rows}. Lower it, or leave it unset."
            )
    if n_rows < FEWEST_ROWS and not parameters.n_neighbours:
        raise OutcropError(f"Peaks needs at least {FEWEST_ROWS} rows, but the table has {rows}.")
