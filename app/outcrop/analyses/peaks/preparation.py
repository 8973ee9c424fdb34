"""From the chosen columns to the points that are searched."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.peaks.parameters import PeaksParameters
from outcrop.analyses.peaks.scan import FEWEST_ROWS, ScanPlan
from outcrop.analyses.peaks.space import MetricSpace
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.sampling import Sampling
from outcrop.sampling.repeats import count_repeated_records
from outcrop.statistics import geodesy
from outcrop.statistics.common_limits import common_limits, keep_rows_within_limits
from outcrop.statistics.measured_inputs import (
    is_plain,
    keep_measurable_rows,
    measures_of,
    varying_measures,
)
from outcrop.statistics.rounding import RobustSummary, dithered
from outcrop.statistics.rounding_intervals import RoundingIntervals
from outcrop.table import Column
from outcrop.table.arrays import Floats
from outcrop.table.coordinates import find_coordinates
from outcrop.table.measurement import Measurement
from outcrop.table.recording_step import FINEST_SHARE_OF_RANGE

FEWEST_VALUES = 4
"""A column with fewer different values cannot have a peak."""
_ROWS_SAMPLED = 1_000


@dataclass(frozen=True, eq=False)
class PreparedRows:
    """The rows in use, ready to be scanned. Longitudes are made to run on over the date line."""

    columns: list[Column]
    recorded: list[Floats]
    """An (n_rows,) array for each column, with the measures of the values as recorded."""
    values: list[Floats]
    """The same, dithered where they were rounded."""
    spreads: list[RobustSummary]
    space: MetricSpace
    has_same_units: bool
    plan: ScanPlan
    sampling: Sampling
    n_repeated: int
    notices: list[str]

    @property
    def n_rows(self) -> int:
        return len(self.values[0])

    @property
    def length_unit(self) -> tuple[float, str]:
        """Return the factor by which a length of the space is shown, and the words for its unit."""
        if self.space.is_geographic:
            return float(self.space.scales[0]), ", in km"
        is_unscaled = self.has_same_units or self.space.n_dimensions == 1
        if is_unscaled and self.columns[0].kind != "date":
            units = {column.unit for column in self.columns}
            words = f", in {units.pop()}" if len(units) == 1 and all(units) else ""
            if not all(map(is_plain, self.columns)):
                words = ", on the scale of the analysis"
            return float(self.space.scales[0]), words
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
    keep_measurable_rows(inputs)
    notices = keep_rows_within_limits(inputs)
    if parameters.sample_size:
        inputs.keep_a_sample(parameters.sample_size, run.seed)
    _check_enough_rows(inputs.n_used, parameters)
    recorded = varying_measures(inputs)

    coordinates = None
    if "ground" not in parameters.switch_off and parameters.edges != "wrap":
        names = [column.name if is_plain(column) else "" for column in inputs.columns]
        coordinates = find_coordinates(names, recorded)
    if coordinates:
        recorded[coordinates[0]] = geodesy.unwrapped(recorded[coordinates[0]])

    intervals = [RoundingIntervals.of(column, inputs.used) for column in inputs.columns]
    outcomes = map_in_threads(
        lambda k: _spread_and_values(run, k, recorded[k], intervals[k]),
        range(len(recorded)),
        run.progress,
    )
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
    plan = replace(plan, limits=_limits_of(inputs.columns))
    # Where the steps are uneven, they are counted along the distinct values.
    cells = [
        own.places_of(x).astype(np.float64) if own else x
        for own, x in zip(intervals, recorded, strict=True)
    ]
    steps = [1 if own else spread.step for own, spread in zip(intervals, spreads, strict=True)]
    rng = np.random.default_rng(run.seed)
    n_repeated = aside(lambda: count_repeated_records(cells, steps, rng), run.progress)
    return PreparedRows(
        columns=inputs.columns,
        recorded=recorded,
        values=values,
        spreads=spreads,
        space=space,
        has_same_units=same_units,
        plan=plan,
        sampling=inputs.sampling_in_use(),
        n_repeated=n_repeated,
        notices=notices,
    )


def _spread_and_values(
    run: Run[PeaksParameters], k: int, recorded: Floats, intervals: RoundingIntervals | None
) -> tuple[RobustSummary, Floats]:
    """Summarise column k, and return it dithered if it was rounded, or else `recorded` itself."""
    undoes_rounding = "rounding" not in run.parameters.switch_off
    column = run.inputs.columns[k]
    if not is_plain(column):
        column = Measurement.of(column).column_in(run.inputs.table)
    if intervals and undoes_rounding:
        values = intervals.dithered(recorded, np.random.default_rng([run.seed, 3, k]))
        steps = (intervals.upper - intervals.lower)[intervals.places_of(recorded)]
        spread = RobustSummary.of(column, np.sort(values))
        return replace(spread, step=float(np.median(steps)) or spread.step), values
    spread = RobustSummary.of(column, np.sort(recorded))
    is_rounded = spread.step > 1.01 * FINEST_SHARE_OF_RANGE * (spread.bulk[1] - spread.bulk[0])
    if is_rounded and undoes_rounding:
        return spread, dithered(recorded, spread.step, np.random.default_rng([run.seed, 0, k]))
    return spread, recorded


def _limits_of(columns: list[Column]) -> Floats | None:
    """Return the measures of the lower and upper detection limits, (2, n_columns), if any."""
    limits = np.array([common_limits(column) for column in columns])
    if np.isinf(limits).all():
        return None
    measures = np.array(
        [c.meta.scale.transform(own) for c, own in zip(columns, limits, strict=True)]
    )
    return np.where(np.isnan(measures), -np.inf, measures).T


def _leave_out_coarse_columns(inputs: Inputs) -> None:
    """Leave out columns such as a yes or no, or one of three years, unless all are such."""

    def is_coarse(column: Column) -> bool:
        values = measures_of(column) if column.is_ordered else column.values
        sample = values[:: len(column) // _ROWS_SAMPLED + 1]
        return all(len(np.unique(x[np.isfinite(x)])) < FEWEST_VALUES for x in (sample, values))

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
