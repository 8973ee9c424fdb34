"""From the chosen columns to the points that are searched."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.peaks.parameters import PeaksParameters
from outcrop.analyses.peaks.scan import FEWEST_ROWS, Plan
from outcrop.analyses.peaks.space import Space
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics import geodesy
from outcrop.statistics.repeats import count_repeated_records
from outcrop.statistics.rounding import Spread, dithered
from outcrop.table import Column
from outcrop.table.arrays import Floats
from outcrop.table.recording_step import FINEST_SHARE_OF_RANGE

FEWEST_VALUES = 4
_GLIMPSE = 1_000


@dataclass(frozen=True, eq=False)
class Prepared:
    """All for the rows that are used. Longitudes are made to run on over the date line."""

    columns: list[Column]
    recorded: list[Floats]
    values: list[Floats]
    """With the rounding undone."""
    spreads: list[Spread]
    space: Space
    has_same_units: bool
    plan: Plan
    n_repeated: int

    @property
    def n_rows(self) -> int:
        return len(self.values[0])

    @property
    def length_unit(self) -> tuple[float, str]:
        """What a length of the space is multiplied by to be shown, and the words for its unit."""
        if self.space.is_the_ground:
            return float(self.space.scales[0]), ", in km"
        is_plain = self.has_same_units or self.space.n_dimensions == 1
        if is_plain and self.columns[0].kind == "number":
            return float(self.space.scales[0]), ""
        return 1, ", in standard deviations"

    def is_dithered(self, k: int) -> bool:
        return self.values[k] is not self.recorded[k]


def prepare(run: Run[PeaksParameters]) -> Prepared:
    inputs, parameters = run.inputs, run.parameters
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

    def treated(k: int) -> tuple[Spread, Floats]:
        spread = Spread.of(inputs.columns[k], np.sort(recorded[k]))
        is_rounded = spread.step > 1.01 * FINEST_SHARE_OF_RANGE * (spread.bulk[1] - spread.bulk[0])
        if is_rounded and "rounding" not in parameters.switch_off:
            return spread, dithered(
                recorded[k], spread.step, np.random.default_rng([run.seed, 0, k])
            )
        return spread, recorded[k]

    outcomes = map_in_threads(treated, range(len(recorded)), run.progress)
    spreads, values = [spread for spread, _ in outcomes], [column for _, column in outcomes]
    same_units, wraps = parameters.scaling == "none", parameters.edges == "wrap"
    space = Space.of(values, spreads, coordinates, standardises=not same_units, wraps=wraps)
    plan = Plan.of(
        inputs.n_used,
        len(values),
        parameters.n_neighbours,
        parameters.density_neighbours,
        parameters.edges,
        parameters.test,
    )
    steps, rng = [spread.step for spread in spreads], np.random.default_rng(run.seed)
    n_repeated = aside(lambda: count_repeated_records(recorded, steps, rng), run.progress)
    return Prepared(inputs.columns, recorded, values, spreads, space, same_units, plan, n_repeated)


def _leave_out_coarse_columns(inputs: Inputs) -> None:
    """A yes or no, or one of three years, cannot have a peak."""

    def is_coarse(column: Column) -> bool:
        glimpse = column.values[:: len(column) // _GLIMPSE + 1]
        return all(
            len(np.unique(x[np.isfinite(x)])) < FEWEST_VALUES for x in (glimpse, column.values)
        )

    coarse = list(filter(is_coarse, inputs.columns))
    for column in coarse if len(coarse) < len(inputs.columns) else []:
        inputs.leave_out_column(column, "too few different values")


def _check_enough_rows(n_rows: int, parameters: PeaksParameters) -> None:
    rows = phrases.counted(n_rows, "complete row")
    for name in ("n_neighbours", "density_neighbours"):
        if (count := getattr(parameters, name)) and count >= n_rows:
            label = parameters.declarations()[name].label
            raise OutcropError(
                f"{label} ({name}) is {count:,}, which takes more than that many rows, but the "
                f"table has {rows}. Lower it, or leave it unset."
            )
    if n_rows < FEWEST_ROWS and not parameters.n_neighbours:
        raise OutcropError(f"Peaks needs at least {FEWEST_ROWS} rows, but the table has {rows}.")
