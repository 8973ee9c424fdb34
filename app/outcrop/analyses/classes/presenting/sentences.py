"""The classes, and how they were found, in words."""

import math

import numpy as np
from scipy.special import softmax

from outcrop import phrases
from outcrop.analyses.classes.attributes import Attributes, Flag
from outcrop.analyses.classes.fitting.fitter import Fit
from outcrop.analyses.classes.fitting.structure import MOST_CELLS, Block, Model, by_type, n_cells
from outcrop.analyses.classes.presenting.classification import Classification
from outcrop.analyses.classes.presenting.profiles import DiscreteProfile, RealProfile
from outcrop.analyses.classes.searching.outlook import outlook
from outcrop.analyses.classes.searching.search import Search
from outcrop.analyses.classes.searching.workshop import MOST_CLASSES
from outcrop.analyses.classes.treatments import Treated
from outcrop.statistics.gap_report import gap_sentence, gaps_summary

_MODEL_NAMES: dict[Model, str] = {
    "independent": "independent columns",
    "full": "all columns related",
    "block": "blocks of related columns",
    "tree": "a tree of classes",
}
_MOST_CLAUSES = 3
_LEAST_SHARE_OF_INFLUENCE = 0.15
_CLEAR_SHIFT = 0.5  # in deviations
_CLEAR_RATIO = 1.3  # of deviations
_RIVAL = 0.1


def classes(count: int) -> str:
    return phrases.counted(count, "class", "classes")


def model_name(fit: Fit) -> str:
    """A search for blocks, or for a tree, may have found none."""
    terms = fit.structure.terms
    if any(len(classes) > 1 for classes, _ in terms):
        return _MODEL_NAMES["tree"]
    if all(len(block) == 1 for _, block in terms):
        return _MODEL_NAMES["independent"]
    return _MODEL_NAMES["full" if fit.model == "full" else "block"]


def summary(found: Classification) -> str:
    n_groups, rows = found.grouping.n_groups, phrases.counted(found.n_rows, "row")
    if n_groups == 1:
        return f"No separate classes: the {rows} are best described as one."
    n_confirmed = sum(map(found.grouping.is_confirmed, range(n_groups)))
    return f"{classes(n_groups)} in {rows}{gaps_summary(n_confirmed, n_groups)}"


def sentence(found: Classification, group: int) -> str:
    if found.grouping.n_groups == 1:
        return gist(found, group)
    return f"{gist(found, group)} {gap_sentence(group, found.grouping.gaps, ('class', 'classes'))}"


def gist(found: Classification, group: int) -> str:
    size = int(found.sizes[group])
    rows = phrases.rows_of(size, found.n_rows)
    if found.grouping.n_groups == 1:
        return f"{rows} form one class."
    return f"{rows} {'has' if size == 1 else 'have'} {traits(found, group)}."


def traits(found: Classification, group: int) -> str:
    influences = found.plain_influences[:, group]
    clauses: dict[str, str] = {}
    for index in np.argsort(-influences)[: 3 * _MOST_CLAUSES]:
        profile = found.profiles[index]
        if isinstance(profile, RealProfile):
            clause = _of_real(profile, group)
        else:
            clause = _of_discrete(profile, group)
        if clause and influences[index] > _LEAST_SHARE_OF_INFLUENCE * influences.max():
            clauses.setdefault(profile.attribute.column, clause)
    chosen = list(clauses.values())[:_MOST_CLAUSES]
    return phrases.listed(chosen) or "usual values, but differ in how the columns go together"


def _of_real(profile: RealProfile, group: int) -> str:
    name, mean = profile.attribute.column, float(profile.means[group])
    rest, rest_variance = profile.pooled(without=group)
    if math.isnan(mean) or math.isnan(rest):
        return ""
    if (pile := profile.attribute.pile) is not None:
        name = f"{name} where it is not {pile:g}"
    variance = float(profile.widened(mean, profile.variances[group]))
    rest_variance = float(profile.widened(rest, rest_variance))
    is_narrow = rest_variance > _CLEAR_RATIO**2 * variance
    if abs(mean - rest) > _CLEAR_SHIFT * math.sqrt(rest_variance) / (1 if is_narrow else 2):
        words = ("early", "late") if profile.attribute.kind == "date" else ("low", "high")
        values = f"about {profile.spell(mean)} against {profile.spell(rest)}"
        return f"{words[mean > rest]} {name} ({values})"
    if is_narrow:
        return f"{name} close to {profile.spell(mean)}"
    return f"widely varying {name}" if variance > _CLEAR_RATIO**2 * rest_variance else ""


