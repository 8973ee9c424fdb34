"""Edits that work across the columns of each row: its sum or mean, centring, and log-ratios."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.codes import coded_values, required_codes
from outcrop.project.edits.edit import (
    Edit,
    Outcome,
    derived_label,
    numbers_in,
    remarks_on_substitutes,
    with_new_columns,
)
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.lineage import as_derived_from
from outcrop.table.metadata import ColumnMeta

Codes = dict[str, dict[str, float]]
"""The number for each level, by the name of an ordered column."""

# Among more, each other source is too small a part of a row's mean to sway a test, and the
# columns' lists of sources would grow with the square of their number.
_MOST_SHARED_SOURCES = 200


@dataclass(frozen=True)
class CentreRows(Edit):
    """Adds each column less the mean of the row's values in all of them (ipsatisation)."""

    tag = "centre-rows"
    columns: list[str]
    reverses: bool = False
    """Whether the codes of ordered columns are reversed, so that the first level is the highest."""
    codes: Codes | None = field(default=None, compare=False)
    """The codes that were used, once they have been looked up."""

    def describe(self) -> str:
        return f"Add {phrases.listed(self.columns, 3)}, centred within each row"

    @property
    def successors(self) -> dict[str, str]:
        return {name: f"{name} centred" for name in self.columns}

    def apply(self, table: Table) -> Outcome:
        sources = _several(table, self.columns)
        codes = self.codes or _codes_for(sources, reverses=self.reverses)
        scores = _scores(sources, codes)
        centred = scores - _row_means(scores)
        columns = [
            _new(
                self.successors[own.name], values, derived_label(own, "centred"), _unit(own, codes)
            )
            for own, values in zip(sources, centred, strict=True)
        ]
        remarks = [*_remarks_on_scores(sources, codes), *_remarks_on_partial_means(scores)]
        return Outcome(
            _extended(table, columns, sources), remarks, fitted=replace(self, codes=codes)
        )


@dataclass(frozen=True)
class SummariseRows(Edit):
    """Adds each row's sum, which needs all its values, or the mean of those that it has."""

    tag = "summarise-rows"
    columns: list[str]
    statistic: Literal["sum", "mean"]
    name: str = ""
    """If it is empty, the column is named by the statistic, and labelled by its sources."""
    reverses: bool = False
    codes: Codes | None = field(default=None, compare=False)

    def describe(self) -> str:
        what = f"each row's {self.statistic} of {phrases.listed(self.columns, 3)}"
        return f"Add {self.name}, {what}" if self.name else f"Add {what}"

    def apply(self, table: Table) -> Outcome:
        sources = _several(table, self.columns)
        codes = self.codes or _codes_for(sources, reverses=self.reverses)
        scores = _scores(sources, codes)
        remarks = _remarks_on_scores(sources, codes)
        if self.statistic == "mean":
            values = _row_means(scores)
            remarks += _remarks_on_partial_means(scores)
        else:
            values = scores.sum(axis=0)
            if n_lost := int(np.isnan(values).sum()):
                rows = phrases.counted(n_lost, "row")
                remarks.append(f"The sum is missing for {rows} with a missing value.")
        units = {_unit(own, codes) for own in sources}
        if len(measured_in := sorted({own.unit for own in sources} - {""})) > 1:
            remarks.append(f"The columns have different units: {phrases.listed(measured_in, 4)}.")
        titles = phrases.listed([own.title for own in sources], 3)
        column = _new(
            self.name or f"row {self.statistic}",
            values,
            label="" if self.name else f"{self.statistic.capitalize()} of {titles}",
            unit=units.pop() if len(units) == 1 else "",
        )
        extended = _extended(table, [column], sources)
        return Outcome(extended, remarks, fitted=replace(self, codes=codes))


