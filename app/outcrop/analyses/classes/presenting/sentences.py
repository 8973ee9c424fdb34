"""The classes, and how they were found, in words."""

import math

import numpy as np
from scipy.special import softmax

from outcrop import phrases
from outcrop.analyses.classes.attributes import Attributes, IndicatorAttribute
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.fitting.structure import (
    MOST_CELLS,
    Block,
    ModelType,
    by_type,
    n_cells,
)
from outcrop.analyses.classes.presenting.classification import Classification
from outcrop.analyses.classes.presenting.profiles import DiscreteProfile, RealProfile
from outcrop.analyses.classes.searching.expected_improvement import expected_improvement
from outcrop.analyses.classes.searching.scheduler import MOST_CLASSES
from outcrop.analyses.classes.searching.search import SearchState
from outcrop.analyses.classes.treatments import TreatedColumn
from outcrop.statistics.gap_report import gap_sentence, gaps_summary

_MODEL_NAMES: dict[ModelType, str] = {
    "independent": "independent columns",
    "full": "all columns related",
    "block": "blocks of related columns",
    "tree": "a tree of classes",
}
_MOST_CLAUSES = 3
_LEAST_SHARE_OF_INFLUENCE = 0.15  # of the group's greatest; a weaker trait is not mentioned
_CLEAR_SHIFT = 0.5  # in deviations
_CLEAR_RATIO = 1.3  # of deviations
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
    if n_groups == 1:
        return f"No separate classes: the {rows} are best described as one."
    n_confirmed = sum(map(found.grouping.is_confirmed, range(n_groups)))
    return f"{classes(n_groups)} in {rows}{gaps_summary(n_confirmed, n_groups)}"


def sentence(found: Classification, group: int) -> str:
    """Return a group's finding: its gist, and what the tests of its gaps showed."""
    if found.grouping.n_groups == 1:
        return gist(found, group)
    return f"{gist(found, group)} {gap_sentence(group, found.grouping.gaps, ('class', 'classes'))}"


def gist(found: Classification, group: int) -> str:
    """Return a sentence on a group's size and its traits."""
    size = int(found.sizes[group])
    rows = phrases.rows_of(size, found.n_rows)
    if found.grouping.n_groups == 1:
        return f"{rows} form one class."
    return f"{rows} {'has' if size == 1 else 'have'} {traits(found, group)}."


def traits(found: Classification, group: int) -> str:
    """List how a group differs from the rest, in its few most influential columns."""
    influences = found.histogram_influences[:, group]
    clauses: dict[str, str] = {}
    for index in np.argsort(-influences)[: 3 * _MOST_CLAUSES]:
        profile = found.profiles[index]
        if isinstance(profile, RealProfile):
            clause = _real_clause(profile, group)
        else:
            clause = _discrete_clause(profile, group)
        if clause and influences[index] > _LEAST_SHARE_OF_INFLUENCE * influences.max():
            clauses.setdefault(profile.attribute.column, clause)
    chosen = list(clauses.values())[:_MOST_CLAUSES]
    return phrases.listed(chosen) or "usual values, but differ in how the columns go together"


def _real_clause(profile: RealProfile, group: int) -> str:
    name = profile.attribute.column
    mean = float(profile.means[group])
    rest, rest_variance = profile.pooled(without=group)
    if math.isnan(mean) or math.isnan(rest):
        return ""
    pile = profile.attribute.pile
    if pile is not None:
        name = f"{name} where it is not {pile:g}"
    variance = float(profile.floored(mean, profile.variances[group]))
    rest_variance = float(profile.floored(rest, rest_variance))
    is_narrow = rest_variance > _CLEAR_RATIO**2 * variance
    if abs(mean - rest) > _CLEAR_SHIFT * math.sqrt(rest_variance) / (1 if is_narrow else 2):
        low, high = ("early", "late") if profile.attribute.kind == "date" else ("low", "high")
        values = f"about {profile.format_value(mean)} against {profile.format_value(rest)}"
        return f"{high if mean > rest else low} {name} ({values})"
    if is_narrow:
        return f"{name} close to {profile.format_value(mean)}"
    return f"widely varying {name}" if variance > _CLEAR_RATIO**2 * rest_variance else ""


