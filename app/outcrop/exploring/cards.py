"""Cards for the candidates and the problems, with rows numbered as in the analyst's own table."""

from dataclasses import replace
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.problems import Problem
from outcrop.exploring.ranking import Ranking
from outcrop.exploring.spotlight import SpotlightBuilder
from outcrop.figures import Figure, Map
from outcrop.figures.crosstab import CellMap
from outcrop.results.cards import Card, DrillDown, Standing
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers

_MOST_PROBLEM_CARDS = 6


class CardBuilder:
    """Turns rankings into cards. It caches columns and axes, as it is called after each search."""

    def __init__(self, data: CleanedData, table: Table) -> None:
        self._data = data
        self._table = table
        self._spotlights = SpotlightBuilder()
        self._columns: dict[str, Column] = {}

    def build(self, ranking: Ranking) -> list[Card]:
        """Return cards for the confirmed findings, the descriptions and the largest problems."""
        shown = [*ranking.confirmed, *ranking.descriptions]
        finding_cards = [
            self._candidate_card(candidate, number, is_confirmed=number < len(ranking.confirmed))
            for number, candidate in enumerate(shown)
        ]
        problems = sorted(self._data.problems, key=lambda problem: -len(problem.rows))
        return [*finding_cards, *map(self._problem_card, problems[:_MOST_PROBLEM_CARDS])]

    def _candidate_card(self, candidate: Candidate, number: int, is_confirmed: bool) -> Card:
        rows = self._data.table_rows[candidate.rows]
        evidence = "Not tested"
        if candidate.p_value is not None:
            evidence = (
                f"{'Confirmed' if is_confirmed else 'Not confirmed'} "
                f"({phrases.p_value(candidate.p_value)})"
            )
        drill_down = DrillDown(
            candidate.analysis, list(candidate.analysed), dict(candidate.settings)
        )
        figure = self._figure(candidate, number, rows)
        standing: Standing = "confirmed" if is_confirmed else "description"
        return Card(
            standing=standing,
            text=candidate.text,
            rows=rows,
            evidence=evidence,
            methods=list(candidate.methods),
            figure=figure,
            finding=number,
            drill_down=drill_down,
        )

    def _problem_card(self, problem: Problem) -> Card:
        figure = None
        if problem.column:
            figure = self._spotlights.build(
                [(self._table[problem.column], False)], None, problem.rows
            )
            figure = replace(figure, axes=(replace(figure.axes[0], bulk=figure.axes[0].extent),))
        return Card(
            standing="problem",
            text=problem.text,
            rows=problem.rows,
            evidence="",
            methods=[],
            figure=figure,
        )

    def _figure(self, candidate: Candidate, number: int, rows: Integers) -> Figure:
        title = f"Finding {number + 1}"
        figure = candidate.figure
        if isinstance(figure, CellMap):
            row_of, column_of = (
                self._in_table_rows(codes, -1) for codes in (figure.row_of, figure.column_of)
            )
            return replace(
                figure, title=f"{title}: {figure.title.lower()}", row_of=row_of, column_of=column_of
            )
        if isinstance(figure, Map):
            axes = tuple(
                replace(axis, values=self._in_table_rows(axis.values, np.nan))
                for axis in figure.axes
            )
            return replace(figure, title=f"{title}: {figure.title.lower()}", axes=axes)
        coordinates = self._data.coordinates
        names = (
            coordinates
            if coordinates and set(coordinates) <= set(candidate.columns)
            else candidate.columns[:2]
        )
        columns = [(self._cleaned(name), self._data.roles[name].is_discrete) for name in names]
        if candidate.kind == "contrast":
            columns.reverse()  # names are easier to read up the side
        figure = self._spotlights.build(
            columns, number, rows if candidate.selector or candidate.kind == "unusual" else None
        )
        if candidate.kind == "unusual":
            return replace(
                figure, axes=tuple(replace(axis, bulk=axis.extent) for axis in figure.axes)
            )
        return figure

    def _cleaned(self, name: str) -> Column:
        if name not in self._columns:
            column = self._table[name]
            cleaned = self._data.table[name]
            self._columns[name] = (
                replace(cleaned, values=self._in_table_rows(cleaned.values, np.nan))
                if column.kind == "number"
                else column
            )
        return self._columns[name]

    def _in_table_rows(self, values: Any, fill: float) -> Any:
        """Expand the cleaned rows' values to the analyst's rows, with `fill` at duplicates."""
        if self._data.n_rows == self._table.n_rows:
            return values
        expanded = np.full(self._table.n_rows, fill, dtype=values.dtype)
        expanded[self._data.table_rows] = values
        return expanded
