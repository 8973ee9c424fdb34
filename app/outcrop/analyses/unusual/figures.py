"""The figures of the leading rows: among the rest, column by column, on the map, and by rank."""

from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop.analyses.unusual.model import SCORE
from outcrop.analyses.unusual.ranking import LeadingRow, Ranking
from outcrop.figures.comparisons import Forest, ForestLine, GroupKey
from outcrop.statistics.axes import axis_of, axis_of_categories, log_axis_of
from outcrop.statistics.group_scatter import axis_of_measures
from outcrop.statistics.unusual.cells import USUAL_SHARES
from outcrop.statistics.unusual.encoding import NumberEncoder, owners_of_features
from outcrop.table import NumberColumn, QuantityColumn, Table
from outcrop.table.wording import as_labelled_categories

_MOST_LINES = 10


class RankingFigures:
    """This makes the figures of one ranking, which share the axis of each column."""

    def __init__(self, ranking: Ranking) -> None:
        self._ranking = ranking
        self._axes: dict[int, kinds.Axis] = {}
        self._owners = owners_of_features(ranking.scorer.encoders)
        self._all_rows = kinds.NumberedRows(
            np.array([own.row for own in ranking.leading], dtype=np.int64),
            [own.name for own in ranking.leading],
        )
        self._scores = axis_of(NumberColumn(SCORE, ranking.scores.values))
        self.scatters = [self._scatter(*pair) for pair in enumerate(ranking.leading)]
        """For each finding, its row among the rest."""

    def figures(self, place: tuple[str, str] | None) -> list[kinds.Figure]:
        """Return the result's figures. With a `place`, the first is a map."""
        drawn: list[kinds.Figure] = []
        if self.scatters:
            drawn += [self._map(place)] if place else []
            drawn.append(kinds.ForEachFinding("scatter", "A row among the rest", self.scatters))
            if any(isinstance(own, NumberEncoder) for own in self._ranking.scorer.encoders):
                profiles = [self._values(*pair) for pair in enumerate(self._ranking.leading)]
                drawn.append(kinds.ForEachFinding("values", "A row's values", profiles))
        return [*drawn, self._ranks()]

    def _scatter(self, finding: int, leading: LeadingRow) -> kinds.ScatterPlot:
        """Plot the first column responsible against another, or else against the score."""
        explanation = leading.explanation
        first, *others = (reason.column for reason in leading.reasons)
        second = others[0] if others and not explanation.is_told_by_partner else explanation.partner
        across = self._scores if second is None else self._axis(second)
        row = kinds.NumberedRows(np.array([leading.row]), [leading.name], first_finding=finding)
        return kinds.ScatterPlot(
            "scatter",
            f"{leading.name} among the rest",
            (_taking_in(across, row), _taking_in(self._axis(first), row)),
            (kinds.FlaggedRows(), row),
            has_fixed_axes=True,
            finding=finding,
        )

    def _axis(self, index: int) -> kinds.Axis:
        if index not in self._axes:
            encoder = self._ranking.scorer.encoders[index]
            column = self._ranking.cells[index].column
            if isinstance(encoder, NumberEncoder):
                measures = encoder.measurement.column_in(Table([column]))
                assert isinstance(measures, QuantityColumn)
                axis = axis_of_measures(axis_of(measures), encoder.measurement)
            else:
                axis = axis_of_categories(as_labelled_categories(column), is_jittered=True)
            self._axes[index] = axis
        return self._axes[index]

    def _values(self, finding: int, leading: LeadingRow) -> Forest:
        """List the columns responsible, and then those in which the row is farthest out."""
        ranking = self._ranking
        encoders = ranking.scorer.encoders
        features = {
            int(column): feature
            for feature, column in enumerate(self._owners)
            if isinstance(encoders[column], NumberEncoder)
        }
        responsible = [own.column for own in leading.reasons if own.column in features]
        sizes = np.nan_to_num(abs(leading.features), nan=-1)
        farthest = sorted(features, key=lambda column: -sizes[features[column]])
        columns = list(dict.fromkeys([*responsible, *farthest]))[:_MOST_LINES]
        caption = "A line spans the middle 90%. A filled dot marks a column that is responsible."
        groups = [GroupKey(name=leading.name, finding=finding), GroupKey(name="All rows")]
        if leading.is_an_odd_combination:
            groups.insert(1, GroupKey(name="Rows otherwise like it", colour=finding + 1))
        return Forest(
            "values",
            f"{leading.name}, column by column",
            lines=[
                self._line(leading, column, features[column], column in responsible)
                for column in columns
            ],
            label="Standard deviations from the median",
            caption=caption,
            groups=tuple(groups),
            heading="Its value (the median)",
        )

    def _line(
        self, leading: LeadingRow, column: int, feature: int, is_responsible: bool
    ) -> ForestLine:
        cells = self._ranking.cells[column]
        others = self._ranking.scorer.reference.features[:, feature]
        low, middle, high = np.quantile(others, USUAL_SHARES)
        estimates = [[leading.features[feature], np.nan, np.nan], [middle, low, high]]
        if leading.is_an_odd_combination:
            similar = others[leading.explanation.similar]
            estimates.insert(1, np.quantile(similar, USUAL_SHARES)[[1, 0, 2]].tolist())
        median = cells.in_words(cells.usual_rows[1], with_unit=False)
        return ForestLine(
            name=cells.column.name,
            estimates=np.array(estimates) - middle,
            text=f"{cells.in_words(leading.row, with_unit=False)} ({median})",
            is_confirmed=is_responsible,
        )

    def _map(self, place: tuple[str, str]) -> kinds.ScatterPlot:
        columns = [self._ranking.table[name] for name in place]
        axes = tuple(
            _taking_in(axis_of(column), self._all_rows)
            for column in columns
            if isinstance(column, QuantityColumn)
        )
        layers = (kinds.PlainRows(is_faint=True), self._all_rows)
        return kinds.ScatterPlot(
            "map", "Where the unusual rows are", axes, layers, has_fixed_axes=True
        )

    def _ranks(self) -> kinds.ScatterPlot:
        ranking = self._ranking
        ranks = log_axis_of(NumberColumn("Rank", ranking.ranks))
        far = ranking.scorer.far_score
        cut = kinds.Curve(
            np.array(ranks.extent), np.full(2, far), "A row above the line stands apart."
        )
        reach = (0, max(self._scores.extent[1], far))
        axes = (replace(ranks, bulk=ranks.extent), replace(self._scores, extent=reach, bulk=reach))
        layers = (kinds.PlainRows(), cut, replace(self._all_rows, has_badges=False))
        return kinds.ScatterPlot("ranks", "Every row's score", axes, layers, has_fixed_axes=True)


def _taking_in(axis: kinds.Axis, numbered: kinds.NumberedRows) -> kinds.Axis:
    """Widen an axis's first view, which leaves out strays, until it holds these rows."""
    ends = [*axis.bulk, *axis.values[numbered.rows]]
    return replace(axis, bulk=(float(np.nanmin(ends)), float(np.nanmax(ends))))
