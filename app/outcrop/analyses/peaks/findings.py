"""A finding for each peak: where it lies, how sharp it is, and what else could explain it."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.places import PlaceWriter
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.analyses.peaks.standing import obstacle_to_testing
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.results.selectors import RowSelector
from outcrop.sampling import Sampling
from outcrop.statistics.effects import density_ratio
from outcrop.statistics.inference import evidence_of
from outcrop.statistics.linearisation import variance_of_total
from outcrop.table.arrays import Integers

# A peak is said to be of identical rows if over this share of its neighbourhood is.
_IDENTICAL_SHARE = 0.3
_GREATEST_SHARPNESS_TOLD = 1_000  # a larger one only measures how identical rows were parted
# By the shape, and by whether that alone could account for the p-value.
_SHAPE_CAUTIONS = {
    ("edge", True): "It is lopsided, as at a crowd's edge, which alone can give such a p-value.",
    ("edge", False): "It is lopsided, as at a crowd's edge, but too sharp for that to explain.",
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
    place = PlaceWriter(peak, prepared, centre)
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


def _noun(peak: Peak) -> str:
    if peak.has_no_summit:
        return peak.shape.capitalize()
    if peak.is_main:
        return "Main peak"
    return "Peak" if peak.is_confirmed else "Bump"


def _size(peak: Peak, prepared: PreparedRows) -> str:
    weights = prepared.sampling.weights
    if weights is None:
        return phrases.rows_of(len(peak.members), prepared.n_rows)
    return phrases.weighted_rows(len(peak.members), weights[peak.members].sum() / prepared.n_rows)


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
        cautions.append(
            f"It has {len(peak.absorbed) + 1:,} summits, which are not listed separately."
        )
    if peak.has_no_summit:
        cautions.append(_LEVEL_CAUTIONS[peak.shape])
    elif (peak.shape, peak.is_doubtful) in _SHAPE_CAUTIONS:
        cautions.append(_SHAPE_CAUTIONS[peak.shape, peak.is_doubtful])
    return cautions
