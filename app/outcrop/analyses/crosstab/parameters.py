"""What the analyst can set."""

from dataclasses import dataclass

from outcrop.declaration.parameters import Choice, ColumnName, Count, Parameters, significance_field


@dataclass(frozen=True)
class CrosstabParameters(Parameters):
    """The settings of Crosstab."""

    weigh_by: str | None = ColumnName(
        default=None,
        kinds=("number",),
        label="Weigh by",
        help="A column that says how much each row counts, when two other columns are crossed.",
    ).field()
    n_row_groups: int | None = Count(
        default=None,
        most=200,
        unset="Suggest",
        label="Row groups",
        help="How many groups the rows of the crosstab are merged into. Unset, merging stops "
        "before a quarter of the association is lost.",
    ).field()
    n_column_groups: int | None = Count(
        default=None,
        most=200,
        unset="Suggest",
        label="Column groups",
        help="How many groups the columns of the crosstab are merged into.",
    ).field()
    n_boxes: int | None = Count(
        default=None,
        most=100,
        unset="Suggest",
        label="Boxes",
        help="How many boxes to look for. A box is a set of cells that are all more, or all less, "
        "common than expected. Unset, they are taken while each holds 2% of the association.",
        advanced=True,
    ).field()
    layout: str = Choice(
        default="auto",
        options={"auto": "Automatic", "ready": "A ready table", "cases": "A row per case"},
        label="The table is",
        help="A ready table has a column of names and a column of counts for each category. "
        "Otherwise two of its columns are crossed.",
        advanced=True,
    ).field()
    cells: str = Choice(
        default="auto",
        options={"auto": "Automatic", "amounts": "Amounts"},
        label="The cells are",
        help="Whole numbers are taken for counts of separate cases, and tested. Choose amounts "
        "for money, tonnes or percentages, to which the tests do not apply.",
        advanced=True,
    ).field()
    partition: str = Choice(
        default="auto",
        options={"auto": "Automatic", "shared": "Shared", "separate": "Separate"},
        label="Groups",
        help="Where the rows and columns are the same things, as in trade or confusions, they "
        "share one set of groups.",
        advanced=True,
    ).field()
    significance: float = significance_field(
        "The chance of confirming any box if the rows and columns are unrelated.",
        advanced=True,
    )
