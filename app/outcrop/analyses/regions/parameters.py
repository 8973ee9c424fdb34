"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import Choice, ColumnName, Parameters, Share, significance_field

PRIORS = "Groups' chances"
STRAY_ROWS = "Stray rows"


@dataclass(frozen=True)
class RegionsParameters(Parameters):
    """The settings of Regions, which docs/regions.md explains."""

    significance: float = significance_field(
        "The risk you accept of finding a region where there is none. Lower is stricter.",
    )
    baseline: str = Choice(
        default="auto",
        options={
            "auto": "Automatic",
            "even": "An even spread",
            "independent": "Unrelated columns",
            "correlated": "The columns' correlations",
        },
        label="Against",
        help="An even spread suits up to five columns of numbers. Against unrelated columns, or "
        "their correlations, Outcrop searches any number, and categories too. Automatic chooses, "
        "and marks what the columns' own shapes and correlations give anyway as Expected.",
    ).field()
    by: str | None = ColumnName(
        default=None,
        kinds=("category", "number"),
        label="For each of",
        help="A column of groups. Each gets its own regions, and new rows can be classified.",
    ).field()
    priors: str = Choice(
        default="sizes",
        options={"sizes": "By their sizes", "equal": "Equal"},
        label=PRIORS,
        help="How likely each group is taken to be before a row is classified: its prior. By "
        "their sizes, most rows are right but a small group may never be chosen. Equal gives it "
        "the same chance.",
        advanced=True,
    ).field()
    strays: str = Choice(
        default="auto",
        options={"auto": "Automatic", "keep": "Keep", "set-aside": "Set aside"},
        label=STRAY_ROWS,
        help="A few far-off rows stretch an even spread, so that everything else looks dense. "
        "Unless you choose, they are set aside if they make the space over five times as large.",
        advanced=True,
    ).field()
    smoothing: float = Share(
        default=1.0,
        least=0.1,
        most=5,
        label="Smoothing",
        help="How far the modes and contours are smoothed. Less gives more modes.",
        advanced=True,
    ).field()
    predict: str | None = ColumnName(
        default=None,
        kinds=("number",),
        label="Predict",
        help="Draw a curve through the regions that predicts this column from one other.",
        advanced=True,
    ).field()
    method: str = Choice(
        default="calibrated",
        options={"calibrated": "Calibrated", "printed": "As printed in 1999"},
        label="Method",
        help="The algorithm as printed finds regions in most samples of pure noise. "
        "Use it only to compare with the paper.",
        advanced=True,
    ).field()
