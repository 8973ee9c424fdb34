"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import (
    Choice,
    Count,
    Parameters,
    Switch,
    SwitchesOff,
    significance_field,
)


@dataclass(frozen=True)
class PeaksParameters(Parameters):
    """The settings of Peaks, which docs/peaks.md explains."""

    significance: float = significance_field(
        "The risk you accept of finding a peak in evenly spread data. Lower is stricter.",
    )
    n_neighbours: int | None = Count(
        default=None,
        least=5,
        most=100_000,
        unset="Try several",
        label="Peak size",
        help="How many rows make the neighbourhood of a peak. Unset, several sizes are tried "
        "and the p-values allow for that. Trying sizes by hand does not.",
    ).field()
    scaling: str = Choice(
        default="standard",
        options={"standard": "Different for each column", "none": "The same for all columns"},
        label="Units",
        help="Columns in different units are divided by their spreads. If all are in one unit, "
        "such as metres east and north, distances can be taken as they are.",
    ).field()
    baseline: str = Choice(
        default="shapes",
        options={"shapes": "The columns' shapes", "flat": "Flat"},
        label="Baseline",
        help="A peak that the columns' own shapes and correlations give, such as the top of one "
        "cloud, is marked Expected. Flat marks none, and is always used on a map.",
        advanced=True,
    ).field()
    edges: str = Choice(
        default="box",
        options={
            "box": "Allow for",
            "wrap": "Wrap around",
            "guard": "Keep clear",
            "none": "Ignore",
        },
        label="Edges",
        help="Near the edge of the data, rows look peaked when they are not. Allow for the box "
        "around the rows; wrap around, as for angles; or test only peaks that are clear of it.",
        advanced=True,
    ).field()
    test: str = Choice(
        default="mean",
        options={"mean": "Mean", "median": "Median", "approximate": "Approximate"},
        label="Test",
        help="How a peak's neighbours are summed up. The mean is the most sensitive. The median "
        "is less misled by edges. The approximate test makes small p-values too small.",
        advanced=True,
    ).field()
    density_neighbours: int | None = Count(
        default=None,
        most=1_000,
        label="Smoothing",
        help="How many neighbours measure the density at a row. Unset, 20, or fewer in a "
        "small table.",
        advanced=True,
    ).field()
    n_simulations: int | None = Count(
        default=None,
        least=19,
        most=100_000,
        unset="None",
        label="Simulations",
        help="Take p-values from this many evenly spread tables, such as 999, instead of from the "
        "cautious formula. It finds fainter peaks, and takes that many times as long.",
        advanced=True,
    ).field()
    every_row: bool = Switch(
        default=False,
        label="Map every row's own p-value",
        help="Also test each row as if it were a peak, with no correction. It shows where edges "
        "and ridges mislead.",
        advanced=True,
    ).field()
    switch_off: tuple[str, ...] = SwitchesOff(
        default=(),
        options={"rounding": "Undo rounding", "ground": "Measure on the globe"},
        label="Treatments",
        help="Rounded values are spread at random over their recording step. Longitude and "
        "latitude are measured as distance over the ground.",
        advanced=True,
    ).field()
