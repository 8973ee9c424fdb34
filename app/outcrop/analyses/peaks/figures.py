"""The figures of a scan."""

from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.peaks.discs import disc_of
from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.statistics.axes import on_scale
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_title

_OWN_SIGNIFICANCE = 0.01  # the uncorrected p-value below which the map of every row flags one
_MOST_IN_A_MATRIX = 6
_ROWS_SAMPLED = 20_000
# Tukey's outer fence, in interquartile ranges.
_FENCE = 3
_POINTS_ON_A_CURVE = 200


class PeakFigures:
    """Draws the figures of one run, on axes that they all share."""

    def __init__(
        self, prepared: PreparedRows, peaks: list[Peak], table_rows: Integers, n_table_rows: int
    ) -> None:
        self._prepared = prepared
        self._peaks = peaks
        self._table_rows = table_rows
        self._n_confirmed = sum(peak.is_confirmed for peak in peaks)
        # Longitude goes across and latitude up, in whatever order they were ticked.
        self._order = [*prepared.space.globe_columns, *prepared.space.flat_columns]
        self._axes = tuple(self._axis(k, n_table_rows) for k in self._order)

    def of_peaks(self, others: Integers) -> list[kinds.Figure]:
        """Return the map or histogram of the peaks, and each one's curve of distances.

        `others` are the rows of further peaks, which are marked but not reported.
        """
        names = phrases.listed([brief_title(self._prepared.columns[k]) for k in self._order], 5)
        title = f"No clear peak in {names}"
        if any(peak.is_discovery or peak.has_no_summit for peak in self._peaks):
            title = f"Where rows crowd in {names}"
        elif self._n_confirmed:
            title = f"Only expected peaks in {names}"
        marks = self._marks(others)
        layers = (kinds.FlaggedRows(), marks)
        drawn = list[kinds.Figure]()
        if len(self._axes) == 1:
            drawn.append(self._histogram(title, marks))
        else:
            drawn.append(kinds.ScatterPlot("map", title, self._axes, layers, aspect=self._aspect()))
        if len(self._axes) > 2:
            axes = self._axes[:_MOST_IN_A_MATRIX]
            drawn.append(kinds.ScatterMatrix("matrix", title, axes, layers))
        curves = [self._distance_curves(number, peak) for number, peak in enumerate(self._peaks, 1)]
        if curves:
            drawn.append(kinds.ForEachFinding("distances", "Distances from a peak", curves))
        return drawn

    def of_every_row(self, p_values: Floats, size: int) -> list[kinds.Figure]:
        """Return a map of the rows with a small uncorrected p-value, given one for each in use."""
        if len(self._axes) == 1:
            return []
        flagged = self._table_rows[p_values < _OWN_SIGNIFICANCE]
        rows = kinds.FlaggedRows(
            flagged, caption="Those rows are coloured. By chance, one in a hundred would be."
        )
        title = (
            f"{phrases.counted(len(flagged), 'row')} of {len(p_values):,} with an uncorrected p "
            f"below {_OWN_SIGNIFICANCE}, among {size} neighbours"
        )
        return [kinds.ScatterPlot("every-row", title, self._axes, (rows,), aspect=self._aspect())]

    def _histogram(self, title: str, marks: kinds.Peaks) -> kinds.Histogram:
        """Draw each confirmed peak as a band. Bands look alike, so the title tells them apart."""
        count = self._n_confirmed
        if 0 < len(marks.expected) < count:
            title += f" (expected anyway: {_numbers(marks.expected)})"
        if marks.plateaus:
            title += f" (on plateaus: {_numbers(marks.plateaus)})"
        assert marks.extents is not None
        lower, upper = marks.extents[:, :count]
        weights = self._prepared.sampling.weights
        bands = kinds.Boxes(
            lower=lower,
            upper=upper,
            strength=np.clip([peak.sharpness(weights) for peak in self._peaks[:count]], 1, 1e3),
            noun="crowd" if marks.plateaus else "peak",
            strength_label="Centre over rim",
            has_colour_for_each=True,
        )
        return kinds.Histogram("histogram", title, self._axes, (kinds.PlainRows(), bands))

    def _axis(self, k: int, n_table_rows: int) -> kinds.Axis:
        column = self._prepared.columns[k]
        values = self._prepared.recorded[k]
        spread = self._prepared.spreads[k]
        drawn = values
        if len(values) < n_table_rows:
            drawn = np.full(n_table_rows, np.nan)
            drawn[self._table_rows] = values
        extent = float(values.min()), float(values.max())
        is_on_a_map = k in self._prepared.space.globe_columns
        frame = spread.bulk if is_on_a_map else self._frame(k)
        axis = kinds.Axis(
            column.name,
            drawn,
            extent=extent,
            bulk=frame,
            step=spread.step,
            is_date=column.kind == "date",
        )
        if is_on_a_map:
            in_table = column.values[self._table_rows]
            if not np.array_equal(values, in_table):  # the longitudes were unwrapped
                return replace(axis, least_longitude=-180 if in_table.min() < 0 else 0)
        return on_scale(axis, Measurement.of(column))

    def _frame(self, k: int) -> kinds.Span:
        """Return the span first shown. It cuts a long tail, which would squeeze the peaks."""
        values = self._prepared.recorded[k]
        least, greatest = self._prepared.spreads[k].bulk
        sample = values[:: len(values) // _ROWS_SAMPLED + 1]
        low, lower, upper, high = np.quantile(sample, [0.03, 0.25, 0.75, 0.97], method="nearest")
        reach = _FENCE * (upper - lower)
        kept = [low, high, max(lower - reach, least), min(upper + reach, greatest)]
        kept += [values[peak.row] for peak in self._peaks if peak.is_confirmed]
        return (float(min(kept)), float(max(kept))) if reach else (least, greatest)

    def _aspect(self) -> float | None:
        """Return the aspect ratio of the first two axes, if their units can be compared."""
        space = self._prepared.space
        if not (space.coordinates or self._prepared.has_same_units):
            return None
        across, up = space.units_at(((space.lows + space.highs) / 2)[None])[0, self._order[:2]]
        return float(across / up)

    def _marks(self, others: Integers) -> kinds.Peaks:
        def points(rows: list[int] | Integers) -> Floats:
            return np.column_stack([column[rows] for column in self._prepared.recorded])

        peaks = self._peaks
        centres = points([peak.row for peak in peaks])
        radii = self._prepared.space.units_at(centres) * np.c_[[peak.radius for peak in peaks]]
        spans = centres + np.array([-radii, radii])
        wraps = self._prepared.space.periods is not None  # the rows' range may then be the whole
        measured = tuple(index for index, peak in enumerate(peaks) if peak.extent and not wraps)
        for index, peak in enumerate(peaks):
            if index in measured or self._prepared.space.coordinates:
                centres[index], spans[:, index] = self._centre_and_span(peak)
                radii[index] = np.diff(spans[:, index], axis=0) / 2
        order = self._order
        return kinds.Peaks(
            centres=centres[:, order],
            radii=radii[:, order],
            n_confirmed=self._n_confirmed,
            others=points(others)[:, order],
            expected=tuple(index for index, peak in enumerate(peaks) if peak.is_expected),
            plateaus=tuple(index for index, peak in enumerate(peaks) if peak.has_no_summit),
            extents=spans[..., order],
            measured=measured,
            is_on_the_globe=self._prepared.space.coordinates is not None,
        )

    def _centre_and_span(self, peak: Peak) -> tuple[Floats, Floats]:
        """Return a peak's centre, (n_columns,), and how far its rows reach, (2, n_columns)."""
        prepared = self._prepared
        centre = peak.point_in(prepared.recorded)
        members = np.array([column[peak.members] for column in prepared.recorded])
        margins = np.array([spread.step / 2 for spread in prepared.spreads])
        span = np.array([members.min(axis=1) - margins, members.max(axis=1) + margins])
        if pair := prepared.space.globe_columns:
            disc = disc_of(peak, prepared)
            centre[pair] = disc.longitude, disc.latitude
            length = disc.radius_km / prepared.space.scales[pair[1]]
            reaches = length * prepared.space.units_at(centre[None])[0, pair]
            span[:, pair] = centre[pair] - reaches, centre[pair] + reaches
        return centre, span

    def _distance_curves(self, number: int, peak: Peak) -> kinds.Lines:
        """Draw the count of rows within each distance of a peak, against that of a flat density."""
        unit, unit_name = self._prepared.length_unit
        ranks = np.unique(np.linspace(0, peak.size - 1, _POINTS_ON_A_CURVE).astype(int))
        distances = np.r_[0, unit * peak.distances[ranks]]
        expected = np.r_[0, peak.size * np.r_[peak.shares, 1][ranks]]
        standing = "expected; " if peak.is_expected else ""
        return kinds.Lines(
            "distances",
            f"Rows around peak {number} ({standing}{phrases.p_value(peak.p_value)})",
            [
                kinds.Series("Observed", distances, np.r_[0.0, ranks + 1]),
                kinds.Series("Expected if the density were flat", distances, expected),
            ],
            across=f"Distance from the peak{unit_name}",
            up="Rows within that distance",
            span_up=(0, 1.04 * peak.size),
            caption="The further the observed curve rises above the other, the sharper the peak.",
            are_curves=True,
        )


def _numbers(indices: tuple[int, ...]) -> str:
    return phrases.listed([str(index + 1) for index in indices], 5)
