"""A finding for each component, and one for the rows that lie far from the manifold."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold.fitting import ManifoldFit
from outcrop.analyses.manifold.profiles import ComponentProfiles
from outcrop.analyses.manifold.sentences import format_explained
from outcrop.figures import Figure
from outcrop.results.finding import DrillDown, Finding
from outcrop.statistics.effects import share_explained, share_of_members
from outcrop.statistics.headlines import fitting_headline
from outcrop.statistics.unusual import MOST_COLUMNS
from outcrop.statistics.unusual.naming import identifier_of, name_of_row
from outcrop.table import Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_title, first_that_fits

_COLUMNS_NAMED = 3
_LEAST_GAIN = 0.001
_LEAST_MOVEMENT_NAMED = 0.4  # of the largest movement
_LEAST_REVERSAL = 0.3  # of a column's movement; a smaller one is not mentioned
_REFERRAL = "Unusual ranks the rows that are unlike the rest, and says in what."


@dataclass(frozen=True)
class _Trend:
    """How one column changes along a component, such as `rises` and `rises from 3 to 7`."""

    column: Measurement
    verb: str
    course: str
    """The words after the title in a statement, which start with a verb."""


def finding_of_component(
    fitted: ManifoldFit,
    number: int,
    profiles: ComponentProfiles | None,
    top_rows: Integers,
    figure: Figure,
) -> Finding:
    """Say what a component adds, and how the columns change along it if there are profiles.

    Its rows are its top tenth. Its effect is what it explains together with the earlier ones.
    """
    name = f"Component {number + 1}"
    gain = np.diff(fitted.explained, prepend=0)[number]
    claim = f"{name} explains {'a further ' if number else ''}{format_explained(gain)}"
    if gain < _LEAST_GAIN:
        claim = f"{name} adds {'next to nothing' if gain > 0 else 'nothing'} on held-out rows"
    sentences = [f"{claim}."]
    trends = _trends(fitted, number, profiles) if profiles else []
    if trends:
        clauses = [f"{trend.column.title} {trend.course}" for trend in trends]
        sentences.append(f"Along it, {phrases.listed(clauses)}.")
    sentences.append(f"Its top tenth is {phrases.counted(len(top_rows), 'row')}.")
    squares = fitted.choice.held_out.squares
    wording = "{} explained with the earlier components" if number else "{} explained"
    return Finding(
        kind="component",
        headline=_headline(name, trends) if trends else claim,
        statement=" ".join(sentences),
        rows=top_rows,
        columns=[trend.column.name for trend in trends] or list(fitted.model.names),
        effect=share_explained(
            squares[number + 1], squares[0], wording, fitted.validation_rows.sampling
        ),
        figure=figure,
    )


def finding_of_far_rows(fitted: ManifoldFit, table: Table, table_rows: Integers) -> Finding:
    """Say how many rows lie far from the manifold, and refer to Unusual for the reasons."""
    distances = fitted.held_out_distances
    rows = table_rows[fitted.is_far]
    usual = max(float(np.median(distances[fitted.validation_rows.rows])), 1e-12 * distances.max())
    far_distances = distances[fitted.is_far]
    names = list(fitted.model.names)
    row = int(rows[far_distances.argmax()])
    farthest = name_of_row(row, identifier_of(table, names), opens_a_sentence=len(rows) == 1)
    times = f"{phrases.multiple(far_distances.max() / usual)} times as far as is usual"
    headline = first_that_fits(
        *(f"{own} does not follow the pattern of the rest" for own in (farthest, "One row"))
    )
    statement = f"{farthest} lies far from the manifold: {times}."
    if len(rows) > 1:
        headline = f"{len(rows):,} rows do not follow the pattern of the rest"
        statement = (
            f"{phrases.rows_of(len(rows), len(distances))} lie far from the manifold. "
            f"The farthest, {farthest}, is {times}."
        )
    can_be_ranked = len(names) <= MOST_COLUMNS
    return Finding(
        kind="unusual",
        headline=headline,
        statement=f"{statement} {_REFERRAL}" if can_be_ranked else statement,
        rows=rows,
        columns=names,
        effect=share_of_members(fitted.is_far, fitted.sampling),
        drill_down=DrillDown("unusual", names) if can_be_ranked else None,
    )


def _trends(fitted: ManifoldFit, number: int, profiles: ComponentProfiles) -> list[_Trend]:
    """Return the trends of the columns that move most along a component."""
    movement = profiles.movement[number]
    leading = np.argsort(-movement, kind="stable")[:_COLUMNS_NAMED]
    model = fitted.model
    return [
        _trend(
            model.measurement_of(model.names[profiles.columns[column]]),
            profiles.middle(number, column),
        )
        for column in leading[movement[leading] >= _LEAST_MOVEMENT_NAMED * movement.max()]
    ]


def _trend(column: Measurement, values: Floats) -> _Trend:
    first = values[0]
    last = values[-1]
    lowest = values.min()
    highest = values.max()
    movement = highest - lowest
    peaks = highest - max(first, last) > _LEAST_REVERSAL * movement
    dips = min(first, last) - lowest > _LEAST_REVERSAL * movement
    # On a scale, the digits that matter follow the size of each value.
    spread = movement if column.is_plain else min(movement, 1)
    start, end, bottom, top = (
        column.format_measure(v, spread) for v in (first, last, lowest, highest)
    )
    bare = replace(column, unit="")
    course = f"from {bare.format_measure(first, spread)} to {end}"
    if peaks and dips:
        between = f"between {bare.format_measure(lowest, spread)} and {top}"
        return _Trend(
            column, "swings", f"swings {between}" if bottom != top else f"stays near {top}"
        )
    if levels := column.ordered_levels:
        # Which end of a scale of answers is "more" is told by its words, and not by its codes.
        goes_up = peaks or (not dips and last > first)
        pole = column.format_measure(len(levels) if goes_up else 1, spread)
        verb = f"moves towards {pole}{' and back' if peaks or dips else ''}"
        is_steady = start != end and not (peaks or dips)
        return _Trend(column, verb, f"goes {course}" if is_steady else verb)
    if peaks:
        return _Trend(column, "peaks", f"peaks at {top} on its way {course}")
    if dips:
        return _Trend(column, "dips", f"dips to {bottom} on its way {course}")
    verb = "rises" if last > first else "falls"
    return _Trend(column, verb, f"{verb} {course}")


def _headline(name: str, trends: list[_Trend]) -> str:
    columns = [trend.column for trend in trends]
    return fitting_headline(
        lambda count: f"{name}: {_briefly(trends[:count])}", len(trends), columns
    )


def _briefly(trends: list[_Trend]) -> str:
    """Group the columns by their verbs, as in `a and b rise, c falls`."""
    columns: dict[str, list[str]] = {}
    for trend in trends:
        columns.setdefault(trend.verb, []).append(brief_title(trend.column))
    return ", ".join(
        f"{phrases.listed(titles)} {verb if len(titles) == 1 else _plural(verb)}"
        for verb, titles in columns.items()
    )


def _plural(verb: str) -> str:
    first, *rest = verb.split(" ")
    return " ".join([first.removesuffix("s"), *rest])
