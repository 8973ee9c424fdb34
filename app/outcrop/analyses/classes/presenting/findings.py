"""A finding for each class: its traits, its share of the rows, and the test of its gaps."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.classes.attributes import CategoricalAttribute, IndicatorAttribute
from outcrop.analyses.classes.presenting.classification import Classification
from outcrop.analyses.classes.presenting.profiles import DiscreteProfile, Profile, RealProfile
from outcrop.analyses.classes.presenting.sentences import pile_in_words
from outcrop.results.evidence import UNTESTED, Evidence
from outcrop.results.finding import Finding
from outcrop.results.leanings import leanings_in_words
from outcrop.results.selectors import ModelLabel
from outcrop.results.trait_writer import TraitWriter, holds_answers
from outcrop.results.traits import Trait, adjective_of_shift, headlines_of, leanings_of
from outcrop.statistics.effects import share_of_members
from outcrop.statistics.gap_report import gap_evidence
from outcrop.table import Column
from outcrop.table.arrays import Integers

_MOST_TRAITS = 3
_LEAST_SHARE_OF_INFLUENCE = 0.15  # of the group's greatest; a weaker trait is not mentioned
_CLEAR_SHIFT = 0.5  # in deviations
_CLEAR_RATIO = 1.3  # of deviations
_LEAST_EXCESS = 0.1  # of a group's share of some levels over that of the rest


def findings_of(found: Classification, members: Sequence[Integers]) -> list[Finding]:
    """Describe the groups. `members` has the rows of each, numbered as in the table."""
    if found.grouping.n_groups == 1:
        return [_finding(found, 0, members[0], traits=[], headline="The rows form one cloud")]
    writer = TraitWriter(found.prepared.table, found.prepared.sampling.weights)
    traits = [_traits(found, group, writer) for group in range(len(members))]
    headlines = headlines_of(traits, otherwise="Usual values, which go together differently")
    return [
        _finding(found, group, rows, traits=traits[group], headline=headlines[group])
        for group, rows in enumerate(members)
    ]


def _finding(
    found: Classification, group: int, rows: Integers, *, traits: list[Trait], headline: str
) -> Finding:
    size = len(rows)
    sampling = found.prepared.sampling
    share = share_of_members(found.placement.labels == group, sampling)
    counted = phrases.rows_of(size, found.n_rows)
    if sampling.weights is not None:
        counted = phrases.weighted_rows(size, share.value)
    if found.grouping.n_groups == 1:
        statement = f"{counted} form one cloud."
        evidence = UNTESTED
    else:
        statement = f"{counted} {_predicate(traits, is_plural=size != 1)}."
        gaps = found.grouping.gaps
        evidence = gap_evidence(group, size, gaps, ("class", "classes"), sampling=sampling)
    is_segment = group in found.grouping.segments and found.grouping.n_groups > 1
    if is_segment:
        verdict = "They are a segment of one cloud, with no gap around them"
        evidence = Evidence(standing="described", p_value=evidence.p_value, verdict=verdict)
    return Finding(
        kind="class",
        headline=headline,
        statement=statement,
        rows=rows,
        columns=[trait.column for trait in traits] or list(found.column_influences),
        effect=share,
        evidence=evidence,
        selector=ModelLabel(found.model, "Class", group + 1),
        is_segment=is_segment,
    )


def _predicate(traits: list[Trait], is_plural: bool) -> str:
    """Word the traits so that they can follow a count of rows."""
    has, differs = ("have", "differ") if is_plural else ("has", "differs")
    listed = phrases.listed(list(map(str, traits)))
    listed = listed or f"usual values, but {differs} in how the columns go together"
    return leanings_in_words(leanings_of(traits), is_plural) or f"{has} {listed}"


def _traits(found: Classification, group: int, writer: TraitWriter) -> list[Trait]:
    """List how a group differs from the rest, in its few most influential columns."""
    influences = found.histogram_influences[:, group]
    rows = np.flatnonzero(found.placement.labels == group)
    by_column: dict[str, Trait] = {}
    for index in np.argsort(-influences)[: 3 * _MOST_TRAITS]:
        profile = found.profiles[index]
        if influences[index] <= _LEAST_SHARE_OF_INFLUENCE * influences.max():
            break
        column = found.prepared.table[profile.attribute.column]
        trait = _trait(profile, group, column, rows, writer)
        if trait:
            by_column.setdefault(trait.column, writer.shortened(trait))
    return list(by_column.values())[:_MOST_TRAITS]


def _trait(
    profile: Profile, group: int, column: Column, rows: Integers, writer: TraitWriter
) -> Trait | None:
    if isinstance(profile, RealProfile):
        trait = writer.without_an_average(column.name, rows)
        return trait if trait or holds_answers(column) else _real_trait(profile, group)
    is_ordered = isinstance(profile.attribute, CategoricalAttribute) and profile.attribute.n_ordered
    trait = writer.without_an_average(column.name, rows) if is_ordered else None
    return trait or _discrete_trait(profile, group, column.title)


def _real_trait(profile: RealProfile, group: int) -> Trait | None:
    real = profile.attribute
    mean = float(profile.means[group])
    rest, rest_variance = profile.pooled(without=group)
    if math.isnan(mean) or math.isnan(rest):
        return None
    condition = "" if real.pile is None else f"where it is not {pile_in_words(real)}"
    trait = Trait(column=real.column, subject=real.measurement.title, condition=condition)
    variance = float(profile.floored(mean, profile.variances[group]))
    rest_variance = float(profile.floored(rest, rest_variance))
    is_a_score = bool(real.measurement.rises_towards)  # whose spread has no plain words
    is_narrow = rest_variance > _CLEAR_RATIO**2 * variance and not is_a_score
    if abs(mean - rest) > _CLEAR_SHIFT * math.sqrt(rest_variance) / (1 if is_narrow else 2):
        return replace(
            trait,
            adjective=adjective_of_shift(is_higher=mean > rest, is_date=real.kind == "date"),
            average=real.measurement.name_of_mean,
            own=profile.format_value(mean),
            rest=profile.format_value(rest),
        )
    if is_narrow:
        return Trait(column=real.column, subject=f"{trait} close to {profile.format_value(mean)}")
    if variance > _CLEAR_RATIO**2 * rest_variance and not is_a_score:
        return replace(trait, adjective="widely varying")
    return None


def _discrete_trait(profile: DiscreteProfile, group: int, title: str) -> Trait | None:
    discrete = profile.attribute
    own = profile.shares[group]
    rest = profile.pooled(without=group)
    excess = own - rest
    first, second = np.argsort(-excess)[:2]
    levels = sorted([first, second]) if excess[second] > excess[first] / 3 else [first]
    if excess[levels].sum() < _LEAST_EXCESS:
        return None
    names = " or ".join(discrete.levels[level] for level in levels)
    is_worded = isinstance(discrete, IndicatorAttribute) and names[:1].isalpha()
    return Trait(
        column=discrete.column,
        subject=f"{title} {names}" if is_worded else f"{title} = {names}",
        own=phrases.percent(round(float(own[levels].sum()), 9)),
        rest=phrases.percent(round(float(rest[levels].sum()), 9)),
    )
