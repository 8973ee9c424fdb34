"""The fitted model, which assigns rows to classes: those that it was fitted to, and new ones.

A *group* is a class as it is shown, which may join several fitted classes.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp, softmax

from outcrop import phrases
from outcrop.analyses.classes.attributes import Attributes, CategoricalAttribute, on_pile
from outcrop.analyses.classes.blank_rows import nearly_blank
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import MixtureFit
from outcrop.analyses.classes.fitting.mixture import Mixture, as_matrices
from outcrop.analyses.classes.fitting.tables import TableLayout
from outcrop.analyses.classes.stored_mixture import MixtureParameters
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.statistics.unmeasured import off_scale, off_scale_notice
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import natural_order

OUTLIER = "outlier"
_NEGLIGIBLE_PROBABILITY = 1e-3  # a runner-up must be more probable to count in the average


@dataclass(frozen=True, eq=False)
class Placement:
    """The groups, fitted classes and surprises of some rows."""

    labels: Integers
    """(n_rows,): the group of each row, or -1 for an outlier."""
    fitted: Integers
    """(n_rows,): the most probable fitted class within that group."""
    probabilities: Floats
    """(n_groups, n_rows). What they leave of 1 is the chance of being an outlier."""
    surprises: Floats
    """(n_rows,): how far the log likelihood is below that of the median row."""


@dataclass(frozen=True, eq=False)
class EnsembleMember:
    """One classification's part in a prediction, which is weighted by its posterior probability."""

    probability: float
    mixture: MixtureParameters
    without_outliers: MixtureParameters
    """The mixture without its classes of outliers, in which an outlier would be no surprise."""
    class_to_group: Floats
    """(n_groups + 1, n_classes): how each class spreads over the groups, and then the outliers."""

    def predict(self, cases: Cases, start: int, stop: int) -> tuple[Floats, Floats]:
        """Return some rows' responsibilities, and their log likelihoods were they no outliers."""
        responsibilities, logs = steps.responsibilities_of(cases, self.mixture.packed, start, stop)
        if self.without_outliers is not self.mixture:
            _, logs = steps.responsibilities_of(cases, self.without_outliers.packed, start, stop)
        return responsibilities, logs


