"""One run of Explore. The quick searches come first, so that there is soon something to read."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.declaration.analysis import Run
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.findings import FindingBuilder
from outcrop.exploring.model import ExploreModel, columns_for
from outcrop.exploring.parameters import ExploreParameters
from outcrop.exploring.ranking import ranked
from outcrop.exploring.roles import LABEL, MEASURE
from outcrop.exploring.searches.boxes import dense_boxes
from outcrop.exploring.searches.classes import latent_classes
from outcrop.exploring.searches.contrasts import contrasts
from outcrop.exploring.searches.correlations import correlated_sets
from outcrop.exploring.searches.crosstabs import related_categories
from outcrop.exploring.searches.peaks import clumps
from outcrop.exploring.searches.shape import map_and_outliers
from outcrop.exploring.sentences import notices, summary
from outcrop.exploring.tables import tables_of
from outcrop.figures import ForEachFinding
from outcrop.results.references import FindingReferences
from outcrop.results.result import Interim, Result
from outcrop.runtime.progress import Progress


@dataclass(frozen=True)
class _Search:
    """One search, with the test of whether a table has the columns that it needs."""

    name: str
    find: Callable[[CleanedData, Progress], list[Candidate]]
    applies_to: Callable[[CleanedData], object]
    is_tested: bool = True


_SEARCHES = [
    _Search("correlations", correlated_sets, lambda data: len(data.ranks) > 1),
    _Search("related categories", related_categories, lambda data: len(data.categorical) > 1),
    _Search(
        "differences between categories",
        contrasts,
        lambda data: data.names_with_role(LABEL) and data.names_with_role(MEASURE),
    ),
    _Search("dense boxes", dense_boxes, lambda data: len(data.roles) > 1),
    _Search("clumps", clumps, lambda data: len(data.names_with_role(MEASURE)) > 1),
    _Search("classes", latent_classes, lambda data: data.roles),
    _Search(
        "unusual rows",
        map_and_outliers,
        lambda data: data.names_with_role(MEASURE),
        is_tested=False,
    ),
]


def explore(run: Run[ExploreParameters]) -> Result:
    """Run each search that applies, correct the p-values across searches, and rank the results."""
    inputs = run.inputs
    progress = run.progress
    progress.report(0, "Looking at the columns")
    data = CleanedData.of(inputs, run.seed, run.parameters.significance, progress)
    searches = [search for search in _SEARCHES if search.applies_to(data)]
    data = replace(data, n_searches=max(sum(search.is_tested for search in searches), 1))
    builder = FindingBuilder(data, inputs.table)
    problems = builder.problems()
    candidates = list[Candidate]()
    done = list[str]()
    for number, search in enumerate(searches):
        stage = progress.part(number, len(searches)).as_one_activity(f"Looking for {search.name}")
        found = search.find(data, stage)
        candidates += found
        done.append(search.name)
        if progress.settling:
            break
        if progress.watcher and (found or number == 0) and search is not searches[-1]:
            so_far = builder.findings(ranked(candidates, data))
            text = f"So far, Explore has looked for {phrases.listed(done)}."
            progress.watcher(Interim(text, None, [*so_far, *problems]))

    ranking = ranked(candidates, data)
    findings = builder.findings(ranking)
    selectors = {
        number: finding.selector for number, finding in enumerate(findings) if finding.selector
    }
    labels, new_columns = columns_for({k: findings[k].rows for k in selectors}, inputs.table.n_rows)
    pictures = [finding.figure for finding in findings if finding.figure]
    set_aside = [
        (problem.column, value) for problem in data.problems for value in problem.set_aside
    ]
    return Result(
        summary=summary(ranking, data),
        findings=findings,
        labels=labels,
        tables=tables_of(ranking, data, inputs),
        figures=[ForEachFinding("picture", "A finding", pictures)] if pictures else [],
        new_columns=new_columns,
        notices=[
            *inputs.notices(),
            *notices(data, ranking, done if len(done) < len(searches) else []),
        ],
        model=ExploreModel(selectors, set_aside),
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        problems=problems,
        is_shown_as_cards=bool(findings or problems),
        references=FindingReferences(
            in_tables={"Findings": ["Finding"]},
            label_column="Finding",
            own_columns=dict(zip([own.name for own in new_columns[1:]], selectors, strict=True)),
            are_groups=True,
        ),
    )
