"""What a column means, apart from its name and its cells."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.scales import LinearScale, Scale

ColumnRole = Literal["identifier", "data", "file"]
Limit = tuple[Literal["<", ">"], float]


@dataclass(frozen=True, eq=False)
class DetectionLimits:
    """The censored cells of a column, such as `<0.5`. The column's own value is NaN there."""

    sides: NDArray[np.int8]
    """(n_rows,): -1 for a cell below its limit, 1 for one above it, and 0 for any other."""
    bounds: Floats
    """(n_rows,): each cell's limit, or NaN where it has none."""
    substitutes: Floats | None = None
    """(n_rows,), once the numbers have been transformed: what became of each cell's substitute."""

    def __post_init__(self) -> None:
        # Tables, results and threads share these arrays.
        self.sides.flags.writeable = False
        self.bounds.flags.writeable = False

    def __len__(self) -> int:
        return len(self.sides)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, DetectionLimits)
            and np.array_equal(self.sides, other.sides)
            and np.array_equal(self.bounds, other.bounds, equal_nan=True)
        )

    def to_list(self) -> list[Limit | None]:
        """List each row's limit as a sign and a number, or None."""
        return [
            ("<" if side < 0 else ">", bound) if side else None
            for side, bound in zip(self.sides.tolist(), self.bounds.tolist(), strict=True)
        ]

    def substituted_in(self, values: Floats) -> Floats:
        """Put half its limit in a cell that is below a positive one, and its limit in the rest."""
        if self.substitutes is not None:
            return np.where(self.sides != 0, self.substitutes, values)
        is_halved = (self.sides < 0) & (self.bounds > 0)
        return np.where(self.sides != 0, np.where(is_halved, self.bounds / 2, self.bounds), values)

    def take(self, rows: Integers | Mask | slice) -> "DetectionLimits":
        """Return the limits of some of the rows."""
        substitutes = None if self.substitutes is None else self.substitutes[rows]
        return DetectionLimits(self.sides[rows], self.bounds[rows], substitutes)

    def only_in(self, rows: Mask) -> "DetectionLimits":
        """Return limits for as many rows, of which only the marked ones stay censored."""
        sides = np.where(rows, self.sides, 0).astype(np.int8)
        return DetectionLimits(sides, np.where(rows, self.bounds, np.nan), self.substitutes)

    def transformed(
        self, function: Callable[[Floats], Floats], *, is_increasing: bool = True
    ) -> "DetectionLimits":
        """Return the limits after a monotonic function. One with no finite image is dropped."""
        bounds = function(self.bounds)
        sides = self.sides if is_increasing else -self.sides
        substitutes = function(self.substituted_in(self.bounds))
        substitutes = np.where(np.isfinite(substitutes), substitutes, bounds)
        return DetectionLimits(sides, bounds, substitutes).only_in(np.isfinite(bounds))


@dataclass(frozen=True, kw_only=True)
class ColumnMeta:
    """What the file or the user has said of a column. A default means that nothing was said."""

    label: str = ""
    """What the column is, in words, such as the question in a survey."""
    unit: str = ""
    is_ordered: bool = False
    """Whether the levels of a category run from least to greatest, in the order that they have."""
    level_labels: Mapping[str, str] = field(default_factory=dict)
    """The words for a level or a code, by its spelling in a cell, such as `died` for `2`."""
    level_codes: Mapping[str, float] = field(default_factory=dict)
    """The number that a file had for each level of a category, where the level is its label."""
    limits: DetectionLimits | None = None
    scale: Scale = field(default_factory=LinearScale)
    """The scale on which the numbers are best analysed. The cells stay in their own units."""
    step: float | None = None
    """The step in which the numbers were recorded."""
    role: ColumnRole | None = None
    """Whether the column only names the rows, or their files. None leaves that to a guess."""
    made_by: str = ""
    """The analysis that it came from. Unless it is asked for, no analysis takes it as evidence."""
    made_from: tuple[str, ...] = ()
    """The columns from which a result, a subset or a selection made it, and all their sources.

    It is never tested on those, nor on anything else that came from them.
    """
    derived_from: tuple[str, ...] = ()
    """The columns that it re-expresses, as a logarithm or a formula does, and all their sources."""
    verdict: str = ""
    """A sentence on whether the analysis that made it confirmed its groups."""

    def is_analysed_like(self, other: "ColumnMeta") -> bool:
        """Say whether both agree in all that can change a result. Wording cannot."""
        return (
            self.is_ordered == other.is_ordered
            and self.limits == other.limits
            and self.scale == other.scale
            and self.step == other.step
            and self.role == other.role
        )

    def take(self, rows: Integers | Mask | slice) -> "ColumnMeta":
        """Return the metadata of some of the rows."""
        return self if self.limits is None else replace(self, limits=self.limits.take(rows))

    def for_new_values(self) -> "ColumnMeta":
        """Keep only what still holds once the same thing is expressed in other numbers."""
        return ColumnMeta(
            label=self.label,
            role=self.role,
            made_by=self.made_by,
            made_from=self.made_from,
            derived_from=self.derived_from,
            verdict=self.verdict,
        )

    def transformed(
        self, function: Callable[[Floats], Floats], *, is_increasing: bool = True
    ) -> "ColumnMeta":
        """Return the metadata for a monotonic function of the values, which the limits follow."""
        limits = self.limits and self.limits.transformed(function, is_increasing=is_increasing)
        return replace(self.for_new_values(), limits=limits)


def title_of(name: str, label: str, unit: str) -> str:
    """Return a column's label, or else its name, without the unit if that ends it in brackets."""
    words = label or name
    bare = words.removesuffix(f"({unit})").removesuffix(f"[{unit}]").rstrip() if unit else words
    return bare or words


NO_META = ColumnMeta()
"""Most columns share this one, so that it is stored once."""
