"""One run of Unusual, from the chosen columns to the result."""

import numpy as np

from outcrop.analyses.unusual import sentences
from outcrop.analyses.unusual.figures import RankingFigures
from outcrop.analyses.unusual.model import UnusualModel
from outcrop.analyses.unusual.parameters import UnusualParameters
from outcrop.analyses.unusual.ranking import LeadingRow, Ranking, rank
from outcrop.analyses.unusual.tables import tables_of
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.results.finding import Finding
from outcrop.results.labels import labels_of
from outcrop.results.result import Result
from outcrop.runtime.threads import aside
from outcrop.statistics.unusual.encoding import MOST_LEVELS, is_nominal
from outcrop.statistics.unusual.scoring import are_blank, score_rows
from outcrop.table import Table
from outcrop.table.coordinates import named_coordinates

_FEWEST_ROWS = 5


def find_unusual(run: Run[UnusualParameters]) -> Result:
    """Score every row by its distance from its neighbours, and explain the leading ones."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Scaling the columns")
    place = _place_of(inputs)
    if not inputs.were_chosen:
        _leave_out_labels(inputs, place)
    _leave_out_blank_rows(inputs)
    scoring = score_rows(
        inputs.in_use(),
        run.seed,
        progress.between(0, 0.95),
        n_neighbours=parameters.n_neighbours,
        finds_scales=parameters.log_scales,
        only_leading=run.only_findings,
    ).within(inputs.used)
    progress.report(0.95, "Describing the leading rows")
    ranking = rank(inputs.table, scoring, parameters.n_described, progress)
    return aside(lambda: _result_of(run, ranking, place), progress)


def _result_of(
    run: Run[UnusualParameters], ranking: Ranking, place: tuple[str, str] | None
) -> Result:
    inputs = run.inputs
    drawing = RankingFigures(ranking)
    pairs = zip(ranking.leading, drawing.scatters, strict=True)
    findings = [_finding_of(ranking, leading, figure) for leading, figure in pairs]
    model = UnusualModel(ranking.scorer)
    new_columns = model.columns_for(ranking.scores)
    return Result(
        summary=sentences.summary(ranking, inputs.n_used),
        findings=findings,
        labels=labels_of([finding.rows for finding in findings], inputs.table.n_rows),
        tables=tables_of(ranking, new_columns),
        figures=drawing.figures(place),
        new_columns=new_columns,
        notices=[*inputs.notices(), *sentences.notices(ranking, inputs.used)],
        model=model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
    )


def _finding_of(ranking: Ranking, leading: LeadingRow, figure: Figure) -> Finding:
    """Make a row's finding, whose kind says whether it stands apart."""
    explanation = leading.explanation
    columns = [reason.column for reason in leading.reasons]
    if explanation.is_told_by_partner and explanation.partner is not None:
        columns.append(explanation.partner)
    return Finding(
        kind="unusual" if leading.stands_apart else "borderline",
        headline=sentences.headline(ranking, leading),
        statement=sentences.statement(ranking, leading),
        rows=np.array([leading.row]),
        columns=[ranking.scorer.names[column] for column in dict.fromkeys(columns)],
        effect=None,
        score=leading.score,
        cautions=() if leading.stands_apart else (sentences.NOT_APART,),
        figure=figure,
    )


def _place_of(inputs: Inputs) -> tuple[str, str] | None:
    """Return the design's place, or else the columns that are named like coordinates."""
    if place := inputs.sampling.design.place:
        return place
    names = [own.name for own in inputs.table.columns if own.kind == "number" and not own.is_empty]
    found = named_coordinates(names)
    return found and (names[found[0]], names[found[1]])


def _leave_out_labels(inputs: Inputs, place: tuple[str, str] | None) -> None:
    """Leave out what says where a row is or what it is called, while other columns remain."""
    placeless = [column for column in inputs.columns if column.name not in (place or ())]
    inputs.keep_columns(placeless or inputs.columns, "the place")
    brief = [own for own in inputs.columns if not is_nominal(own) or len(own.levels) <= MOST_LEVELS]
    inputs.keep_columns(brief or inputs.columns, f"over {MOST_LEVELS} categories")


def _leave_out_blank_rows(inputs: Inputs) -> None:
    inputs.leave_out_rows(are_blank(Table(inputs.columns)), "no value in any column")
    if inputs.n_used < _FEWEST_ROWS:
        raise OutcropError(
            f"Unusual needs {_FEWEST_ROWS} rows with a value, to tell what is usual, but it has "
            f"{inputs.n_used}."
        )
