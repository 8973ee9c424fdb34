"""The figures of a classification, and of a search under way."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.classes.attributes import RealAttribute
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.fitting.mixture import SufficientStatistics
from outcrop.analyses.classes.fitting.structure import ClassNode
from outcrop.analyses.classes.parameters import MODELS
from outcrop.analyses.classes.presenting import sentences
from outcrop.analyses.classes.presenting.classification import Classification
from outcrop.analyses.classes.presenting.profiles import DiscreteProfile, RealProfile
from outcrop.analyses.classes.searching.search import SearchState
from outcrop.figures.layered import scatter_or_histogram
from outcrop.results.trait_writer import for_a_cell, note_on_averages
from outcrop.statistics.group_scatter import axis_of_measures, correlations_of, order_by_separation
from outcrop.table.arrays import Floats, Integers
from outcrop.table.scales import LogScale

_MOST_PROFILE_ROWS = 60
_MOST_NAMED_IN_A_TREE = 24
_FULL_SHADE = 2  # deviations from the overall mean
_FULL_SHADE_SHARE = 0.6
_LEVELS_SHOWN = 2
_MOST_CENSORED_ON_AN_AXIS = 0.25


def figures_of(
    found: Classification, rows: list[Integers], table_rows: Integers, n_rows: int
) -> list[kinds.Figure]:
    """Return all the figures of a classification.

    `rows` are those of each group, and `table_rows` all that were used, as positions in the table.
    """
    cases = found.prepared.cases
    best = found.solution.fit
    n_groups = found.grouping.n_groups
    drawn = []
    if cases.n_reals:
        members = [found.grouping.members(group) for group in range(n_groups)]
        outliers = table_rows[found.placement.labels < 0]
        values = [_in_table_rows(column, table_rows, n_rows) for column in cases.reals]
        drawn.append(
            rows_figure(
                cases,
                best,
                members,
                rows,
                outliers,
                values,
                nouns=found.nouns,
                bent=found.bent,
                censored=_mostly_censored(found),
            )
        )
    if n_groups > 1:
        # Two questions of many, with a few answers each, say little about the groups.
        are_ratings = all(
            own.measurement.ordered_levels or own.measurement.rises_towards
            for own in found.attributes.reals
        )
        drawn.insert(0 if are_ratings else len(drawn), _profiles(found))
        drawn.append(_influence(found))
    n_searched = found.prepared.sample.n_rows
    n_fitted = found.prepared.goal.count(found.fits[0])
    ending = f" On all the rows, the best has {n_fitted}." if n_searched < found.n_rows else ""
    return [*drawn, _tree(found), search_figure(found.search, n_searched, ending)]


def rows_figure(
    cases: Cases,
    fit: MixtureFit,
    members: list[list[int]],
    rows: list[Integers],
    outliers: Integers,
    values: list[Floats],
    *,
    nouns: tuple[str, str] = ("class", "classes"),
    bent: Sequence[int] = (),
    censored: Sequence[int] = (),
) -> kinds.Figure:
    """Return a scatter plot of the groups with their Gaussians, or a histogram for one real.

    `members` has the fitted classes of each group, `rows` its rows, and `values` each real's
    column. `nouns` are the words for one group and many. No ellipse suits those in `bent`.
    The reals in `censored` come last among the axes.
    """
    weights = fit.statistics.weights
    mixture = fit.mixture
    known = np.outer(weights, np.ones(cases.n_reals))
    modelled = SufficientStatistics(
        weights=weights,
        known=known,
        means=mixture.means,
        covariances=mixture.covariances(),
        tables=fit.statistics.tables,
        counts=fit.statistics.counts,
    )
    # Two columns are shown as the table has them, since they may well be x and y.
    order = [0, 1] if cases.n_reals == 2 else order_by_separation(*_moments(modelled, members))
    order = sorted(order, key=lambda real: real in censored and cases.n_reals > 2)
    outlined = [
        [own[weights[own].argmax()]] if group in bent else own for group, own in enumerate(members)
    ]
    _, means, covariances = _moments(modelled, outlined)
    covariances = covariances[:, order][:, :, order]
    ellipses = kinds.Ellipses(
        means=(cases.centres + cases.scales * means)[:, order],
        deviations=cases.scales[order] * np.sqrt(covariances.diagonal(axis1=1, axis2=2)),
        correlations=correlations_of(covariances),
        noun=nouns[0],
        bent=tuple(bent),
    )
    axes = tuple(_axis(cases.attributes.reals[k], values[k]) for k in order)
    title = f"{phrases.counted(len(members), *nouns)} in {phrases.counted(cases.n_rows, 'row')}"
    return scatter_or_histogram(title, axes, (kinds.GroupedRows(rows, outliers), ellipses))


def _mostly_censored(found: Classification) -> list[int]:
    """List the reals whose rows would mostly lie along one line, at a detection limit."""
    columns = (found.prepared.table[real.column] for real in found.attributes.reals)
    return [
        place
        for place, own in enumerate(columns)
        if own.meta.limits is not None
        and np.mean(own.meta.limits.sides != 0) > _MOST_CENSORED_ON_AN_AXIS
    ]


def _moments(
    classes: SufficientStatistics, groups: list[list[int]]
) -> tuple[Floats, Floats, Floats]:
    """Return the weights, means and covariances of groups of classes."""
    pooled = reduce(SufficientStatistics.concatenated, (classes.take(g).pooled() for g in groups))
    return pooled.weights, pooled.means, pooled.covariances


def search_figure(search: SearchState, n_searched: int, ending: str = "") -> kinds.Figure:
    """Return the best score for each model and number of classes. `ending` joins the caption."""
    shortlist = search.shortlist
    top = shortlist.fits[0].score
    best: dict[str, dict[int, float]] = {model: {} for model in MODELS}
    for fit in shortlist.fits:
        by_count = best[fit.model]
        count = shortlist.goal.count(fit)
        by_count[count] = max(by_count.get(count, -np.inf), fit.score - top)
    series = [
        kinds.Series(MODELS[model], *np.array(sorted(scores.items()), dtype=float).T)
        for model, scores in best.items()
        if scores
    ]
    scores = np.concatenate([one.y for one in series])
    lowest = min(np.quantile(scores, 0.2), *(one.y.max() for one in series)) * 1.15 - 5
    return kinds.Lines(
        "search",
        "Score against the number of fitted classes",
        series,
        across="Fitted classes",
        up="Score, relative to the best",
        span_up=(lowest, scores.max() - 0.06 * lowest),
        caption=f"The best fit found for each model and count, on {n_searched:,} rows.{ending} "
        "A score lower by 3 is a twentieth as probable.",
    )


def _in_table_rows(values: Floats, table_rows: Integers, n_rows: int) -> Floats:
    if len(table_rows) == n_rows and not np.isinf(values).any():
        return values
    spread = np.full(n_rows, np.nan)
    spread[table_rows] = np.where(np.isfinite(values), values, np.nan)
    return spread


def _axis(real: RealAttribute, values: Floats) -> kinds.Axis:
    measurement = real.measurement
    label = real.column
    if isinstance(measurement.scale, LogScale) and measurement.scale.origin:
        label = f"{measurement.title} − {measurement.scale.origin:g}".replace("− -", "+ ")
    extent = (
        float(np.fmin.reduce(values, initial=real.bulk[0])),
        float(np.fmax.reduce(values, initial=real.bulk[1])),
    )
    axis = kinds.Axis(label, values, extent, real.bulk, real.step, is_date=real.kind == "date")
    return axis_of_measures(axis, measurement)


def _profiles(found: Classification) -> kinds.Figure:
    names = []
    values = []
    texts = []
    for index in np.argsort(-found.histogram_influences @ found.weights)[:_MOST_PROFILE_ROWS]:
        profile = found.profiles[index]
        if isinstance(profile, RealProfile):
            mean, variance = profile.pooled()
            real = profile.attribute
            name = real.column
            if real.pile is not None:
                name = f"{real.measurement.title}, if not {sentences.pile_in_words(real)}"
            names.append(name)
            values.append((profile.means - mean) / np.sqrt(variance or 1) / _FULL_SHADE)
            unit = real.measurement.unit if name == real.column else ""
            texts.append([for_a_cell(profile.format_value(own), unit) for own in profile.means])
        else:
            title = found.prepared.table[profile.attribute.column].title
            for level in _telling_levels(found, profile):
                shares = profile.shares[:, level]
                names.append(f"{title}: {profile.attribute.levels[level]}")
                values.append((shares - profile.pooled()[level]) / _FULL_SHADE_SHARE)
                texts.append([f"{share:.0%}" for share in shares])
    measurements = [real.measurement for real in found.attributes.reals]
    has_logs = any(isinstance(own.scale, LogScale) for own in measurements)
    means = "Means (geometric, on a log scale)" if has_logs else "Means"
    noun = found.nouns[0]
    chosen = ""
    if len(found.profiles) > _MOST_PROFILE_ROWS:
        chosen = (
            f" Of {len(found.profiles):,} columns, the {_MOST_PROFILE_ROWS} most telling are here."
        )
    return kinds.HeatMap(
        "profiles",
        f"What each {noun} is like",
        names,
        [phrases.percent(share).replace("under ", "<") for share in found.weights / found.n_rows],
        np.clip(values, -1, 1),
        texts,
        f"{means} and shares of each {noun}. Red is above the figure for all rows, and blue below."
        f"{note_on_averages(measurements)}{chosen}",
    )


def _telling_levels(found: Classification, profile: DiscreteProfile) -> Integers:
    """Return the levels that differ most between groups: fewer if there are many attributes."""
    spread = found.weights @ (profile.shares - profile.pooled()) ** 2
    n_informative = 1 if len(spread) == 2 else len(spread)  # one of two levels implies the other
    most = min(n_informative, max(_LEVELS_SHOWN, 16 // len(found.profiles)))
    chosen = np.argsort(-spread.round(9) - 1e-10 * np.arange(len(spread)))[:most]
    return np.sort(chosen[spread[chosen] >= 0.1 * spread.max()])


def _influence(found: Classification) -> kinds.Figure:
    influences = found.column_influences
    return kinds.Bars(
        "influence",
        f"How much each column tells the {found.nouns[1]} apart",
        list(influences),
        np.array(list(influences.values())),
        "Influence, relative to the greatest",
    )


def _tree(found: Classification) -> kinds.Figure:
    best = found.solution.fit
    names = found.model.fitted_names
    group_of = found.grouping.group_of
    sizes = np.bincount(found.placement.fitted, minlength=best.n_classes)

    def branch(node: ClassNode) -> kinds.Branch:
        groups = set(group_of[list(node.classes)].tolist())
        classes = list(node.classes)
        rows = phrases.counted(int(sizes[classes].sum()), "row")
        blocks = sentences.blocks_in_words(node.blocks, found, _MOST_NAMED_IN_A_TREE)
        children = sorted(node.children, key=lambda child: -sizes[list(child.classes)].sum())
        text = rows
        if blocks:
            text += f" are alike in: {blocks}" if children else f" with their own {blocks}"
        return kinds.Branch(
            name="" if children else names[classes[0]],
            text=text,
            finding=min(groups) if len(groups) == 1 and min(groups) >= 0 else None,
            children=tuple(map(branch, children)),
        )

    return kinds.Tree(
        "tree",
        f"The fitted model: {sentences.model_name(best)}",
        branch(best.structure.root),
        "Columns in brackets are related. Shared columns are alike in all the classes below.",
    )