def _of_discrete(profile: DiscreteProfile, group: int) -> str:
    own, rest = profile.shares[group], profile.pooled(without=group)
    first, second = np.argsort(rest - own)[:2]
    excess = own - rest
    levels = sorted([first, second]) if excess[second] > excess[first] / 3 else [first]
    if excess[levels].sum() < 0.1:
        return ""
    names = " or ".join(profile.attribute.levels[level] for level in levels)
    shares = (phrases.percent(round(float(side[levels].sum()), 9)) for side in (own, rest))
    sign = "" if isinstance(profile.attribute, Flag) and names[:1].isalpha() else "= "
    return f"{profile.attribute.column} {sign}{names} ({' against '.join(shares)})"


def blocks_in_words(blocks: tuple[Block, ...] | list[Block], attributes: Attributes) -> str:
    """`[a + b], c`, for a and b that are related."""
    ordered = sorted(blocks, key=lambda block: (-len(block), block))
    names = [" + ".join(map(attributes.name, block)) for block in ordered[:100]]
    return ", ".join(f"[{n}]" if len(b) > 1 else n for n, b in zip(names, ordered, strict=False))


def treatments_of(treated: Treated, attributes: Attributes) -> list[str]:
    """Each follows `Took x`."""
    real = next((real for real in attributes.reals if real.column == treated.column), None)
    found = ["on a log scale"] if real and real.origin is not None else []
    for discrete in treated.discretes:
        if isinstance(discrete, Flag) and discrete.asks == "pile":
            found.append(f"with the many cells of {discrete.levels[1]} counted apart")
        elif isinstance(discrete, Flag):
            found.append("with missing cells counted")
    if treated.is_few_valued:
        found.append("as categories")
    return [*found, "with rare categories pooled"] if treated.n_pooled else found


def notices(found: Classification, was_stopped: bool) -> list[str]:
    best, n_groups = found.fits[0], found.grouping.n_groups
    notes = []
    if was_stopped:
        notes.append("The search was stopped early, so running it again may give other classes.")
    wanted, n_fitted = found.prepared.goal.n_classes, int((found.grouping.group_of >= 0).sum())
    if wanted and n_groups != wanted:
        notes.append(f"No fit had {classes(wanted)} that all hold rows. This is the nearest.")
    elif n_fitted > n_groups:
        notes.append(f"Joined {n_fitted} fitted classes into {n_groups}, where they overlap.")
    if best.n_classes >= MOST_CLASSES and not wanted:
        notes.append(f"The search goes no further than {MOST_CLASSES} fitted classes.")
    if n_outliers := found.n_rows - int(found.sizes.sum()):
        notes.append(f"Set {phrases.counted(n_outliers, 'outlier')} apart: see Unusual rows.")
    probabilities = softmax([fit.score for fit in found.fits])
    if len(probabilities) > 1 and probabilities[1] > _RIVAL * probabilities[0]:
        notes.append(
            f"It is a close call: a runner-up, of {classes(int((~found.fits[1].is_tiny).sum()))} "
            f"before joining, is {phrases.percent(probabilities[1] / probabilities[0])} "
            "as probable."
        )
    n_levels = best.structure.n_levels
    discretes = by_type(range(len(n_levels)), n_levels)[1]
    if best.model == "full" and len(discretes) > 1 and n_cells(discretes, n_levels) > MOST_CELLS:
        notes.append("The categories have too many combinations to relate, so are independent.")
    return [*notes, *_treatments(found), _account(found)]


def _treatments(found: Classification) -> list[str]:
    columns: dict[str, list[str]] = {}
    for treated in found.prepared.treated:
        for treatment in treatments_of(treated, found.attributes):
            columns.setdefault(treatment, []).append(treated.column)
    parts = [f"{phrases.listed(names, 4)} {treatment}" for treatment, names in columns.items()]
    return [f"Took {'; '.join(parts)}."] if parts else []


def _account(found: Classification) -> str:
    search, n_searched = found.search, found.prepared.sample.n_rows
    sample = f" on a sample of {n_searched:,} rows" if n_searched < found.n_rows else ""
    hope = "It was still improving." if search.was_cut_short else prospects(search)
    return (
        f"The best of {len(search.tries)} tries{sample} has {model_name(found.fits[0])}. {hope}"
    ).strip()


def prospects(search: Search, seconds_per_try: float | None = None) -> str:
    if (ahead := outlook(search)) is None:
        return ""
    if math.isinf(ahead.n_tries):
        return "More tries are unlikely to beat it."
    wait = f"{phrases.multiple(max(ahead.n_tries, 10))} more tries"
    if seconds_per_try is not None:
        wait = phrases.duration(ahead.n_tries * seconds_per_try)
    odds = "over 1,000" if ahead.gain > math.log(1_000) else phrases.multiple(math.exp(ahead.gain))
    return f"Searching on for {wait} might find classes that are {odds} times as probable."
