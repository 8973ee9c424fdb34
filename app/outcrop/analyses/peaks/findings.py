"""A finding for each peak: where it lies, how sharp it is, and what else could explain it."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.peaks.extents import Disc, disc_of
from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.analyses.peaks.standing import obstacle_to_testing
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.results.selectors import RowSelector
from outcrop.sampling import Sampling
from outcrop.statistics.effects import density_ratio
from outcrop.statistics.gazetteer import nearest_place
from outcrop.statistics.geodesy import KM_PER_DEGREE
from outcrop.statistics.headlines import fitting_headline
from outcrop.statistics.inference import evidence_of
from outcrop.statistics.linearisation import variance_of_total
from outcrop.table.arrays import Integers
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_title

_MOST_COLUMNS_NAMED = 4
_MOST_IN_A_HEADLINE = 3
# A peak is said to be of identical rows if over this share of its neighbourhood is.
_IDENTICAL_SHARE = 0.3
_GREATEST_SHARPNESS_TOLD = 1_000  # a larger one only measures how identical rows were parted
_SHAPE_CAUTIONS = {
    ("edge", True): "It is lopsided, as at an inner edge, which alone can give such a p-value.",
    ("edge", False): "It is lopsided, as at an inner edge, but too sharp for that to explain.",
    ("ridge", True): "It lies on a ridge, which can give such a p-value with no bump along it.",
    ("ridge", False): "It lies on a ridge, and stands out along it too.",
}
_LEVEL_CAUTIONS = {
    "plateau": "It is a plateau: the crowd is about evenly dense up to its edges, which give the "
    "p-value. This spot on it is nothing special.",
    "edge": "It is at the edge of a plateau, an evenly dense crowd. The edge alone can give such a "
    "p-value.",
}


def finding_of(
    peak: Peak,
    prepared: PreparedRows,
    *,
    centre: list[float],
    rows: Integers,
    significance: float,
    selector: RowSelector | None,
    town: str,
) -> Finding:
    """Describe a peak. `centre` has its measures, and `rows` its members in the table.

    `town` is what `towns_of` gives for it.
    """
    place = _Place(peak, prepared, centre)
    opening = "The main peak of the data: " if peak.is_main and not peak.has_no_summit else ""
    sharpness = peak.sharpness(prepared.sampling.weights)
    statement = (
        f"{opening}{_size(peak, prepared)} lie {place.in_full()}. {_contrast(peak, sharpness)}"
    )
    return Finding(
        kind="peak",
        headline=place.headline(_noun(peak), town),
        statement=statement,
        rows=rows,
        columns=[prepared.columns[k].name for k in place.by_extremeness],
        effect=density_ratio(
            "centre over rim",
            sharpness,
            _effective_counts(peak, prepared.sampling),
            wording="{} times as dense as the surroundings"
            if peak.is_only_a_centre
            else "centre {} times as dense as the rim",
        ),
        evidence=replace(_evidence(peak, prepared, significance), is_doubtful=peak.is_doubtful),
        cautions=_cautions(peak, prepared) if peak.is_confirmed else (),
        selector=selector,
    )


def towns_of(peaks: list[Peak], prepared: PreparedRows) -> list[str]:
    """Say where each peak lies from the nearest town, as in `12 km N of Reno` or `at Reno`.

    The words are empty if there are no coordinates, or if they would not tell two peaks apart.
    """
    if not (pair := prepared.space.coordinates):
        return [""] * len(peaks)
    places = (nearest_place(*(prepared.recorded[k][peak.row] for k in pair)) for peak in peaks)
    texts = [f"at {own.name}" if own.text == own.name else own.text for own in places]
    return [text if texts.count(text) == 1 else "" for text in texts]


def _noun(peak: Peak) -> str:
    if peak.has_no_summit:
        return peak.shape.capitalize()
    return "Main peak" if peak.is_main else "Peak" if peak.is_confirmed else "Bump"


def _size(peak: Peak, prepared: PreparedRows) -> str:
    weights = prepared.sampling.weights
    if weights is None:
        return phrases.rows_of(len(peak.members), prepared.n_rows)
    share = phrases.percent(weights[peak.members].sum() / prepared.n_rows)
    return f"{phrases.counted(len(peak.members), 'row')} ({share} by weight)"


def _effective_counts(peak: Peak, sampling: Sampling) -> tuple[float, float]:
    """Return the numbers of independent rows that a peak's centre and its rim are worth."""
    n_centre, n_rim = peak.centre_and_rim
    if sampling.is_simple:
        return n_centre, n_rim
    centre = peak.neighbours[:n_centre]
    rim = peak.neighbours[-n_rim:]
    weights = sampling.case_weights
    contrast = np.zeros(sampling.n_rows)  # each row's influence on the log of the ratio
    contrast[centre] = weights[centre] / weights[centre].sum()
    contrast[rim] = -weights[rim] / weights[rim].sum()
    variance, _ = variance_of_total(contrast, sampling)
    inflation = variance / (1 / n_centre + 1 / n_rim)
    return max(n_centre / inflation, 1), max(n_rim / inflation, 1)


