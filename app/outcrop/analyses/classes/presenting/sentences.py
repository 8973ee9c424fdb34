"""The classes, and how they were found, in words."""

import math
from collections.abc import Sequence

from scipy.special import softmax

from outcrop import phrases
from outcrop.analyses.classes.attributes import Attributes, IndicatorAttribute, RealAttribute
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.fitting.structure import (
    MOST_CELLS,
    Block,
    ModelType,
    by_type,
    n_cells,
)
from outcrop.analyses.classes.model import off_scale_notices
from outcrop.analyses.classes.presenting.classification import Classification
from outcrop.analyses.classes.searching.expected_improvement import (
    expected_improvement,
    n_restarts_at_best,
)
from outcrop.analyses.classes.searching.scheduler import MOST_CLASSES
from outcrop.analyses.classes.searching.search import SearchState
from outcrop.analyses.classes.treatments import TreatedColumn, format_pile
from outcrop.results.short_titles import short_titles
from outcrop.statistics.gap_report import gaps_summary
from outcrop.statistics.unmeasured import SUBSTITUTION_RULE, censored_cells
from outcrop.table.scales import ArcsinhScale, LogScale

_MODEL_NAMES: dict[ModelType, str] = {
    "independent": "independent columns",
    "full": "all columns related",
    "block": "blocks of related columns",
    "tree": "a tree of classes",
}
_SHARE_WORTH_A_NOTICE = 0.9  # of the rows, which the search counts them as
_KEEP_APART = "set “If they overlap” to “Keep apart”"
_RIVAL_ODDS = 0.1  # a runner-up is mentioned if it is more probable than this, against the best


def classes(count: int) -> str:
    """Return a count of classes in words."""
    return phrases.counted(count, "class", "classes")


def model_name(fit: MixtureFit) -> str:
    """Name the model that a fit really has: a search for blocks or a tree may have found none."""
    terms = fit.structure.terms
    if any(len(classes) > 1 for classes, _ in terms):
        return _MODEL_NAMES["tree"]
    if all(len(block) == 1 for _, block in terms):
        return _MODEL_NAMES["independent"]
    return _MODEL_NAMES["full" if fit.model == "full" else "block"]


def summary(found: Classification) -> str:
    """Return the opening sentence of the result."""
    n_groups = found.grouping.n_groups
    rows = phrases.counted(found.n_rows, "row")
    n_segments = len(found.grouping.segments)
    if n_groups == 1 and found.n_wanted == 1:
        return f"The {rows} are taken as one class."
    if n_groups == 1:
        return (
            f"No separate classes: the {rows} form one cloud, with no natural way to divide it. "
            "To divide it into segments anyway, choose a number of classes."
        )
    if n_segments == n_groups:
        return (
            f"{n_segments} segments of one cloud of {rows}. No gap parts them, so judge them by "
            "their stability and their use."
        )
    if n_segments:
        others = classes(n_groups - n_segments)
        return f"{n_segments} segments of one cloud, and {others} apart from it, in {rows}."
    n_confirmed = sum(map(found.grouping.is_confirmed, range(n_groups)))
    return f"{classes(n_groups)} in {rows}{gaps_summary(n_confirmed, n_groups)}"


def blocks_in_words(blocks: Sequence[Block], found: Classification, most_named: int = 100) -> str:
    """List blocks, the largest first: `[a + b], c` says that a and b are related.

    Blocks of more than `most_named` columns in all are only counted.
    """
    table = found.prepared.table
    n_columns = sum(map(len, blocks))
    if n_columns > most_named:
        related = [block for block in blocks if len(block) > 1]
        how = f"with {phrases.counted(len(related), 'block')} of related ones"
        return f"{n_columns:,} columns, {how if related else 'all unrelated'}"
    ordered = sorted(blocks, key=lambda block: (-len(block), block))
    names = [" + ".join(found.attributes.name(a, table) for a in block) for block in ordered]
    return ", ".join(f"[{n}]" if len(b) > 1 else n for n, b in zip(names, ordered, strict=True))


def pile_in_words(real: RealAttribute) -> str:
    """Write the value of a real's pile, which it must have."""
    assert real.pile is not None
    return format_pile(real.pile, real.measurement)


def treatments_of(treated: TreatedColumn, attributes: Attributes) -> list[str]:
    """Return a phrase for each treatment of a column, worded to follow `Took x`."""
    real = next((real for real in attributes.reals if real.column == treated.column), None)
    found = []
    if real and real.is_ranked:
        found.append("by the order of the levels")
    elif real and isinstance(real.measurement.scale, LogScale):
        found.append("on a log scale")
    elif real and isinstance(real.measurement.scale, ArcsinhScale):
        found.append("on an arcsinh scale")
    for discrete in treated.discretes:
        if isinstance(discrete, IndicatorAttribute) and discrete.indicates == "pile":
            found.append(f"with the many cells of {discrete.levels[1]} counted apart")
        elif isinstance(discrete, IndicatorAttribute):
            found.append("with missing cells counted")
    if treated.is_few_valued:
        found.append("as categories")
    return [*found, "with rare categories pooled"] if treated.n_pooled else found


def notices(found: Classification, was_stopped: bool) -> list[str]:
    """Return the notes on how the search went, and on how the columns were treated."""
    stopped = "The search was stopped early, so running it again may give other classes."
    return [
        *([stopped] if was_stopped else []),
        *_grouping_notices(found),
        *_fit_notices(found),
        *_cell_notices(found),
        *_design_notices(found),
        *_treatment_notices(found),
        _search_notice(found),
    ]