@dataclass(frozen=True)
class CentredLogRatios(Edit):
    """Adds ln(x / g) for each part x of a composition, where g is the row's geometric mean."""

    tag = "centred-log-ratios"
    columns: list[str]

    def describe(self) -> str:
        return f"Add the centred log-ratios of {phrases.listed(self.columns, 3)}"

    @property
    def successors(self) -> dict[str, str]:
        return {name: f"clr {name}" for name in self.columns}

    def apply(self, table: Table) -> Outcome:
        sources = [numbers_in(table, own.name) for own in _several(table, self.columns)]
        parts = _scores(sources, {})
        is_usable = parts > 0
        logarithms = np.log(np.where(is_usable, parts, np.nan))
        ratios = logarithms - logarithms.mean(axis=0)
        columns = [
            _new(
                self.successors[own.name], values, derived_label(own, "centred log-ratio"), unit=""
            )
            for own, values in zip(sources, ratios, strict=True)
        ]
        remarks = remarks_on_substitutes(sources)
        if n_lost := int((~is_usable.all(axis=0)).sum()):
            worst = sources[int(is_usable.sum(axis=1).argmin())].name
            remarks.append(
                f"The ratios are missing for {phrases.counted(n_lost, 'row')} with a part that is "
                f"missing, zero or negative, most often {phrases.quoted(worst)}."
            )
        return Outcome(_extended(table, columns, sources), remarks)


def _extended(table: Table, columns: Sequence[Column], sources: Sequence[Column]) -> Table:
    """Add columns that draw on all of the sources: one for each of them, or a single one."""
    if len(columns) > _MOST_SHARED_SOURCES:
        pairs = zip(columns, sources, strict=True)
        return with_new_columns(table, (as_derived_from(new, [own]) for new, own in pairs))
    return with_new_columns(table, (as_derived_from(column, sources) for column in columns))


def _several(table: Table, names: list[str]) -> list[Column]:
    if len(set(names)) < max(len(names), 2):
        raise OutcropError("This needs two or more different columns.")
    return [table[name] for name in names]


def _codes_for(sources: list[Column], *, reverses: bool) -> Codes:
    codes = {own.name: required_codes(own) for own in sources if own.kind != "number"}
    if not reverses:
        return codes
    # The ends are those of all the items, since nobody may have given an item's last answer.
    every = [code for own in codes.values() for code in own.values()]
    sum_of_ends = min(every, default=0) + max(every, default=0)
    return {
        name: {level: sum_of_ends - code for level, code in own.items()}
        for name, own in codes.items()
    }


def _scores(sources: Sequence[Column], codes: Codes) -> Floats:
    """Return the numbers or codes, (n_columns, n_rows), with NaN for any that is not finite."""
    scores = np.array(
        [
            coded_values(own, codes[own.name])
            if own.name in codes
            else numbers_in(Table([own]), own.name).as_numbers()
            for own in sources
        ]
    )
    return np.where(np.isfinite(scores), scores, np.nan)


def _row_means(scores: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(scores, axis=0) / (~np.isnan(scores)).sum(axis=0))


def _unit(source: Column, codes: Codes) -> str:
    """Return a column's unit or, for an ordered one, the answer towards which its codes rise."""
    if not (own := codes.get(source.name)):
        return source.unit
    highest = max(own, key=own.__getitem__)
    return f"towards “{source.meta.level_labels.get(highest, highest)}”"


def _new(name: str, values: Floats, label: str, unit: str) -> NumberColumn:
    return NumberColumn(
        name, values, digits=6, meta=ColumnMeta(label=label, unit=unit, role="data")
    )


def _remarks_on_scores(sources: list[Column], codes: Codes) -> list[str]:
    remarks = remarks_on_substitutes(sources)
    scales = [sorted(own.items(), key=lambda pair: pair[1]) for own in codes.values() if own]
    ends = dict.fromkeys(
        f"from {scale[0][1]:g} for {phrases.quoted(scale[0][0])} "
        f"to {scale[-1][1]:g} for {phrases.quoted(scale[-1][0])}"
        for scale in scales
    )
    if ends:
        remarks.append(f"Ordered answers count {phrases.listed(list(ends), 3, word='or')}.")
    return remarks


def _remarks_on_partial_means(scores: Floats) -> list[str]:
    is_missing = np.isnan(scores)
    n_partial = int((is_missing.any(axis=0) & ~is_missing.all(axis=0)).sum())
    rows = phrases.counted(n_partial, "row")
    return [f"In {rows} with a missing value, the mean is that of the others."] if n_partial else []
