"""The picture of a finding, or of a problem: its rows among the others."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from outcrop import phrases
from outcrop.figures import Axis, HighlightedRows, Histogram, LayeredFigure, ScatterPlot
from outcrop.statistics.axes import axis_of, axis_of_categories, on_scale, scale_of
from outcrop.table import CategoryColumn, Column, NumberColumn, QuantityColumn
from outcrop.table.arrays import Integers
from outcrop.table.measurement import Measurement
from outcrop.table.wording import as_labelled_categories


def with_missing_as_a_level(column: Column, is_discrete: bool) -> CategoryColumn:
    """Make a category of the missing cells. All the values of a measurement become one other."""
    if is_discrete:
        categories = as_labelled_categories(column)
    else:
        codes = np.zeros(len(column), dtype=np.int32)
        categories = CategoryColumn(column.name, codes, ("known",)).with_meta(
            label=column.meta.label
        )
    codes = np.where(column.missing(), len(categories.levels), categories.values).astype(np.int32)
    return replace(categories, values=codes, levels=(*categories.levels, "(missing)"))


class SpotlightBuilder:
    """Builds figures of some rows among the others. Figures of one column share its axis."""

    def __init__(self) -> None:
        self._axis = cache(_axis)

    def build(
        self, columns: Sequence[tuple[Column, bool]], finding: int | None, rows: Integers | None
    ) -> LayeredFigure:
        """Build the figure on one or two columns, each paired with whether it is discrete."""
        is_jittered = len(columns) > 1
        axes = tuple(
            self._axis(column, is_discrete, is_jittered) for column, is_discrete in columns
        )
        names = phrases.listed([column.title for column, _ in columns])
        title = names if finding is None else f"Finding {finding + 1}, on {names}"
        layers = (HighlightedRows(finding, rows),)
        if len(axes) == 1:
            return Histogram("picture", title, axes, layers, finding=finding)
        return ScatterPlot("picture", title, axes, layers, finding=finding, has_fixed_axes=True)


def _axis(column: Column, is_discrete: bool, is_jittered: bool) -> Axis:
    if is_discrete or not isinstance(column, QuantityColumn):
        return axis_of_categories(as_labelled_categories(column), is_jittered)
    meaning = replace(Measurement.of(column), scale=scale_of(column))
    if meaning.is_plain:
        return axis_of(column)
    measures = NumberColumn(column.name, meaning.scale.transform(column.as_numbers()))
    return on_scale(axis_of(measures), meaning)
