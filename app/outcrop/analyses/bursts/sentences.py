"""A burst's headline, statement and cautions, and the summary and notices of a run."""

from collections.abc import Sequence

from outcrop import phrases
from outcrop.analyses.bursts.descriptions import Description, Location
from outcrop.analyses.bursts.events import Study
from outcrop.analyses.bursts.naming import without_offset
from outcrop.analyses.bursts.parameters import MOST_BURSTS, WITHIN, BurstsParameters
from outcrop.analyses.bursts.periods import TimeFormatter
from outcrop.analyses.bursts.roles import Roles
from outcrop.analyses.bursts.scan import N_SHUFFLES
from outcrop.results.finding import Finding
from outcrop.statistics.geodesy import KM_PER_DEGREE
from outcrop.table import Column
from outcrop.table.coordinates import format_degrees, unit_of_grid
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_answer, brief_title, first_that_fits

_LASTING_SHARE = 0.25  # of the record
_WIDE_KM = 500  # a radius beyond most single causes, but usual for the reach of a network


def headline(own: Description, roles: Roles, formatter: TimeFormatter) -> str:
    """Say where and when, such as `Reno: burst from 23 to 24 Dec 2015`."""
    period = formatter.period(own.start, own.end, is_brief=True)
    if not formatter.has_dates:
        period = period.replace(roles.time.title, brief_title(roles.time), 1)
    where = _brief_subject(own, roles)
    names = [where, brief_answer(without_offset(where))] if where else []
    return first_that_fits(*(f"{name}: burst {period}" for name in names), f"Burst {period}")


def _brief_subject(own: Description, roles: Roles) -> str:
    if own.location:
        return own.location.name or f"Near {_coordinates(own.location, roles, is_brief=True)}"
    column = roles.category or roles.within
    if column is None:
        return ""
    return f"{brief_title(column)} = {brief_answer(level_of(column, own))}"


def level_of(column: Column, own: Description) -> str:
    """Return the words for the level that all of a burst's rows have."""
    return Measurement.of(column).words_for(column.format_cell(int(own.burst.rows[0])))


def statement(own: Description, roles: Roles, formatter: TimeFormatter) -> str:
    """Give the observed and the expected count, the extent, and the largest value."""
    burst = own.burst
    rows = phrases.counted(len(burst.rows), "row")
    if levels := list(filter(None, [roles.category, roles.within])):
        rows += " with " + " and ".join(f"{c.title} = {level_of(c, own)}" for c in levels)
    period = formatter.period(own.start, own.end)
    here = " here" if own.location else ""
    baseline = "" if own.location or roles.category else " at a steady rate"
    sentences = [
        f"{phrases.capitalised(period)} there were {rows}{here}, where {_count(burst.expected)} "
        f"would be expected{baseline}."
    ]
    if own.location:
        sentences.append(_extent(own.location, roles))
    if own.largest and roles.magnitude:
        largest = own.largest
        value = Measurement.of(roles.magnitude).with_unit(
            roles.magnitude.format_briefly(largest.row)
        )
        order = f"after {largest.n_before:,} of the others" if largest.n_before else "first"
        when = formatter.period(largest.time, largest.time)
        sentences.append(f"The largest {roles.magnitude.title}, {value}, came {order}, {when}.")
    if burst.is_ongoing:
        sentences.append("It may have gone on after the record ends.")
    return " ".join(sentences)


def _count(expected: float) -> str:
    return f"{expected:,.0f}" if expected >= 100 else phrases.about(expected, expected)


def _extent(location: Location, roles: Roles) -> str:
    centre = _coordinates(location, roles)
    if location.name:
        centre += f" ({location.name})"
    if not location.radius:
        return f"Nine in ten or more are at {centre}."
    east = roles.place[0]
    unit = "km" if roles.is_on_the_globe else east.unit or unit_of_grid(east.name)
    radius = f"{phrases.about(location.radius, location.radius)} {unit}".strip()
    return f"Nine in ten are within {radius} of {centre}."


