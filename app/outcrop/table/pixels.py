"""Columns that hold pictures: a picture to a row, or a pixel to a row."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from outcrop.table.arrays import Floats, Integers
from outcrop.table.columns import NumberColumn
from outcrop.table.table import Table

Picture = NDArray[np.uint8]
"""(height, width, channels), with one channel or three."""


@dataclass(frozen=True)
class SampleFormat:
    """The shape of a picture, (height, width, channels), and the values of black and white."""

    shape: tuple[int, int, int]
    black: float
    white: float

    def picture(self, values: Floats) -> Picture:
        """Turn a flat array of values into a picture."""
        return self.levels(values.reshape(self.shape))

    def levels(self, values: Floats) -> Picture:
        """Scale values of any shape to bytes, from 0 for black to 255 for white."""
        levels = 255 * (values - self.black) / (self.white - self.black)
        return np.asarray(np.clip(np.nan_to_num(levels), 0, 255).round(), dtype=np.uint8)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PixelColumn(NumberColumn):
    """One pixel's channel, in a table that has a picture in each row."""

    format: SampleFormat
    place: int
    """Its position in the flattened picture."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ChannelColumn(NumberColumn):
    """One channel of a picture, in a table that has a pixel in each row."""

    format: SampleFormat

    @property
    def is_whole(self) -> bool:
        """Whether it still has every pixel of the picture."""
        return len(self) == self.format.shape[0] * self.format.shape[1]


@dataclass(frozen=True, eq=False)
class PixelLayout:
    """Where some of a table's pixel columns go in a picture. The rest are as in its first row."""

    format: SampleFormat
    names: list[str]
    places: Integers
    background: Floats

    @classmethod
    def of(cls, table: Table, names: Sequence[str]) -> "PixelLayout":
        """Find the places of the named pixel columns."""
        pixels = {c.name: c for c in table.columns if isinstance(c, PixelColumn)}
        form = pixels[names[0]].format
        background = np.full(np.prod(form.shape), form.black)
        background[[c.place for c in pixels.values()]] = [c.values[0] for c in pixels.values()]
        return cls(form, list(names), np.array([pixels[name].place for name in names]), background)

    def picture(self, values: Floats, longest_side: int | None = None) -> Picture:
        """Put one value for each name into a picture, thinned to `longest_side` if given."""
        whole = self.background.copy()
        whole[self.places] = values
        stride = -(-max(self.format.shape[:2]) // longest_side) if longest_side else 1
        return self.format.picture(whole)[::stride, ::stride].copy()
