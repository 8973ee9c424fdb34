"""Choosing the null hypothesis: an even spread (uniformity) or unrelated columns (independence)."""

from core_cy.partition import MAX_COLUMNS
from outcrop import phrases
from outcrop.analyses.regions.boxes.run import search_for_boxes
from outcrop.analyses.regions.even.by_group import partition_each_group
from outcrop.analyses.regions.even.groups import ranked_by_correlation_ratio
from outcrop.analyses.regions.even.whole import partition_all_rows
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.results.result import Result


def find_regions(run: Run[RegionsParameters]) -> Result:
    """Find dense regions, by the method that suits the columns and the settings.

    That is recursive partitioning against an even spread, or else a search for boxes against
    unrelated columns.
    """
    inputs = run.inputs
    parameters = run.parameters
    needs_even = parameters.by or parameters.predict or parameters.method == "printed"
    needs_boxes = parameters.baseline in ("independent", "correlated")
    if needs_boxes and needs_even:
        raise OutcropError(
            "Groups, curves and the printed algorithm all compare the rows with an even spread. "
            "Choose that, or do without them."
        )
    if parameters.by and parameters.predict:
        raise OutcropError("A curve is drawn through all the rows. Choose it or groups, not both.")
    fits_even = len(inputs.columns) <= MAX_COLUMNS and all(
        column.kind != "category" for column in inputs.columns
    )
    takes_even = fits_even or needs_even or parameters.baseline == "even"
    if needs_boxes or not (takes_even or len(inputs.columns) == 1):
        return search_for_boxes(run)
    _keep_what_suits_an_even_spread(inputs, parameters.by)
    return partition_each_group(run) if parameters.by else partition_all_rows(run)


def _keep_what_suits_an_even_spread(inputs: Inputs, by: str | None) -> None:
    """Leave out unordered categories and surplus columns, or refuse them if they were chosen."""
    categories = [c for c in inputs.columns if c.kind == "category" and not c.is_ordered]
    if categories and (inputs.were_chosen or categories == inputs.columns):
        raise OutcropError(
            f"{phrases.quoted(categories[0].name)} holds categories, which have no even spread. "
            "Choose columns of numbers, or compare two or more against unrelated columns."
        )
    for column in categories:
        inputs.leave_out_column(column, "categories")
    if len(inputs.columns) <= MAX_COLUMNS:
        return
    if inputs.were_chosen:
        raise OutcropError(
            f"An even spread takes 1 to {MAX_COLUMNS} columns, but {len(inputs.columns)} were "
            "chosen. Choose fewer."
        )
    ranked = (
        ranked_by_correlation_ratio(inputs.columns, inputs.table[by])
        if by
        else list(inputs.columns)
    )
    reason = f"not among the {MAX_COLUMNS} that best tell the groups apart"
    for column in ranked[MAX_COLUMNS:]:
        inputs.leave_out_column(column, reason if by else f"an even spread takes {MAX_COLUMNS}")
