"""The candidates and the problems as findings, each with a picture and the analyst's own rows."""

from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.problems import Problem
from outcrop.exploring.ranking import Ranking
from outcrop.exploring.roles import role_of
from outcrop.exploring.spotlight import SpotlightBuilder, with_missing_as_a_level
from outcrop.figures import Figure, Renumbering
from outcrop.results.finding import Finding
from outcrop.table import Column
from outcrop.table.arrays import Integers

_MOST_PROBLEMS = 6


class FindingBuilder:
    """Turns rankings into findings. It caches columns and axes, as each search calls it."""

    def __init__(self, data: CleanedData) -> None:
        self._data = data
        self._renumbering = Renumbering(data.table_rows, data.original.n_rows)
        self._spotlights = SpotlightBuilder()
        self._cleaned = cache(data.in_all_rows)

    def findings(self, ranking: Ranking) -> list[Finding]:
        """Return a finding for each card."""
        return [self._finding(candidate, number) for number, candidate in enumerate(ranking.shown)]

    @cached_property
    def problems(self) -> list[Finding]:
        """The largest problems."""
        problems = sorted(self._data.problems, key=lambda problem: -len(problem.rows))
        return list(map(self._problem, problems[:_MOST_PROBLEMS]))

    def _finding(self, candidate: Candidate, number: int) -> Finding:
        rows = self._data.table_rows[candidate.rows]
        return candidate.as_finding(rows=rows, figure=self._figure(candidate, number, rows))

    def _problem(self, problem: Problem) -> Finding:
        figure = None
        if problem.column:
            figure = self._spotlights.build(
                [(self._data.original[problem.column], False)], None, problem.rows
            )
            figure = replace(figure, axes=(replace(figure.axes[0], bulk=figure.axes[0].extent),))
        return Finding(
            kind="problem",
            headline=problem.headline,
            statement=problem.text,
            rows=problem.rows,
            columns=[problem.column] if problem.column else self._data.table.names,
            effect=None,
            figure=figure,
        )

    def _figure(self, candidate: Candidate, number: int, rows: Integers) -> Figure:
        title = f"Finding {number + 1}"
        figure = candidate.figure
        if figure:
            figure = figure.for_card(self._renumbering)
            return replace(figure, title=f"{title}: {figure.title}")
        coordinates = self._data.coordinates
        names = (
            coordinates
            if coordinates and set(coordinates) <= set(candidate.columns)
            else candidate.columns[:2]
        )
        if candidate.kind == "subgroup":
            names = [candidate.columns[0], str(self._data.outcome)]
        columns = [self._drawn(name, rows) for name in names]
        if candidate.kind in ("contrast", "difference"):
            columns.reverse()  # names are easier to read up the side
        figure = self._spotlights.build(
            columns, number, rows if candidate.is_about_its_rows else None
        )
        if candidate.kind == "unusual":
            return replace(
                figure, axes=tuple(replace(axis, bulk=axis.extent) for axis in figure.axes)
            )
        return figure

    def _drawn(self, name: str, rows: Integers) -> tuple[Column, bool]:
        """Return a column on which most of these rows have a place, and whether it is discrete."""
        column = self._cleaned(name)
        is_discrete = (self._data.roles.get(name) or role_of(column)).is_discrete
        if 2 * np.count_nonzero(column.missing()[rows]) > len(rows):
            return with_missing_as_a_level(column, is_discrete), True
        return column, is_discrete