def _grouping_notices(found: Classification) -> list[str]:
    """Say why the groups are not simply the classes of the most probable fit, if they are not."""
    grouping = found.grouping
    n_groups = grouping.n_groups
    n_fitted = grouping.n_fitted
    wanted = found.n_wanted
    if wanted and n_groups != wanted:
        return [f"No fit had {classes(wanted)} that all hold rows. This is the nearest."]
    if found.solution.is_traced:
        return [
            f"The classes follow the shapes of the rows, in {n_fitted} small fitted pieces. "
            f"For the bell-shaped classes that are most probable, {_KEEP_APART}."
        ]
    if n_fitted > n_groups:
        joined = f"Joined {n_fitted} fitted classes into {n_groups}, where they overlap or meet."
        return [f"{joined} To see each, {_KEEP_APART}." if grouping.can_be_parted else joined]
    if grouping.segments and not (wanted or found.is_most_probable):
        return [
            "The most probable model makes no useful division, so the segments are from one in "
            f"which columns are independent within each. For the most probable, {_KEEP_APART}."
        ]
    return []


def _fit_notices(found: Classification) -> list[str]:
    """Mention the limits that the fit met, its outliers, and any close runner-up."""
    fit = found.solution.fit
    notes = []
    if found.is_most_probable and fit.n_classes >= MOST_CLASSES and not found.n_wanted:
        notes.append(f"The search goes no further than {MOST_CLASSES} fitted classes.")
    if n_outliers := found.n_rows - int(found.sizes.sum()):
        notes.append(f"Set {phrases.counted(n_outliers, 'outlier')} apart: see Unusual rows.")
    probabilities = softmax([own.score for own in found.fits])
    has_a_rival = len(probabilities) > 1 and probabilities[1] > _RIVAL_ODDS * probabilities[0]
    if has_a_rival and found.is_most_probable:
        rival = classes(int((~found.fits[1].is_tiny).sum()))
        odds = phrases.percent(probabilities[1] / probabilities[0])
        notes.append(
            f"It is a close call: a runner-up, of {rival} before joining, is {odds} as probable."
        )
    n_levels = fit.structure.n_levels
    _, discretes = by_type(range(len(n_levels)), n_levels)
    if fit.model == "full" and len(discretes) > 1 and n_cells(discretes, n_levels) > MOST_CELLS:
        notes.append(
            "The categories have too many combinations to relate, so they were taken as "
            "independent within each class."
        )
    return notes


def _cell_notices(found: Classification) -> list[str]:
    table = found.prepared.table
    notes = off_scale_notices(found.attributes, table)
    if cells := censored_cells(table.columns):
        notes.append(
            f"Took {cells} as lying anywhere beyond their detection limits. In averages and "
            f"figures, such a cell is {SUBSTITUTION_RULE}."
        )
    return notes


def _design_notices(found: Classification) -> list[str]:
    prepared = found.prepared
    notes = []
    n_effective = round(prepared.capped.total_weight)
    if n_effective < _SHARE_WORTH_A_NOTICE * found.n_rows:
        reasons = []
        if prepared.sampling.subjects is not None:
            reasons.append(f"rows of one {prepared.sampling.subject_noun} are alike")
        elif not prepared.sampling.is_independent:
            reasons.append("neighbouring rows are alike")
        if prepared.sampling.weights is not None:
            reasons.append("the weights are uneven")
        notes.append(
            f"In choosing how many classes there are, the {found.n_rows:,} rows count as "
            f"{n_effective:,}, because {phrases.listed(reasons)}."
        )
    if circular := [prepared.table[name].title for name in prepared.circular_columns]:
        notes.append(
            f"The test for gaps leaves out {phrases.listed(circular)}, which came from the other "
            "columns."
        )
    return notes


def _treatment_notices(found: Classification) -> list[str]:
    titles = short_titles(found.prepared.table.columns)
    columns: dict[str, list[str]] = {}
    for treated in found.prepared.treated:
        for treatment in treatments_of(treated, found.attributes):
            columns.setdefault(treatment, []).append(titles[treated.column])
    parts = [f"{phrases.listed(names, 4)} {treatment}" for treatment, names in columns.items()]
    return [f"Took {'; '.join(parts)}."] if parts else []


def _search_notice(found: Classification) -> str:
    search = found.search
    n_searched = found.prepared.sample.n_rows
    sample = f" on a sample of {n_searched:,} rows" if n_searched < found.n_rows else ""
    cut_short = "The search ended at its limit of work: “Search on” continues it."
    prospect = cut_short if search.was_cut_short else prospects(search)
    model = model_name(found.fits[0])
    return f"The best of {len(search.restarts)} tries{sample} has {model}. {prospect}".strip()


def prospects(search: SearchState, seconds_per_restart: float | None = None) -> str:
    """Say how often the top score was reached, and what searching on might bring.

    The wait is in time if the pace is given, and otherwise in restarts.
    """
    if search.shortlist.fits[0].n_classes == 1:  # it was no lucky draw from among the restarts
        return ""
    reached = "The top score came from refining a try."
    if n_reached := n_restarts_at_best(search):
        reached = f"{n_reached:,} of the tries reached the top score."
    improvement = expected_improvement(search)
    if improvement is None:
        return f"{reached} Another seed may still beat it."
    wait = f"{phrases.multiple(max(improvement.n_restarts, 10))} more tries"
    if seconds_per_restart is not None:
        wait = phrases.duration(improvement.n_restarts * seconds_per_restart)
    gain = improvement.gain
    odds = "over 1,000" if gain > math.log(1_000) else phrases.multiple(math.exp(gain))
    return f"{reached} Searching on for {wait} might find classes {odds} times as probable."