def _discrete_clause(profile: DiscreteProfile, group: int) -> str:
    own, rest = profile.shares[group], profile.pooled(without=group)
    first, second = np.argsort(rest - own)[:2]
    excess = own - rest
    levels = sorted([first, second]) if excess[second] > excess[first] / 3 else [first]
    if excess[levels].sum() < 0.1:
        return ""
    names = " or ".join(profile.attribute.levels[level] for level in levels)
    shares = (phrases.percent(round(float(side[levels].sum()), 9)) for side in (own, rest))
    sign = "" if isinstance(profile.attribute, IndicatorAttribute) and names[:1].isalpha() else "= "
    return f"{profile.attribute.column} {sign}{names} ({' against '.join(shares)})"


def blocks_in_words(blocks: tuple[Block, ...] | list[Block], attributes: Attributes) -> str:
    """List blocks, the largest first: `[a + b], c` says that a and b are related."""
    ordered = sorted(blocks, key=lambda block: (-len(block), block))
    names = [" + ".join(map(attributes.name, block)) for block in ordered[:100]]
    return ", ".join(f"[{n}]" if len(b) > 1 else n for n, b in zip(names, ordered, strict=False))


def treatments_of(treated: TreatedColumn, attributes: Attributes) -> list[str]:
    """Return a phrase for each treatment of a column, worded to follow `Took x`."""
    real = next((real for real in attributes.reals if real.column == treated.column), None)
    found = ["on a log scale"] if real and real.origin is not None else []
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
    best = found.fits[0]
    n_groups = found.grouping.n_groups
    notes = []
    if was_stopped:
        notes.append("The search was stopped early, so running it again may give other classes.")
    wanted = found.prepared.goal.n_classes
    n_fitted = int((found.grouping.group_of >= 0).sum())
    if wanted and n_groups != wanted:
        notes.append(f"No fit had {classes(wanted)} that all hold rows. This is the nearest.")
    elif n_fitted > n_groups:
        notes.append(f"Joined {n_fitted} fitted classes into {n_groups}, where they overlap.")
    if best.n_classes >= MOST_CLASSES and not wanted:
        notes.append(f"The search goes no further than {MOST_CLASSES} fitted classes.")
    if n_outliers := found.n_rows - int(found.sizes.sum()):
        notes.append(f"Set {phrases.counted(n_outliers, 'outlier')} apart: see Unusual rows.")
    probabilities = softmax([fit.score for fit in found.fits])
    if len(probabilities) > 1 and probabilities[1] > _RIVAL_ODDS * probabilities[0]:
        notes.append(
            f"It is a close call: a runner-up, of {classes(int((~found.fits[1].is_tiny).sum()))} "
            f"before joining, is {phrases.percent(probabilities[1] / probabilities[0])} "
            "as probable."
        )
    n_levels = best.structure.n_levels
    discretes = by_type(range(len(n_levels)), n_levels)[1]
    if best.model == "full" and len(discretes) > 1 and n_cells(discretes, n_levels) > MOST_CELLS:
        notes.append("The categories have too many combinations to relate, so are independent.")
    return [*notes, *_treatment_notices(found), _search_notice(found)]


def _treatment_notices(found: Classification) -> list[str]:
    columns: dict[str, list[str]] = {}
    for treated in found.prepared.treated:
        for treatment in treatments_of(treated, found.attributes):
            columns.setdefault(treatment, []).append(treated.column)
    parts = [f"{phrases.listed(names, 4)} {treatment}" for treatment, names in columns.items()]
    return [f"Took {'; '.join(parts)}."] if parts else []


def _search_notice(found: Classification) -> str:
    search = found.search
    n_searched = found.prepared.sample.n_rows
    sample = f" on a sample of {n_searched:,} rows" if n_searched < found.n_rows else ""
    prospect = "It was still improving." if search.was_cut_short else prospects(search)
    model = model_name(found.fits[0])
    return f"The best of {len(search.restarts)} tries{sample} has {model}. {prospect}".strip()


def prospects(search: SearchState, seconds_per_restart: float | None = None) -> str:
    """Say what searching on is likely to bring: in time if the pace is given, else in restarts."""
    improvement = expected_improvement(search)
    if improvement is None:
        return ""
    if math.isinf(improvement.n_restarts):
        return "More tries are unlikely to beat it."
    wait = f"{phrases.multiple(max(improvement.n_restarts, 10))} more tries"
    if seconds_per_restart is not None:
        wait = phrases.duration(improvement.n_restarts * seconds_per_restart)
    gain = improvement.gain
    odds = "over 1,000" if gain > math.log(1_000) else phrases.multiple(math.exp(gain))
    return f"Searching on for {wait} might find classes that are {odds} times as probable."