def _coordinates(location: Location, roles: Roles, *, is_brief: bool = False) -> str:
    east, north = location.centre
    if roles.is_on_the_globe:
        n_decimals = 3 if location.radius < KM_PER_DEGREE / 100 else 2
        return f"{format_degrees(north, 1, n_decimals)} {format_degrees(east, 0, n_decimals)}"
    numbers = [
        phrases.about(value, location.radius) if location.radius else f"{value:.10g}"
        for value in location.centre
    ]
    if is_brief:
        return f"x {numbers[0]}, y {numbers[1]}"
    return " and ".join(f"{c.title} {own}" for c, own in zip(roles.place, numbers, strict=True))


def cautions(own: Description, roles: Roles, *, are_times_distinct: bool) -> list[str]:
    """Say what else could have made a burst. Repeats are suspect only where times are distinct."""
    burst = own.burst
    said = []
    if are_times_distinct and 3 * own.n_repeats >= len(burst.rows):
        shared = "time and place" if own.location else "time"
        said.append(
            f"{own.n_repeats:,} of its rows have the same {shared} as another, so they may be "
            "duplicate records."
        )
    if burst.share_of_record > _LASTING_SHARE:
        said.append(
            f"Its interval takes up {phrases.percent(burst.share_of_record)} of the record, so it "
            "may be a lasting change in what happens or in what is recorded."
        )
    is_wide = own.location and roles.is_on_the_globe and own.location.radius > _WIDE_KM
    if is_wide and roles.within is None:
        said.append(
            "So wide a burst can come from a change in one source's reporting. If a column names "
            f"the source, choose it under {phrases.quoted(WITHIN)}."
        )
    if burst.has_earlier_rows:
        said.append("It overlaps a stronger burst, whose rows are not counted in it.")
    return said


def summary(findings: Sequence[Finding], n_used: int) -> str:
    """Count the confirmed bursts and their rows."""
    confirmed = [finding for finding in findings if finding.confirmed]
    if not confirmed:
        return f"No burst in the {n_used:,} rows is more than chance."
    share = phrases.rows_of(sum(len(finding.rows) for finding in confirmed), n_used)
    if len(confirmed) == 1:
        return f"1 burst is more than chance. It holds {share}."
    return f"{len(confirmed):,} bursts are more than chance. They hold {share}."


def notices(study: Study, n_confirmed: int, parameters: BurstsParameters) -> list[str]:
    """Say how the columns were taken, and whether the search was cut short."""
    roles = study.roles
    opening = f"Each row was taken as one event, dated by {phrases.quoted(roles.time.title)}."
    if roles.place:
        pair = phrases.listed([column.title for column in roles.place])
        kind = "on the globe" if roles.is_on_the_globe else "on a plane, with one unit for both"
        said = [f"{opening} Its place is {pair}, {kind}."]
    elif roles.category:
        said = [
            f"{opening} A burst is a rise in one value of {roles.category.title} against the "
            "others. For a rise in all, or in one that has over 90% of the rows, choose the time "
            "alone."
        ]
    else:
        rhythms = f", allowing for {phrases.listed(study.rhythms)}" if study.rhythms else ""
        said = [
            f"{opening} With no place or category, the baseline is a steady rate{rhythms}. A "
            "trend, a season or a gap in the record also makes bursts."
        ]
    if n_confirmed == parameters.most_bursts:
        said.append(
            f"The search stopped at {phrases.counted(n_confirmed, 'burst')}. To look for more, "
            f"raise {phrases.quoted(MOST_BURSTS)}."
        )
    return said


def method(study: Study) -> str:
    """Describe the scan for a report."""
    roles = study.roles
    shuffles = f"{N_SHUFFLES} shuffles of the times"
    if roles.place:
        scan = (
            "a space-time permutation scan over discs of nearest neighbours and intervals of time"
        )
    elif roles.category:
        scan = f"a permutation scan over the values of {roles.category.title} and intervals of time"
    else:
        rhythms = f" that followed {phrases.listed(study.rhythms)}" if study.rhythms else ""
        scan = f"a scan over intervals of time, against a steady rate{rhythms}"
        shuffles = f"{N_SHUFFLES} simulations of that rate"
    within = f", within each value of {roles.within.title}" if roles.within else ""
    return (
        f"Bursts were found by {scan}{within}. Each was tested against the best burst in each of "
        f"{shuffles}, with a Gumbel tail, and was thinned to its expected count before the scan "
        "was repeated."
    )
