"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import (
    Choice,
    ColumnName,
    ColumnNames,
    Count,
    Parameters,
    SwitchesOff,
    significance_field,
)
from outcrop.declaration.regrouping import regroup_field, stability_field

MODELS = {
    "auto": "Automatic",
    "independent": "Independent",
    "full": "All related",
    "block": "Related blocks",
    "tree": "Tree",
}
TREATMENTS = {
    "rounding": "Allow for rounding",
    "logs": "Find log scales",
    "piles": "Split off piles of zeros",
    "few-values": "2 or 3 values are categories",
    "rare-levels": "Pool rare categories",
    "copies": "Leave out copied columns",
    "outliers": "Set outliers apart",
    "blank-rows": "Leave out nearly empty rows",
}


@dataclass(frozen=True)
class ClassesParameters(Parameters):
    """The settings of Classes, which docs/classes.md lists."""

    n_classes: int | None = Count(
        default=None,
        most=100,
        label="Classes",
        help="How many classes to make, of any shape. Unset, the data decide.",
    ).field()
    overlapping: str = Choice(
        default="join",
        options={"join": "Join", "keep": "Keep apart"},
        label="If they overlap",
        help="A group that is not bell-shaped takes several fitted classes to cover. Joining "
        "those that overlap or run into each other follows its shape.",
    ).field()
    compare_with: str | None = ColumnName(
        default=None,
        kinds=("category", "number"),
        is_only_compared=True,
        label="Compare with",
        help="Known groups, or an outcome. It is kept out of the search, and the classes are then "
        "compared in it.",
    ).field()
    model: str = Choice(
        default="auto",
        options=MODELS,
        label="Model",
        help="How columns may be related within a class: not at all, all of them, or in blocks. "
        "In a tree, classes also share the columns in which they do not differ. Automatic tries "
        "them all and takes the most probable.",
        advanced=True,
    ).field()
    effort: int = Count(
        default=1,
        most=1_000,
        label="Effort",
        help="How long to search: 2 takes about twice as long as 1, and may find better classes.",
        advanced=True,
    ).field()
    predict_with: str = Choice(
        default="best",
        options={"best": "The best", "average": "All, averaged"},
        label="Predict with",
        help="Whether a row's probabilities come from the best classification alone, or also "
        "from the runners-up, weighted by how probable they are.",
        advanced=True,
    ).field()
    log_columns: tuple[str, ...] = ColumnNames(
        default=(),
        kinds=("number",),
        label="Always on a log scale",
        help="Positive columns to put on a log scale, whatever the search would choose.",
        advanced=True,
    ).field()
    informative_missing: tuple[str, ...] = ColumnNames(
        default=(),
        kinds=("number", "date"),
        label="Missing cells matter in",
        help="Columns of numbers in which a missing cell says something about the row. "
        "Otherwise it is ignored. Among categories it always counts.",
        advanced=True,
    ).field()
    switch_off: tuple[str, ...] = SwitchesOff(
        default=(),
        options=TREATMENTS,
        label="Treatments",
        help="Ways of preparing the data. Each guards against a false class, or a hidden one.",
        advanced=True,
    ).field()
    significance: float = significance_field(
        "The risk you accept of confirming a gap in one cloud of rows. Lower is stricter.",
        advanced=True,
    )
    regroup: tuple[str, ...] = regroup_field()
    stability: bool = stability_field()

    @property
    def joins(self) -> bool:
        """Whether groups are made of the fitted classes, and are not just those classes."""
        return self.overlapping == "join"
