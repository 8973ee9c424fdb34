"""What a signal and a table share: which columns can be split, and the mean of some values."""

from dataclasses import replace

from outcrop import phrases
from outcrop.declaration.inputs import why_useless
from outcrop.results.effect import Effect
from outcrop.statistics.effects import mean_of_series
from outcrop.table import Column
from outcrop.table.arrays import Floats
from outcrop.table.identifiers import is_identifier
from outcrop.table.measurement import Measurement


def why_unsuitable(column: Column, allows_an_identifier: bool) -> str:
    """Say why a column cannot be split into levels, or return an empty text if it can."""
    if column.kind != "number" and not column.is_ordered:
        return phrases.KINDS[column.kind]
    if reason := why_useless(column):
        return reason
    return "an identifier" if not allows_an_identifier and is_identifier(column) else ""


def mean_in_own_units(measures: Floats, own: Measurement) -> Effect | None:
    """Estimate the mean of a series of a column's measures, and give it in the column's units."""
    name = own.name_of_mean
    effect = mean_of_series(measures, own.with_unit(f"{name} {{}}"))
    if effect is None or own.is_plain:
        return effect
    low, high = map(own.original, effect.interval)
    return replace(effect, name=name, value=own.original(effect.value), interval=(low, high))