def _evidence(peak: Peak, prepared: PreparedRows, significance: float) -> Evidence:
    evidence = evidence_of(
        peak.p_value,
        significance,
        if_confirmed="That is sharper than flat",
        otherwise=_why_unconfirmed(peak, prepared.sampling),
    )
    if obstacle := obstacle_to_testing(prepared):
        return evidence.withheld(obstacle)
    if peak.is_expected:
        return evidence.as_expected(
            "The columns' own shapes and correlations could give it anyway, though it is sharper "
            "than flat"
        )
    return evidence


def _why_unconfirmed(peak: Peak, sampling: Sampling) -> str:
    verdict = "Chance could make a bump this sharp"
    if not peak.passes_as_independent:
        return verdict
    reasons = {
        "subject": f"the likeness of rows from one {sampling.subject_noun}",
        "time": "the likeness of rows that are close in time",
        "place": "the likeness of neighbouring places",
        "case_weights": "the case weights",
    }
    if sampling.subjects is not None:
        del reasons["time"]  # it only orders a subject's rows
    given = [reasons[part] for part in sampling.parts if part in reasons]
    return f"{verdict}, given {phrases.listed(given)}"


def _contrast(peak: Peak, sharpness: float) -> str:
    if peak.extent and 1 < sharpness <= _GREATEST_SHARPNESS_TOLD:
        return (
            f"Among the {peak.size:,} rows nearest to the summit, the centre is "
            f"{phrases.multiple(sharpness)} times as dense as the rim."
        )
    if peak.is_only_a_centre:
        return f"They are {phrases.multiple(sharpness)} times as dense as the space farther out."
    if sharpness > _GREATEST_SHARPNESS_TOLD:
        return "Their centre is far denser than their rim."
    if sharpness > 1:
        return f"Their centre is {phrases.multiple(sharpness)} times as dense as their rim."
    return "Their centre is no denser than their rim."


def _cautions(peak: Peak, prepared: PreparedRows) -> list[str]:
    cautions = []
    is_same = np.all([x[peak.members] == x[peak.row] for x in prepared.recorded], axis=0)
    if is_same.mean() > _IDENTICAL_SHARE:
        cautions.append(f"{int(is_same.sum()):,} of them have identical values.")
    if peak.absorbed:
        cautions.append(f"It has {len(peak.absorbed) + 1:,} summits, which are not listed apart.")
    if peak.has_no_summit:
        cautions.append(_LEVEL_CAUTIONS[peak.shape])
    elif (peak.shape, peak.is_doubtful) in _SHAPE_CAUTIONS:
        cautions.append(_SHAPE_CAUTIONS[peak.shape, peak.is_doubtful])
    return cautions


class _Place:
    """Words where a peak lies, and how far its rows reach."""

    def __init__(self, peak: Peak, prepared: PreparedRows, centre: list[float]) -> None:
        space = prepared.space
        point = np.array([column[peak.row] for column in prepared.recorded])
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
            others = [k for k in self.by_extremeness if k not in (self._space.coordinates or ())]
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
        pair = self._space.coordinates or ()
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
