"""One run of Explore: the searches, or those of an earlier run, and then the cards."""

from dataclasses import replace

import numpy as np

from outcrop.declaration.analysis import Run
from outcrop.declaration.dismissing import DISMISSALS, is_dismissed
from outcrop.exploring.exploration import Exploration
from outcrop.exploring.model import ExploreModel, columns_for
from outcrop.exploring.parameters import ExploreParameters
from outcrop.exploring.ranking import ranked
from outcrop.exploring.sentences import method, notices, summary
from outcrop.exploring.tables import tables_of
from outcrop.figures import ForEachFinding
from outcrop.results.references import FindingReferences
from outcrop.results.result import Result


def explore(run: Run[ExploreParameters]) -> Result:
    """Search the table, and rank all that the analyst has not dismissed."""
    parameters = run.parameters
    exploration = _earlier_exploration(run) or Exploration.of(run)
    inputs = exploration.inputs
    data = exploration.data
    ignored = [run.inputs.table[name].name for name in parameters.ignored_columns]
    dismissed = [
        own
        for own in exploration.candidates
        if is_dismissed(replace(own, rows=data.table_rows[own.rows]), parameters.dismissed, ignored)
    ]
    ranking = ranked(exploration.candidates, data, dismissed)

    findings = exploration.builder.findings(ranking)
    problems = exploration.builder.problems
    selectors = {
        number: finding.selector for number, finding in enumerate(findings) if finding.selector
    }
    labels, new_columns = columns_for({k: findings[k].rows for k in selectors}, inputs.table.n_rows)
    pictures = [finding.figure for finding in findings if finding.figure]
    set_aside = [
        (problem.column, value) for problem in data.problems for value in problem.set_aside
    ]
    provenance = replace(run, inputs=inputs).provenance()
    return Result(
        summary=summary(ranking, data, len(dismissed)),
        findings=findings,
        labels=labels,
        tables=tables_of(ranking, data, inputs),
        figures=[ForEachFinding("picture", "A finding", pictures)] if pictures else [],
        new_columns=new_columns,
        notices=notices(exploration, ranking),
        model=ExploreModel(selectors, set_aside),
        provenance=replace(provenance, method=method(exploration)),
        colours=np.arange(len(findings)),
        problems=problems,
        is_shown_as_cards=bool(findings or problems),
        references=FindingReferences(
            in_tables={"Findings": ["Finding"]},
            label_column="Finding",
            own_columns=dict(zip([own.name for own in new_columns[1:]], selectors, strict=True)),
            are_groups=True,
        ),
        search=exploration,
    )


def _earlier_exploration(run: Run[ExploreParameters]) -> Exploration | None:
    """Return the earlier run's searches, if the analyst has only dismissed or restored cards."""
    exploration = run.earlier and run.earlier.search
    if not isinstance(exploration, Exploration):
        return None
    as_then = replace(run, inputs=exploration.inputs)
    is_reranked = as_then.differs_only_in(*DISMISSALS) and not as_then.differs_only_in()
    return exploration if is_reranked else None
