"""Where a peak lies and how far it reaches, in words."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.peaks.discs import Disc, disc_of
from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.statistics.gazetteer import nearest_place
from outcrop.statistics.geodesy import KM_PER_DEGREE
from outcrop.statistics.headlines import fitting_headline
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_title

_MOST_COLUMNS_NAMED = 4
_MOST_IN_A_HEADLINE = 3


def towns_of(peaks: list[Peak], prepared: PreparedRows) -> list[str]:
    """Say where each peak lies from the nearest town, as in `12 km N of Reno` or `at Reno`.

    The words are empty if there are no coordinates, or if they would not tell two peaks apart.
    """
    if not (pair := prepared.space.coordinates):
        return [""] * len(peaks)
    places = (nearest_place(*(prepared.recorded[k][peak.row] for k in pair)) for peak in peaks)
    texts = [f"at {own.name}" if own.text == own.name else own.text for own in places]
    return [text if texts.count(text) == 1 else "" for text in texts]


class PlaceWriter:
    """Words where a peak lies, and how far its rows reach."""

    def __init__(self, peak: Peak, prepared: PreparedRows, centre: list[float]) -> None:
        space = prepared.space
        point = peak.point_in(prepared.recorded)
        self._space = space
        self._columns = [Measurement.of(column) for column in prepared.columns]
        self._centre = list(centre)
        self._recorded = prepared.recorded
        self._members = peak.members
        self._has_a_range = peak.extent is not None and space.periods is None
        self._reaches = peak.radius * space.units_at(point[None])[0]
        self._disc = disc_of(peak, prepared) if space.coordinates else None
        if self._has_a_range or self._disc:
            self._reaches = np.array([np.ptp(own[peak.members]) / 2 for own in prepared.recorded])
        if space.coordinates and self._disc:
            across, up = space.coordinates
            self._centre[across] += self._disc.longitude - point[across]
            self._centre[up] = self._disc.latitude
            self._reaches[[across, up]] = self._disc.radius_km / KM_PER_DEGREE
        self._precisions = [
            max(reach, 10 * spread.step)
            for reach, spread in zip(self._reaches, prepared.spreads, strict=True)
        ]
        deviations = [spread.deviation for spread in prepared.spreads]
        self.by_extremeness = np.argsort(-np.abs(point - space.centres) / deviations).tolist()
        """The columns' indices. Those in which the peak lies farthest from the middle say most."""

    def headline(self, noun: str, town: str) -> str:
        """Give the centre in the few columns that say most. A town stands for two coordinates."""

        def clauses(columns: list[int]) -> list[str]:
            return [f"{brief_title(self._columns[k])} {self._value(k)}" for k in columns]

        def naming(count: int) -> str:
            if not town:
                return f"{noun} near {', '.join(clauses(self._leading(count)))}"
            others = [k for k in self.by_extremeness if k not in self._space.globe_columns]
            return ", ".join([f"{noun} {town}", *clauses(sorted(others[: count - 1]))])

        return fitting_headline(naming, _MOST_IN_A_HEADLINE, self._columns)

    def in_full(self) -> str:
        """Give the centre, with the reach if there are few columns."""
        if self._disc:
            return self._on_the_globe(self._disc)
        leading = self._leading(_MOST_COLUMNS_NAMED)
        if len(self._columns) > _MOST_COLUMNS_NAMED:
            clauses = [f"{self._columns[k].title} {self._value(k)}" for k in leading]
            return f"around {', '.join(clauses)} and so on"
        clauses = [f"{self._columns[k].title} {self._value_and_reach(k)}" for k in leading]
        return f"around {phrases.listed(clauses)}"

    def _on_the_globe(self, disc: Disc) -> str:
        """Give the radius in km, and the range of the rows in the other columns that say most."""
        pair = self._space.globe_columns
        place = phrases.listed([f"{self._columns[k].title} {self._value(k)}" for k in sorted(pair)])
        km = phrases.about(disc.radius_km, disc.radius_km)
        others = [k for k in self.by_extremeness if k not in pair][: _MOST_COLUMNS_NAMED - 2]
        ranges = [
            f"{self._columns[k].title} {self._columns[k].with_unit(self._range(k))}"
            for k in sorted(others)
        ]
        return f"within {km} km of {place}" + (f", with {phrases.listed(ranges)}" if ranges else "")

    def _range(self, k: int) -> str:
        """Give the least and the greatest value of the rows, without their unit."""
        column = replace(self._columns[k], unit="")
        values = self._recorded[k][self._members]
        spread = self._precisions[k] if column.is_plain else min(self._precisions[k], 1)
        low, high = (column.format_measure(end, spread) for end in (values.min(), values.max()))
        return low if low == high else f"{low} to {high}"

    def _leading(self, count: int) -> list[int]:
        return sorted(self.by_extremeness[:count])

    def _value(self, k: int) -> str:
        column = self._columns[k]
        centre = self._centre[k]
        if column.is_plain and column.words_for(centre) in column.level_labels.values():
            return f"“{column.words_for(centre)}”"
        precision = self._precisions[k]
        return column.format_measure(centre, precision if column.is_plain else min(precision, 1))

    def _value_and_reach(self, k: int) -> str:
        """Give the reach as ± a number or, where it is lopsided in the column's units, a range."""
        column = self._columns[k]
        centre = self._centre[k]
        reach = self._reaches[k]
        if self._has_a_range and reach and not column.level_labels:
            return f"{self._value(k)} ({self._range(k)})"
        if column.kind != "number" or column.level_labels or not reach:
            return self._value(k)
        if column.is_plain:
            value = phrases.about(centre, self._precisions[k])
            return column.with_unit(f"{value} ± {phrases.about(reach, reach)}")
        bare = replace(column, unit="")
        recorded = self._recorded[k]
        ends = np.clip([centre - reach, centre + reach], recorded.min(), recorded.max())
        low, high = (bare.format_measure(end, min(reach, 1)) for end in ends)
        return f"{self._value(k)} ({low} to {high})"
