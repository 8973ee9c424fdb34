"""How a group differs from the rest in each column."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from outcrop import phrases
from outcrop.statistics.against_the_rest import levels_in_excess, levels_in_words
from outcrop.statistics.rules.finder import RuleFinder, contributions
from outcrop.statistics.rules.terms import Labels, Quantity, Source, Values, is_known
from outcrop.table.arrays import Floats, Mask
from outcrop.table.formatting import format_about
from outcrop.table.measurement import numbers_of

_LEAST_GAP_IN_MISSING = 0.1  # between the sides' shares, to be worth a place on a bar


@dataclass(frozen=True, kw_only=True)
class Contrast:
    """How a group differs from the rest in one column."""

    source: Source
    contribution: float
    """The share of the column's scatter that the group's mean explains."""
    inside: str
    """The group's mean, or its share of some levels, in words. `outside` is that of the rest."""
    outside: str
    in_brief: str
    """Both sides in a few words, such as `mean 217.2 against 191.8`."""

    @property
    def column(self) -> str:
        """The name of the column."""
        return self.source.name


class _Side(NamedTuple):
    """The values of the group or of the rest, with their case weights."""

    values: Values
    weights: Floats


def contrasts(finder: RuleFinder, is_member: Mask) -> list[Contrast]:
    """Compare the rows of a mask with the rest in each column, greatest contribution first."""
    weights = finder.case_weights
    found = []
    for source, values in finder.values.items():
        if isinstance(source, Labels) or source.codes:
            inside, outside, in_brief = _shares(source, _sides(values, is_member, weights))
        else:
            numbers = numbers_of(finder.table[source.name], source.kind)
            numbers = np.where(is_known(values), numbers, np.nan)
            inside, outside, in_brief = _means(source, _sides(numbers, is_member, weights))
        contribution = float(contributions(source, values, is_member, weights).sum())
        found.append(
            Contrast(
                source=source,
                contribution=contribution,
                inside=inside,
                outside=outside,
                in_brief=in_brief,
            )
        )
    return sorted(found, key=lambda contrast: -contrast.contribution)


def _sides(values: Values, is_member: Mask, weights: Floats) -> list[_Side]:
    return [_Side(values[rows], weights[rows]) for rows in (is_member, ~is_member)]


def _shares(source: Source, sides: list[_Side]) -> tuple[str, str, str]:
    """Word each side, and then both, by the levels that are most in excess in the group."""
    inside, outside = sides
    weights = [inside.weights, outside.weights]
    levels, shares = levels_in_excess(source, inside.values, outside.values, weights)
    words = levels_in_words(source, levels)
    brief = levels_in_words(source, levels, is_brief=True)
    missing = _shares_missing(sides)
    if missing[0] - missing[1] >= shares[0] - shares[1]:
        words = brief = "missing"
        shares = missing
    own, rest = map(phrases.percent, shares.tolist())
    return f"{own} {words}", f"{rest} {words}", f"{own} {brief} against {rest}"


def _means(source: Quantity, sides: list[_Side]) -> tuple[str, str, str]:
    """Word each side, and then both, by their means on the column's scale, to one precision."""
    meaning = source.meaning
    noun = meaning.name_of_mean
    summaries = [_mean_and_spread(source, side) for side in sides]
    known = [summary for summary in summaries if summary]
    spreads = [spread for _, spread in known if spread] or [abs(mean) for mean, _ in known if mean]
    spread = min(spreads, default=0)
    own, rest = (
        format_about(summary[0], spread, source.kind) if summary else "" for summary in summaries
    )
    missing = _shares_missing(sides).tolist()

    def in_full(mean: str, share_missing: float) -> str:
        if not mean:
            return "missing" if share_missing == 1 else f"no {noun}"
        text = f"{noun} {meaning.with_unit(mean)}"
        return f"{text}, {phrases.percent(share_missing)} missing" if share_missing else text

    parts = [f"{noun} {own} against {meaning.with_unit(rest)}"] if own and rest else []
    if not parts or abs(missing[0] - missing[1]) >= _LEAST_GAP_IN_MISSING:
        parts.append(f"{phrases.percent(missing[0])} missing against {phrases.percent(missing[1])}")
    return in_full(own, missing[0]), in_full(rest, missing[1]), ", ".join(parts)


def _mean_and_spread(source: Quantity, side: _Side) -> tuple[float, float] | None:
    """Return the mean and the standard deviation on the column's scale, in its own units."""
    meaning = source.meaning
    measures = meaning.scale.transform(side.values)
    weights = side.weights[~np.isnan(measures)]
    measures = measures[~np.isnan(measures)]
    if not len(measures):
        return None
    size = np.abs(measures).max() or 1
    scaled_mean = np.average(measures / size, weights=weights)
    mean = size * scaled_mean
    spread = size * np.sqrt(np.average((measures / size - scaled_mean) ** 2, weights=weights))
    if measures.min() == measures.max():
        spread = 0  # and not a rounding error
    elif not meaning.is_plain:
        spread = meaning.original(mean + spread / 2) - meaning.original(mean - spread / 2)
    return meaning.original(mean), float(spread)


def _shares_missing(sides: list[_Side]) -> Floats:
    return np.array([np.average(~is_known(side.values), weights=side.weights) for side in sides])
