"""One run of Explore. The quick searches come first, so that there is soon something to read."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.declaration.analysis import Run
from outcrop.exploring.cards import Cards
from outcrop.exploring.leads import Lead
from outcrop.exploring.model import ExploreModel, columns_for
from outcrop.exploring.parameters import ExploreParameters
from outcrop.exploring.ranking import ranked
from outcrop.exploring.roles import LABEL, MEASURE
from outcrop.exploring.searches.boxes import dense_boxes
from outcrop.exploring.searches.classes import kinds_of_row
from outcrop.exploring.searches.contrasts import contrasts
from outcrop.exploring.searches.correlations import correlated_sets
from outcrop.exploring.searches.crosstabs import related_categories
from outcrop.exploring.searches.peaks import clumps
from outcrop.exploring.searches.shape import shape_and_strays
from outcrop.exploring.sentences import notices, summary
from outcrop.exploring.study import Study
from outcrop.exploring.tables import tables_of
from outcrop.figures import ForEachFinding
from outcrop.results.result import Finding, Interim, Result
from outcrop.runtime.progress import Progress
from outcrop.statistics.inference import bonferroni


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
            lead
            if lead.p_value is None
            else replace(lead, p_value=bonferroni(lead.p_value, n_tested))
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
        summary=summary(ranking, study),
        findings=findings,
        labels=labels,
        tables=tables_of(ranking, study, inputs, significance),
        figures=[ForEachFinding("picture", "A finding", pictures)] if pictures else [],
        new_columns=new_columns,
        notices=[
            *inputs.notices(),
            *notices(study, ranking, done if len(done) < len(searches) else []),
        ],
        model=ExploreModel(pickers, [(p.column, v) for p in study.problems for v in p.set_aside]),
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        cards=cards,
    )
