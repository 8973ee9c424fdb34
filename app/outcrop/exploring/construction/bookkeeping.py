"""Columns that record how and when the data were collected, and nothing about the rows."""

import re
from collections.abc import Sequence

from outcrop.exploring.construction.links import ColumnSample, Link

_SAMPLING_UNIT = re.compile(r"psu$|primary sampling unit")
_WEIGHT = re.compile(r"(design|sampling|survey|stratification|population size) weight")
# A stratum may be rock, and a weight a person's, so these count only beside sampling units.
_OF_A_SURVEY_DESIGN = re.compile(r"stra(ta|tum)?$|^wt[a-z]{3}|wgh?t$")
_ROUTING = re.compile(r"^(filter variable|interviewer (code|number)|administration of)")
_CLOCK_PART = re.compile(r"(^|, )(minute|second|day of (the )?month)$")


def by_their_words(sample: ColumnSample, names: Sequence[str]) -> list[Link]:
    """Find a survey's design and routing, and the small parts of a time stamp, by their words."""

    def matching(pattern: re.Pattern[str]) -> list[str]:
        return [
            name
            for name in names
            if any(pattern.search(words.lower()) for words in (name, sample.table[name].label))
        ]

    found = {*matching(_WEIGHT), *matching(_ROUTING), *matching(_CLOCK_PART)}
    if units := matching(_SAMPLING_UNIT):
        found.update(units, matching(_OF_A_SURVEY_DESIGN))
    return [Link("bookkeeping", name) for name in names if name in found]


def later_stamps(sample: ColumnSample, names: Sequence[str]) -> list[Link]:
    """Find the dates that never come before the table's first, as that of a record's last edit."""
    dates = [name for name in names if sample.table[name].kind == "date"]
    return [
        Link("bookkeeping", name, (dates[0],))
        for name in dates[1:]
        if not (sample.numbers(name) < sample.numbers(dates[0])).any()
    ]
