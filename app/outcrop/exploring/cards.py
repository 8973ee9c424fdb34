"""Leads and problems as the analyst sees them, with rows counted in the analyst's own table."""

from dataclasses import replace
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.exploring.leads import Lead
from outcrop.exploring.problems import Problem
from outcrop.exploring.ranking import Ranking
from outcrop.exploring.spotlight import Spotlights
from outcrop.exploring.study import Study
from outcrop.figures import Figure, Map
from outcrop.figures.crosstab import CellMap
from outcrop.results.cards import Card, DrillDown, Standing
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers

_MOST_PROBLEM_CARDS = 6


class Cards:
    def __init__(self, study: Study, table: Table) -> None:
        self._study, self._table, self._spotlights = study, table, Spotlights()
        self._columns: dict[str, Column] = {}

    def of(self, ranking: Ranking) -> list[Card]:
        leads = [*ranking.confirmed, *ranking.descriptions]
        problems = sorted(self._study.problems, key=lambda problem: -len(problem.rows))[
            :_MOST_PROBLEM_CARDS
        ]
        return [
            *(
                self._of_lead(lead, number, number < len(ranking.confirmed))
                for number, lead in enumerate(leads)
            ),
            *map(self._of_problem, problems),
        ]

    def _of_lead(self, lead: Lead, number: int, is_confirmed: bool) -> Card:
        rows = self._study.kept[lead.rows]
        evidence = "Not tested"
        if lead.p_value is not None:
            evidence = (
                f"{'Confirmed' if is_confirmed else 'Not confirmed'} "
                f"({phrases.p_value(lead.p_value)})"
            )
        drill_down = DrillDown(lead.analysis, list(lead.analysed), dict(lead.settings))
        figure = self._figure(lead, number, rows)
        standing: Standing = "confirmed" if is_confirmed else "description"
        return Card(
            standing, lead.text, rows, evidence, list(lead.methods), figure, number, drill_down
        )

    def _of_problem(self, problem: Problem) -> Card:
        figure = None
        if problem.column:
            figure = self._spotlights.on([(self._table[problem.column], False)], None, problem.rows)
            figure = replace(figure, axes=(replace(figure.axes[0], bulk=figure.axes[0].extent),))
        return Card("problem", problem.text, problem.rows, "", [], figure)

    def _figure(self, lead: Lead, number: int, rows: Integers) -> Figure:
        title, figure = f"Finding {number + 1}", lead.figure
        if isinstance(figure, CellMap):
            row_of, column_of = (self._spread(own, -1) for own in (figure.row_of, figure.column_of))
            return replace(
                figure, title=f"{title}: {figure.title.lower()}", row_of=row_of, column_of=column_of
            )
        if isinstance(figure, Map):
            axes = tuple(
                replace(axis, values=self._spread(axis.values, np.nan)) for axis in figure.axes
            )
            return replace(figure, title=f"{title}: {figure.title.lower()}", axes=axes)
        place = self._study.place
        names = place if place and set(place) <= set(lead.columns) else lead.columns[:2]
        columns = [(self._tidied(name), self._study.roles[name].is_discrete) for name in names]
        if lead.kind == "contrast":
            columns.reverse()  # names are easier to read up the side
        figure = self._spotlights.on(
            columns, number, rows if lead.picker or lead.kind == "unusual" else None
        )
        if lead.kind == "unusual":
            return replace(
                figure, axes=tuple(replace(axis, bulk=axis.extent) for axis in figure.axes)
            )
        return figure

    def _tidied(self, name: str) -> Column:
        if name not in self._columns:
            column, own = self._table[name], self._study.table[name]
            self._columns[name] = (
                replace(own, values=self._spread(own.values, np.nan))
                if column.kind == "number"
                else column
            )
        return self._columns[name]

    def _spread(self, values: Any, gap: float) -> Any:
        if self._study.n_rows == self._table.n_rows:
            return values
        spread = np.full(self._table.n_rows, gap, dtype=values.dtype)
        spread[self._study.kept] = values
        return spread
