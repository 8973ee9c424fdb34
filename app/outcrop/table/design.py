"""What a row is: how the rows of a study depend on one another, and how much each counts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table.columns import Column, Kind

DesignPart = Literal["subject", "time", "place", "case_weights"]

PART_NAMES: dict[DesignPart, str] = {
    "subject": "the subject",
    "time": "the time",
    "place": "the place",
    "case_weights": "the case weights",
}
SUITABLE_KINDS: dict[DesignPart, tuple[Kind, ...]] = {
    "subject": ("number", "category", "date", "text"),
    "time": ("number", "date"),
    "place": ("number",),
    "case_weights": ("number",),
}


@dataclass(frozen=True)
class Design:
    """The columns that say what a row is. With the defaults, nothing has been said."""

    subject: str | None = None
    """Rows with the same value in this column are of one person, site or sample."""
    time: str | None = None
    place: tuple[str, str] | None = None
    """The two coordinates, such as longitude and latitude."""
    case_weights: str | None = None
    """Sampling weights, of which only the ratios matter. They are not counts."""
    independent: bool = False
    """Whether the user has declared that no row depends on another."""
    is_detected: bool = False
    """Whether its subject, time and place were found in the table, and not declared."""
    detect: bool = True
    """Whether a subject, time or place that is left unsaid beside another is to be detected."""
    added_parts: tuple[DesignPart, ...] = ()
    """The parts that were detected beside those that were declared."""

    @property
    def says_how_rows_depend(self) -> bool:
        """Whether it says anything of how the rows depend. Weights alone do not."""
        return self.independent or any((self.subject, self.time, self.place))

    @property
    def is_complete(self) -> bool:
        """Whether there is nothing left to detect."""
        is_settled = self.independent or self.is_detected or self.added_parts or not self.detect
        return self.says_how_rows_depend and bool(is_settled)

    @property
    def parts(self) -> dict[DesignPart, tuple[str, ...]]:
        """The columns of each part that is given."""
        given = {part: getattr(self, part) for part in PART_NAMES}
        return {
            part: names if part == "place" else (names,)
            for part, names in given.items()
            if names is not None
        }

    @property
    def columns(self) -> list[str]:
        return [name for names in self.parts.values() for name in names]

    def describe_part(self, part: DesignPart) -> str:
        """Name a part with its columns, such as `the subject (patient)`."""
        return f"{PART_NAMES[part]} ({', '.join(self.parts[part])})"

    def renamed(self, new_name: Callable[[str], str]) -> "Design":
        """Return the same design for columns that have other names."""
        changes: dict[str, Any] = {
            part: tuple(map(new_name, names)) if part == "place" else new_name(names[0])
            for part, names in self.parts.items()
        }
        return replace(self, **changes)

    def within(self, columns: Mapping[str, Column]) -> "Design":
        """Drop each part that has a column which is absent, or of a kind that does not suit it."""
        dropped: dict[str, Any] = {
            part: None
            for part, names in self.parts.items()
            for name in names
            if name not in columns or columns[name].kind not in SUITABLE_KINDS[part]
        }
        return replace(self, **dropped) if dropped else self

    def check(self, column_named: Callable[[str], Column]) -> None:
        """Raise an error that names the cause, unless the design makes sense for these columns."""
        for keyword, value in [("independent", self.independent), ("detect", self.detect)]:
            if not isinstance(value, bool):
                raise OutcropError(f"{keyword} must be True or False, not {value!r}.")
        if self.place is not None and not (isinstance(self.place, tuple) and len(self.place) == 2):
            raise OutcropError(
                f'The place needs two columns, such as ("lon", "lat"), not {self.place!r}.'
            )
        for part, names in self.parts.items():
            if self.independent and part != "case_weights":
                raise OutcropError(
                    f"Independent rows have no {part}. Give {PART_NAMES[part]} or say that they "
                    "are independent, but not both."
                )
            for name in names:
                if not isinstance(name, str):
                    raise OutcropError(
                        f"Give {PART_NAMES[part]} as the name of a column, "
                        f"not as a {type(name).__name__}."
                    )
                _check_column(part, column_named(name))
        for name in self.columns:
            if self.columns.count(name) > 1:
                raise OutcropError(
                    f"{phrases.quoted(name)} is given twice. A column can be only one of the "
                    "subject, the time, a coordinate of the place and the case weights."
                )


NO_DESIGN = Design()


def _check_column(part: DesignPart, column: Column) -> None:
    name = phrases.quoted(column.name)
    if column.kind not in SUITABLE_KINDS[part]:
        wanted = phrases.listed([phrases.KINDS[kind] for kind in SUITABLE_KINDS[part]], word="or")
        raise OutcropError(
            f"{PART_NAMES[part].capitalize()} must be {wanted}, but {name} holds "
            f"{phrases.KINDS[column.kind]}."
        )
    if column.is_empty:
        raise OutcropError(f"{name} has no values, so it cannot be {PART_NAMES[part]}.")
    if part != "case_weights":
        return
    if n_bad := int(np.count_nonzero((column.values < 0) | np.isinf(column.values))):
        raise OutcropError(
            f"Case weights cannot be negative or infinite, but {name} has "
            f"{phrases.counted(n_bad, 'such value')}."
        )
    if not (column.values > 0).any():
        raise OutcropError(f"Every weight in {name} is zero, so no row would count.")
