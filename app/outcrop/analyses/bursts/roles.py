"""Which columns say when and where each event happened, and which only describe it."""

from collections.abc import Sequence
from dataclasses import dataclass

from outcrop import phrases
from outcrop.analyses.bursts.parameters import WITHIN, BurstsParameters
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.sampling.candidates import could_be_time, is_a_magnitude
from outcrop.table import Column, Table
from outcrop.table.coordinates import PAIRS, coordinate_named, pair_among
from outcrop.table.design import Design
from outcrop.table.identifiers import words_of

# The finest come first.
_PLACE_WORDS = (
    "place", "locality", "location", "village", "neighbourhood", "neighborhood", "town", "city",
    "municipality", "borough", "district", "county", "region",
)  # fmt: skip
_NAME_WORDS = {"name", "names"}


@dataclass(frozen=True, kw_only=True)
class Roles:
    """The part that each column plays. There is a place, or a category, or neither."""

    time: Column
    place: tuple[Column, ...] = ()
    """East and then north."""
    is_on_the_globe: bool = False
    category: Column | None = None
    within: Column | None = None
    magnitude: Column | None = None
    place_names: Column | None = None

    @property
    def scanned(self) -> list[Column]:
        """The columns in which bursts are sought."""
        return [*self.place, *filter(None, [self.category]), self.time]


def roles_in(inputs: Inputs, parameters: BurstsParameters) -> Roles:
    """Give the chosen columns their roles, by the design or else by their names and kinds.

    The time, the magnitude and the place names may come from outside the chosen columns.
    """
    table = inputs.table
    free = list(inputs.columns)
    place = _place_among(free, table.design)
    if not place:
        _refuse_half_a_place(free, were_chosen=inputs.were_chosen)
    free = [column for column in free if column not in place]
    time = _time_among(free, table.design) or _unnamed_time(inputs, free, place)
    free = [column for column in free if column is not time]
    ticked = free if inputs.were_chosen else []
    numbers = [column for column in ticked if column.kind == "number"]
    labels = [column for column in ticked if column.kind in ("category", "text")]
    if not place and len(numbers) == 2 and not any(map(is_a_magnitude, numbers)):
        place = tuple(numbers)
        numbers = []
    category = labels[0] if labels and not place else None
    others = [column for column in table.columns if column not in (time, category, *place)]
    magnitudes = [*filter(is_a_magnitude, numbers), *numbers, *filter(is_a_magnitude, others)]
    names = [coordinate_named(column.name) for column in place]
    is_north_first = tuple(reversed(names)) in PAIRS
    place_names = None
    if place:
        place_names = _given(table, parameters.place_names) or _names_among([*labels, *others])
    roles = Roles(
        time=time,
        place=place[::-1] if is_north_first else place,
        is_on_the_globe={*names} == {"longitude", "latitude"},
        category=category,
        within=_given(table, parameters.within),
        magnitude=_magnitude(table, parameters.magnitude) or next(iter(magnitudes), None),
        place_names=place_names,
    )
    _account_for_columns(inputs, roles)
    return roles


def _place_among(columns: Sequence[Column], design: Design) -> tuple[Column, ...]:
    """Return the declared place, or else the first pair that is named as one."""
    numbers = {own.name: own for own in columns if own.kind == "number" and not own.is_empty}
    if design.place and {*design.place} <= {*numbers} and not design.is_detected:
        return tuple(numbers[name] for name in design.place)
    if pair := pair_among(list(numbers)):
        return tuple(numbers[name] for name in pair)
    named = {name.lower(): numbers[name] for name in reversed(numbers)}
    return (named["x"], named["y"]) if {"x", "y"} <= {*named} else ()


def _refuse_half_a_place(columns: Sequence[Column], *, were_chosen: bool) -> None:
    """Raise an error if a place seems to be meant, rather than scan the time alone."""
    named = {coordinate_named(column.name): column for column in reversed(columns)}
    for pair in PAIRS:
        found = [named[word] for word in pair if word in named]
        unusable = [own for own in found if own.kind != "number" or own.is_empty]
        if len(found) == 2 and unusable:
            holds = "no values" if unusable[0].is_empty else phrases.KINDS[unusable[0].kind]
            raise OutcropError(
                f"A coordinate must be a number, but {phrases.quoted(unusable[0].name)} holds "
                f"{holds}. Change its type, or choose the time alone."
            )
        if were_chosen and len(found) == 1 and not unusable:
            raise OutcropError(
                f"A place needs both {pair[0]} and {pair[1]}, but only "
                f"{phrases.quoted(found[0].name)} is chosen. Choose the other too."
            )


def _time_among(columns: Sequence[Column], design: Design) -> Column | None:
    """Return the design's time, or else the first date, or else a number that is named as one."""
    clocks = sorted(filter(could_be_time, columns), key=lambda own: own.kind != "date")
    designed = [column for column in columns if column.name == design.time]
    ranked = [*clocks, *designed] if design.is_detected else [*designed, *clocks]
    return next((column for column in ranked if not column.is_empty), None)


def _unnamed_time(inputs: Inputs, free: Sequence[Column], place: Sequence[Column]) -> Column:
    """Take a chosen date, or else the last chosen number, or else the table's own time.

    Two chosen numbers are a place, and one beside a place is no time if the table has dates.
    """
    chosen = free if inputs.were_chosen else []
    others = [column for column in inputs.table.columns if column not in place]
    of_the_table = _time_among(others, inputs.table.design)
    has_dates = of_the_table is not None and of_the_table.kind == "date"
    numbers = [own for own in chosen if own.kind == "number" and not is_a_magnitude(own)]
    candidates = [column for column in chosen if column.kind == "date"]
    if not (has_dates if place else len(numbers) == 2):
        candidates += numbers[-1:]
    if of_the_table is not None:
        candidates.append(of_the_table)
    if not candidates:
        raise OutcropError(
            "Bursts needs the time of each row, but no column holds dates or is named like a "
            "time. Choose two coordinates and then the time, or the time alone. If dates were "
            "read as text, change that column's type."
        )
    return candidates[0]


def _given(table: Table, name: str | None) -> Column | None:
    return None if name is None else table[name]


def _magnitude(table: Table, name: str | None) -> Column | None:
    column = _given(table, name)
    if column is not None and column.kind != "number":
        raise OutcropError(
            f"A burst's largest value needs numbers, but {phrases.quoted(column.name)} holds "
            f"{phrases.KINDS[column.kind]}."
        )
    return column


def _names_among(columns: Sequence[Column]) -> Column | None:
    """Find a column such as `town` or `place_name`, but not `location_source`."""
    named = {
        " ".join(word for word in words_of(column.name) if word not in _NAME_WORDS): column
        for column in reversed(columns)
        if column.kind in ("category", "text") and not column.is_empty
    }
    return next((named[word] for word in _PLACE_WORDS if word in named), None)


def _account_for_columns(inputs: Inputs, roles: Roles) -> None:
    """Keep the scanned columns. Of the others, list only those that were chosen in vain."""
    if not inputs.were_chosen:
        inputs.columns = []
        inputs.columns_left_out.clear()
    describing = (roles.magnitude, roles.place_names)
    inputs.columns = [column for column in inputs.columns if column not in describing]
    hint = f"; to compare like with like, choose it under {phrases.quoted(WITHIN)}"
    for column in [column for column in inputs.columns if column not in roles.scanned]:
        could_stratify = bool(roles.place) and column.kind == "category"
        inputs.leave_out_column(column, "not a place or a time" + (hint if could_stratify else ""))
    inputs.keep_columns(roles.scanned, "")
