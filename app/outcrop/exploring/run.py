"""One run of Explore. The quick searches come first, so that there is soon something to read."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.exploring import ExploreParameters
from outcrop.exploring.boxes import dense_boxes
from outcrop.exploring.cards import Cards
from outcrop.exploring.classes import kinds_of_row
from outcrop.exploring.contrasts import contrasts
from outcrop.exploring.correlations import correlated_sets
from outcrop.exploring.crosstabs import related_categories
from outcrop.exploring.leads import Lead
from outcrop.exploring.model import ExploreModel, columns_for
from outcrop.exploring.peaks import clumps
from outcrop.exploring.ranking import Ranking, ranked
from outcrop.exploring.roles import LABEL, MEASURE
from outcrop.exploring.shape import shape_and_strays
from outcrop.exploring.spotlight import is_best_on_logs
from outcrop.exploring.study import Study
from outcrop.progress import Progress
from outcrop.results.analysis import Run
from outcrop.results.figures import ForEachFinding
from outcrop.results.inputs import Inputs
from outcrop.results.result import Finding, Interim, Result
from outcrop.results.tables import table_of_records
from outcrop.table import Table

_FEW_ROWS = 30


@dataclass(frozen=True)
class _Search:
    name: str
    find: Callable[[Study, Progress], list[Lead]]
    suits: Callable[[Study], object]
    is_tested: bool = True


_SEARCHES = [
    _Search("correlations", correlated_sets, lambda study: len(study.ranks) > 1),
    _Search("related categories", related_categories, lambda study: len(study.labels) > 1),
    _Search(
        "differences between categories",
        contrasts,
        lambda study: study.named(LABEL) and study.named(MEASURE),
    ),
    _Search("dense boxes", dense_boxes, lambda study: len(study.roles) > 1),
    _Search("clumps", clumps, lambda study: len(study.named(MEASURE)) > 1),
    _Search("classes", kinds_of_row, lambda study: study.roles),
    _Search("unusual rows", shape_and_strays, lambda study: study.named(MEASURE), is_tested=False),
]


def explore(run: Run[ExploreParameters]) -> Result:
    inputs, progress, significance = run.inputs, run.progress, run.parameters.significance
    progress.report(0, "Looking at the columns")
    study = Study.of(inputs, run.seed, progress)
    searches = [search for search in _SEARCHES if search.suits(study)]
    n_tested = sum(search.is_tested for search in searches)
    study = replace(study, bar=significance / max(n_tested, 1))
    dealer, leads, done = Cards(study, inputs.table), list[Lead](), list[str]()
    for number, search in enumerate(searches):
        stage = progress.part(number, len(searches)).as_one_activity(f"Looking for {search.name}")
        found = [
            lead if lead.p_value is None else replace(lead, p_value=min(lead.p_value * n_tested, 1))
            for lead in search.find(study, stage)
        ]
        leads += found
        done.append(search.name)
        if progress.settling:
            break
        if progress.watcher and (found or number == 0) and search is not searches[-1]:
            cards = dealer.of(ranked(leads, study, significance))
            progress.watcher(
                Interim(f"So far, Explore has looked for {phrases.listed(done)}.", None, cards)
            )

    ranking = ranked(leads, study, significance)
    shown, cards = [*ranking.confirmed, *ranking.descriptions], dealer.of(ranking)
    findings = [
        Finding(card.sentence, card.rows, lead.p_value, card.standing == "confirmed")
        for lead, card in zip(shown, cards, strict=False)
    ]
    pickers = {number: lead.picker for number, lead in enumerate(shown) if lead.picker}
    labels, new_columns = columns_for({k: findings[k].rows for k in pickers}, inputs.table.n_rows)
    pictures = [card.figure for card in cards[: len(findings)] if card.figure]
    return Result(
        summary=_summary(ranking, study),
        findings=findings,
        labels=labels,
        tables=_tables(ranking, study, inputs, significance),
        figures=[ForEachFinding("Picture", "A finding", pictures)] if pictures else [],
        new_columns=new_columns,
        notices=[
            *inputs.notices(),
            *_notices(study, ranking, done if len(done) < len(searches) else []),
        ],
        model=ExploreModel(pickers),
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        cards=cards,
    )


def _summary(ranking: Ranking, study: Study) -> str:
    count, size = len(ranking.confirmed), study.table.size_in_words
    text = (
        f"{phrases.counted(count, 'finding')} in {size} {'is' if count == 1 else 'are'} more than "
        "chance."
    )
    if count == 0:
        text = f"Nothing in {size} stands out by more than chance."
    if n_problems := len(study.problems):
        text += (
            f" There {'is' if n_problems == 1 else 'are'} "
            f"{phrases.counted(n_problems, 'possible problem')} in the data."
        )
    return text


def _notices(study: Study, ranking: Ranking, done_before_stopping: list[str]) -> list[str]:
    said = [problem.text for problem in study.problems]
    if done_before_stopping:
        said.append(f"It was stopped after looking for {phrases.listed(done_before_stopping)}.")
    if study.n_rows < _FEW_ROWS:
        said.append(
            "With so few rows, little can be confirmed. If this is a table of counts, use Crosstab."
        )
    if len(study.sample) < study.n_rows:
        said.append(f"Pairs of columns were compared on {len(study.sample):,} random rows.")
    if ranking.lesser:
        said.append(f"The table of findings has {len(ranking.lesser):,} more, which are weaker.")
    return said


def _tables(
    ranking: Ranking, study: Study, inputs: Inputs, significance: float
) -> dict[str, Table]:
    shown = [*ranking.confirmed, *ranking.descriptions]
    findings = [
        {
            "Finding": number if lead in shown else None,
            "Confirmed": "yes"
            if lead.p_value is not None and lead.p_value <= significance
            else "no",
            "p-value": lead.p_value,
            "Rows": len(lead.rows),
            "Strength": lead.strength,
            "Found by": ", ".join(lead.methods),
            "In words": lead.text,
        }
        for number, lead in enumerate([*shown, *ranking.lesser], 1)
    ]

    def use_of(name: str) -> str:
        if name in inputs.columns_left_out:
            return f"left out: {inputs.columns_left_out[name]}"
        is_log = study.roles[name] is MEASURE and is_best_on_logs(study.numbers(name))
        return study.roles[name].words + ", on a log scale" * is_log

    names = [
        name
        for name in inputs.table.names
        if name in study.roles or name in inputs.columns_left_out
    ]
    return {
        "Findings": table_of_records(findings),
        "Columns": table_of_records({"Column": name, "Taken as": use_of(name)} for name in names),
        "Problems": table_of_records(
            {"Column": problem.column, "Rows": len(problem.rows), "In words": problem.text}
            for problem in study.problems
        ),
    }
