"""One search for boxes, from the chosen columns to the result."""

import numpy as np

from outcrop.analyses.regions.boxes import sentences
from outcrop.analyses.regions.boxes.candidates import BoxSearch
from outcrop.analyses.regions.boxes.evidence import confirmed_boxes
from outcrop.analyses.regions.boxes.figures import figures_of
from outcrop.analyses.regions.boxes.model import BoxesModel
from outcrop.analyses.regions.boxes.tables import table_of_boxes
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.results.labels import labels_of, membership_columns
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.statistics.copies import find_copies


def search_for_boxes(run: Run[RegionsParameters]) -> Result:
    """Search some of the rows for dense boxes, and report those that the held-out rows confirm."""
    inputs = run.inputs
    progress = run.progress
    n_rows = inputs.table.n_rows
    looks_beyond = run.parameters.baseline != "independent"
    progress.report(0, "Binning the columns")
    _leave_out_copies(inputs)
    search = BoxSearch.of(inputs, run.seed, progress)
    rules = search.against_independence(run.seed, progress.between(0.05, 0.55))
    rules_beyond = search.against_the_copula(progress) if looks_beyond else None

    testing = progress.between(0.65, 0.95)
    found = confirmed_boxes(search, rules, rules_beyond, run.parameters.significance, testing)
    n_tested = len(rules) + len(rules_beyond or ())
    members = [box.rows for box in found]
    new_columns = membership_columns("region", members, n_rows, overlaps=True)
    return Result(
        summary=sentences.summary(found, inputs.n_used, len(search.columns)),
        findings=[box.finding(inputs.n_used) for box in found],
        labels=labels_of(members, n_rows),
        tables={"Dense regions": table_of_boxes(found, inputs.n_used, looks_beyond=looks_beyond)},
        figures=figures_of(found, inputs.table, search.values, inputs.sampling.case_weights),
        new_columns=new_columns,
        notices=[
            *sentences.notices_on_the_search(search, n_tested, looks_beyond),
            *sentences.notices_on_the_inputs(inputs),
            *inputs.notices(),
        ],
        model=BoxesModel([box.rule for box in found]),
        provenance=run.provenance(),
        colours=np.arange(len(found)),
        references=references_to_groups("Region", {"Dense regions": ["Region"]}, new_columns[1:]),
    )


def _leave_out_copies(inputs: Inputs) -> None:
    """Leave out the columns that copy others, as long as two remain."""
    if len(inputs.columns) < 2:
        raise OutcropError(
            "A comparison with unrelated columns needs two or more that vary. Choose more columns."
        )
    copies = find_copies(inputs.columns)
    if len(inputs.columns) - len(copies) > 1:
        for name, original in copies.items():
            inputs.leave_out_column(inputs.table[name], f"a copy of {inputs.table[original].title}")
