"""One search for boxes, from the chosen columns to the result."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.boxes import sentences
from outcrop.analyses.regions.boxes.binning import N_BINS, BinnedColumn
from outcrop.analyses.regions.boxes.evidence import ConfirmedBox, repeated_records
from outcrop.analyses.regions.boxes.figures import figures_of
from outcrop.analyses.regions.boxes.model import BoxesModel
from outcrop.analyses.regions.boxes.search import LEAST_RATIO, find_boxes
from outcrop.analyses.regions.boxes.tables import tables_of
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.results.labels import labels_of, membership_columns
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.runtime.threads import map_in_threads
from outcrop.sampling import Sampling
from outcrop.statistics.common_limits import censored_among, format_limits
from outcrop.statistics.copies import find_copies
from outcrop.statistics.inference import bonferroni, evidence_of, is_significant
from outcrop.statistics.resampling import random_holdout
from outcrop.statistics.rules.box_counts import BoxCounts, finding_of_box
from outcrop.statistics.rules.terms import Rule
from outcrop.table.arrays import Integers, Mask

_MOST_ROWS_SEARCHED = 100_000
_MOST_PAIRS_OF_CELLS = 200_000_000
_FEWEST_ROWS = 20


def search_for_boxes(run: Run[RegionsParameters]) -> Result:
    """Search some of the rows for dense boxes, and report those that the held-out rows confirm."""
    inputs = run.inputs
    progress = run.progress
    n_rows = inputs.table.n_rows
    significance = run.parameters.significance
    progress.report(0, "Binning the columns")
    notices = _prepare(inputs)
    searched, is_held_out, holdout_notices = _split_for_holdout(
        inputs, np.random.default_rng(run.seed)
    )
    columns = map_in_threads(
        lambda c: BinnedColumn.of(
            inputs.columns[c], searched, np.random.default_rng([run.seed, c])
        ),
        range(len(inputs.columns)),
        progress,
    )
    candidates = find_boxes(columns, np.random.default_rng(run.seed), progress)

    progress.report(0.85, "Testing on the held-out rows")
    values = {column.source: column.values for column in columns}
    found = []
    for candidate in candidates:
        progress.check()
        terms = [columns[column].term(bits) for column, bits in candidate.items()]
        held_out = BoxCounts.of(terms, values, is_held_out)
        p_value = bonferroni(held_out.p_value, len(candidates))
        rule = Rule(tuple(terms))
        tally = BoxCounts.of(rule.terms, values, inputs.used)
        if is_significant(p_value, significance) and tally.ratio >= LEAST_RATIO:
            rows = np.flatnonzero(rule.covers(inputs.table))
            found.append(ConfirmedBox(rule, rows, tally=tally, held_out=held_out, p_value=p_value))

    members = [box.rows for box in found]
    findings = [
        finding_of_box(
            box.rule, box.rows, box.tally, n_rows, evidence_of(box.p_value, significance)
        )
        for box in found
    ]
    new_columns = membership_columns("region", members, n_rows, overlaps=True)
    return Result(
        summary=sentences.summary(found, n_rows, len(columns)),
        findings=findings,
        labels=labels_of(members, n_rows),
        tables=tables_of(found, n_rows),
        figures=figures_of(found, inputs.table, values),
        new_columns=new_columns,
        notices=[
            sentences.method(len(searched), len(candidates)),
            *holdout_notices,
            *notices,
            *inputs.notices(),
        ],
        model=BoxesModel([box.rule for box in found]),
        provenance=run.provenance(),
        colours=np.arange(len(found)),
        references=references_to_groups("Region", {"Dense regions": ["Region"]}, new_columns[1:]),
    )


def _prepare(inputs: Inputs) -> list[str]:
    """Leave out columns that copy others, and return notices about the rest."""
    if len(inputs.columns) < 2:
        raise OutcropError(
            "A comparison with unrelated columns needs two or more that vary. Choose more columns."
        )
    copies = find_copies(inputs.columns)
    if len(inputs.columns) - len(copies) > 1:
        for name, original in copies.items():
            inputs.leave_out_column(inputs.table[name], f"a copy of {inputs.table[original].title}")
    notices = []
    if inputs.table.n_rows < _FEWEST_ROWS:
        notices.append(f"Too few rows to test: the search needs about {_FEWEST_ROWS} at least.")
    if any(column.n_missing for column in inputs.columns):
        notices.append("Each region is judged among the rows that have a value in its columns.")
    if censored := censored_among(inputs.columns):
        notices.append(
            "Values beyond a detection limit tie as lowest or highest, so no region divides "
            f"{format_limits(censored)}."
        )
    with_many_levels = [
        c.title for c in inputs.columns if len(c.levels) > N_BINS and not c.is_ordered
    ]
    if with_many_levels:
        names = phrases.listed(with_many_levels, 5)
        notices.append(f"Tried only the {N_BINS} commonest categories of {names}.")
    return notices


def _split_for_holdout(
    inputs: Inputs, rng: np.random.Generator
) -> tuple[Integers, Mask, list[str]]:
    """Return the rows to search, a mask of those held out, and notices.

    In a large table, more than half of the rows are held out.
    """
    repeats = repeated_records(inputs.columns)
    is_usable = np.ones(inputs.table.n_rows, dtype=bool)
    is_usable[repeats] = False
    n_pairs = len(inputs.columns) * (len(inputs.columns) - 1) // 2
    most_searched = min(_MOST_ROWS_SEARCHED, _MOST_PAIRS_OF_CELLS // n_pairs)
    holdout = random_holdout(is_usable, most_searched, Sampling(len(is_usable)), rng)
    is_held_out = np.zeros_like(is_usable)
    is_held_out[holdout.test] = True
    notices = []
    if len(repeats):
        records = phrases.counted(len(repeats), "repeated record")
        notices.append(f"Left out of the search and the tests: {records}.")
    return holdout.training, is_held_out, notices