@dataclass(frozen=True, eq=False)
class ClassesModel:
    """A Bayesian model average of mixtures, with the groups into which the best one is joined."""

    attributes: Attributes
    members: list[EnsembleMember]
    """The best is first."""
    group_of: Integers
    """(n_classes,): the group of each class of the best member, or -1 if it holds outliers."""
    n_rows: int
    median_surprise: float = 0
    skips_nearly_blank: bool = False
    before_step: "ClassesModel | None" = None
    """If the groups were made by hand, the model before the last merge or split."""
    regrouped: tuple[int, ...] = ()
    """The groups of that model that were merged, or the one that was split."""

    @classmethod
    def of(
        cls, fits: list[MixtureFit], group_of: Integers, sample: Cases, n_rows: int
    ) -> "ClassesModel":
        """Build the model from fits, of which the first is the best.

        A runner-up's classes are matched to the groups by the rows of `sample` that they share.
        """
        n_groups = group_of.max() + 1
        best_class_to_group = np.eye(n_groups + 1)[:, group_of]

        def responsibilities_in(fit: MixtureFit) -> Floats:
            return steps.responsibilities_of(sample, fit.mixture, 0, sample.n_rows)[0]

        in_groups = best_class_to_group @ responsibilities_in(fits[0])
        members = []
        for fit, probability in zip(fits, softmax([fit.score for fit in fits]), strict=True):
            if fit is fits[0]:
                members.append(_ensemble_member(fit, probability, best_class_to_group))
            elif probability > _NEGLIGIBLE_PROBABILITY:
                shared = sample.weighted(in_groups) @ responsibilities_in(fit).T
                shared[-1] += 1e-9  # a class that the sample lacks holds outliers
                members.append(_ensemble_member(fit, probability, shared / shared.sum(axis=0)))
        model = cls(sample.attributes, members, group_of, n_rows)
        median_surprise = float(np.median(model.place(sample, Progress()).surprises))
        return replace(model, median_surprise=median_surprise)

    @property
    def n_groups(self) -> int:
        return int(self.group_of.max()) + 1

    @property
    def fitted_names(self) -> list[str]:
        """Each fitted class's name: `2` if alone in its group, else `2a`, `2b`... by weight."""
        names = [OUTLIER] * len(self.group_of)
        heaviest_first = np.argsort(-self.members[0].mixture.log_weights)
        for group in range(self.n_groups):
            classes = heaviest_first[self.group_of[heaviest_first] == group]
            for place, c in enumerate(classes):
                letter = chr(ord("a") + place % 26) * (place // 26 + 1)
                names[c] = f"{group + 1}{letter if len(classes) > 1 else ''}"
        return names

    def apply(self, table: Table) -> Table:
        """Return the class, surprise and probabilities of each row of a table."""
        cases = Cases.of(self.attributes, table)
        is_blank = np.ones(table.n_rows, dtype=bool)
        for values in cases.reals:
            is_blank &= ~np.isfinite(values)
        for attribute in self.attributes.discretes:
            is_blank &= attribute.is_uninformative(table[attribute.column])
        if self.skips_nearly_blank:
            is_blank |= nearly_blank(self.attributes, table)
        rows = np.flatnonzero(~is_blank)
        placement = self.place(cases.take(rows) if is_blank.any() else cases, Progress())
        columns = self.columns_for(placement, rows, table.n_rows)
        notices = _notices_of_unusable_values(table, cases, n_blank=int(is_blank.sum()))
        return Table(columns, notices=notices)

    def place(self, cases: Cases, progress: Progress) -> Placement:
        """Assign each case to its most probable group, averaging over the members."""
        n_rows = cases.n_rows
        labels, fitted = np.empty((2, n_rows), dtype=np.int64)
        probabilities = np.empty((self.n_groups, n_rows))
        surprises = np.empty(n_rows)
        weights = np.array([member.probability for member in self.members])
        weights /= weights.sum()
        before = self.before_step.place(cases, progress).labels if self.before_step else None

        def place_rows(start: int, stop: int) -> None:
            in_groups = np.zeros((self.n_groups + 1, stop - start))
            predictions = [member.predict(cases, start, stop) for member in self.members]
            log_likelihoods = []
            for member, weight, (responsibilities, logs) in zip(
                self.members, weights, predictions, strict=True
            ):
                weighted = weight * member.class_to_group
                in_groups += np.einsum("gc,ci->gi", weighted, responsibilities)
                log_likelihoods.append(logs + math.log(weight))
            best = in_groups.argmax(axis=0)
            best[best == self.n_groups] = -1
            if before is not None:
                best = self._after_step(before[start:stop], in_groups)
            is_inside = self.group_of[:, None] == best
            labels[start:stop] = best
            best_responsibilities, _ = predictions[0]
            fitted[start:stop] = (best_responsibilities + is_inside).argmax(axis=0)
            probabilities[:, start:stop] = np.minimum(in_groups[:-1], 1)
            over_median = np.logaddexp.reduce(log_likelihoods) + self.median_surprise
            unmodelled = self._unmodelled_surprise(cases, slice(start, stop))
            surprises[start:stop] = unmodelled - over_median

        over_rows(place_rows, n_rows, progress)
        return Placement(labels, fitted, probabilities, surprises)

    def columns_for(self, placement: Placement, rows: Integers, n_rows: int) -> list[Column]:
        """Return the new columns for a table of `n_rows`, of which `rows` were placed."""

        def spread(values: NDArray[Any], blank: float = np.nan) -> NDArray[Any]:
            if len(rows) == n_rows:
                return values
            full = np.full(n_rows, blank, dtype=values.dtype)
            full[rows] = values
            return full

        def categories(name: str, codes: Integers, names: list[str]) -> Column:
            levels = sorted(set(names), key=natural_order)
            recoded = np.array([levels.index(level) for level in names], dtype=np.int32)[codes]
            return CategoryColumn(name, spread(recoded, -1), tuple(levels))

        numbers = [str(group + 1) for group in range(self.n_groups)]
        has_outliers = (self.group_of < 0).any() or (placement.labels < 0).any()
        names = [*numbers, OUTLIER] if has_outliers else numbers
        return [
            categories("Class", placement.labels, names),
            categories("Fitted class", placement.fitted, self.fitted_names),
            NumberColumn("Surprise", spread(placement.surprises), digits=3),
            *(
                NumberColumn(f"Probability of class {number}", spread(values), digits=3)
                for number, values in zip(numbers, placement.probabilities, strict=True)
            ),
        ]

    def _after_step(self, labels: Integers, in_groups: Floats) -> Integers:
        """Do the merge or the split to the rows' groups before it, so that no other row moves."""
        first, *others = self.regrouped
        if not others:
            last = self.n_groups - 1
            return np.where((labels == first) & (in_groups[last] > in_groups[first]), last, labels)
        merged = np.where(np.isin(labels, others), first, labels)
        return merged - np.searchsorted(others, merged)

    def _unmodelled_surprise(self, cases: Cases, rows: slice) -> Floats:
        """Return the surprise that the likelihood leaves out.

        A missing number counts as its mean entropy, and an unseen level as one row in `n_rows`.
        """
        mixture = self.members[0].without_outliers.packed
        extra = np.zeros(rows.stop - rows.start)
        if cases.n_missing_reals:
            factors = as_matrices(mixture.precision_cholesky)
            log_deviations = -np.log(factors.diagonal(axis1=1, axis2=2))
            entropies = (
                softmax(mixture.log_weights) @ log_deviations + math.log(2 * math.pi * math.e) / 2
            )
            for values, entropy in zip(cases.reals, entropies, strict=True):
                extra += entropy * ~np.isfinite(values[rows])
        for codes, attribute in zip(cases.codes, self.attributes.discretes, strict=True):
            extra += math.log(self.n_rows) * (codes[rows] == len(attribute.levels))
        return extra


def _ensemble_member(fit: MixtureFit, probability: float, class_to_group: Floats) -> EnsembleMember:
    mixture = _allowing_unseen(fit.mixture)
    parameters = without_outliers = MixtureParameters.of(mixture)
    usual_classes = np.flatnonzero(class_to_group[-1] < 0.5).tolist()
    if 0 < len(usual_classes) < fit.n_classes:
        without_outliers = MixtureParameters.of(mixture.take(usual_classes))
    return EnsembleMember(probability, parameters, without_outliers, class_to_group)


def off_scale_notices(attributes: Attributes, table: Table) -> list[str]:
    """Count the cells of each real that its log scale cannot take, apart from any pile."""
    notices = []
    for real in attributes.reals:
        column = table[real.column]
        has_no_log = off_scale(column, real.measurement) & ~on_pile(column, real.kind, real.pile)
        if count := int(np.count_nonzero(has_no_log)):
            notice = off_scale_notice(real.measurement, count)
            notices.append(f"{notice} The other columns decide there.")
    return notices


def _unseen_notice(column: Column, rows: Integers) -> str:
    return (
        f"{phrases.quoted(column.title)} has a value that was not seen before in "
        f"{phrases.counted(len(rows), 'row')}, such as "
        f"{phrases.quoted(column.format_cell(int(rows[0])))}. The other columns decide there."
    )


def _notices_of_unusable_values(table: Table, cases: Cases, n_blank: int) -> list[str]:
    notices = []
    for attribute, codes in zip(cases.attributes.discretes, cases.codes, strict=True):
        column = table[attribute.column]
        unseen = np.flatnonzero((codes == len(attribute.levels)) & ~column.missing())
        if isinstance(attribute, CategoricalAttribute) and len(unseen):
            notices.append(_unseen_notice(column, unseen))
    for real, values in zip(cases.attributes.reals, cases.reals, strict=True):
        column = table[real.column]
        if real.is_ranked and len(unseen := np.flatnonzero(np.isnan(values) & ~column.missing())):
            notices.append(_unseen_notice(column, unseen))
    notices += off_scale_notices(cases.attributes, table)
    if n_blank:
        notices.append(
            f"No class for {phrases.counted(n_blank, 'row')} with too few usable values."
        )
    return notices


def _allowing_unseen(mixture: Mixture) -> Mixture:
    """Return the mixture with an extra level of each discrete, which marginalises over it."""
    old = mixture.tables
    new = TableLayout(old.blocks, tuple(n + 1 if n else 0 for n in old.n_levels))
    log_probabilities = new.zeros(mixture.n_classes)
    for block in old.blocks:
        logs = mixture.log_probabilities[old.cells[block]]
        is_used = logs.any(axis=0)
        logs = logs.reshape(*(old.n_levels[attribute] for attribute in block), -1)
        for side in range(len(block)):
            logs = np.concatenate([logs, logsumexp(logs, axis=side, keepdims=True)], axis=side)
        log_probabilities[new.cells[block]] = logs.reshape(-1, log_probabilities.shape[1]) * is_used
    return replace(mixture, tables=new, log_probabilities=log_probabilities)
