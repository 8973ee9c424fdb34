"""The fitted classification, which places rows: those that it was found in, and new ones."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp, softmax

from outcrop import phrases
from outcrop.analyses.classes.attributes import Attributes, Levels
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fit
from outcrop.analyses.classes.fitting.mixture import Mixture, whole
from outcrop.analyses.classes.fitting.tables import Tables
from outcrop.analyses.classes.stored_mixture import MixtureParameters
from outcrop.declaration.inputs import numbers_of
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import natural_order

OUTLIER = "outlier"
_NEGLIGIBLE = 1e-3


@dataclass(frozen=True, eq=False)
class Placement:
    labels: Integers
    """The group of each row, or -1 for an outlier."""
    fitted: Integers
    probabilities: Floats
    """(n_groups, n_rows). What they leave of 1 is the chance of being an outlier."""
    surprises: Floats


@dataclass(frozen=True, eq=False)
class Voice:
    """A classification's say in a prediction."""

    probability: float
    mixture: MixtureParameters
    usual: MixtureParameters
    """Without the classes of outliers, in which an outlier would be no surprise."""
    translation: Floats
    """(n_groups + 1, n_classes): how each class spreads over the groups, and then the outliers."""


@dataclass(frozen=True, eq=False)
class ClassesModel:
    attributes: Attributes
    voices: list[Voice]
    """The best is first."""
    group_of: Integers
    n_rows: int
    usual_surprise: float = 0

    @classmethod
    def of(cls, fits: list[Fit], group_of: Integers, sample: Cases, n_rows: int) -> "ClassesModel":
        """A runner-up's classes are matched to the groups by the rows that they share."""
        n_groups = group_of.max() + 1
        own = np.eye(n_groups + 1)[:, group_of]
        in_groups = own @ steps.memberships(sample, fits[0].mixture, 0, sample.n_rows)[0]
        voices = []
        for fit, probability in zip(fits, softmax([fit.score for fit in fits]), strict=True):
            if fit is fits[0] or probability > _NEGLIGIBLE:
                shared = in_groups @ steps.memberships(sample, fit.mixture, 0, sample.n_rows)[0].T
                shared[-1] += 1e-9  # a class that the sample lacks holds outliers
                translation = own if fit is fits[0] else shared / shared.sum(axis=0)
                mixture = _allowing_unseen(fit.mixture)
                usual = np.flatnonzero(translation[-1] < 0.5).tolist()
                is_all = len(usual) in (0, fit.n_classes)
                parameters = MixtureParameters.of(mixture)
                of_usual = parameters if is_all else MixtureParameters.of(mixture.take(usual))
                voices.append(Voice(probability, parameters, of_usual, translation))
        model = cls(sample.attributes, voices, group_of, n_rows)
        usual_surprise = float(np.median(model.place(sample, Progress()).surprises))
        return replace(model, usual_surprise=usual_surprise)

    @property
    def n_groups(self) -> int:
        return int(self.group_of.max()) + 1

    @property
    def fitted_names(self) -> list[str]:
        """`2` for a group of one class; `2a`, `2b` and so on, by weight, if they are joined."""
        names = [OUTLIER] * len(self.group_of)
        heaviest_first = np.argsort(-self.voices[0].mixture.log_weights)
        for group in range(self.n_groups):
            members = heaviest_first[self.group_of[heaviest_first] == group]
            for place, c in enumerate(members):
                letter = chr(ord("a") + place % 26) * (place // 26 + 1)
                names[c] = f"{group + 1}{letter if len(members) > 1 else ''}"
        return names

    def apply(self, table: Table) -> Table:
        cases = Cases.of(self.attributes, table)
        is_blank = np.ones(table.n_rows, dtype=bool)
        for values in cases.reals:
            is_blank &= ~np.isfinite(values)
        for attribute in self.attributes.discretes:
            is_blank &= attribute.says_nothing(table[attribute.column])
        rows = np.flatnonzero(~is_blank)
        placement = self.place(cases.take(rows) if is_blank.any() else cases, Progress())
        columns = self.columns_for(placement, rows, table.n_rows)
        return Table(columns, notices=_passed_over(table, cases, int(is_blank.sum())))

    def place(self, cases: Cases, progress: Progress) -> Placement:
        n_rows = cases.n_rows
        labels, fitted = np.empty((2, n_rows), dtype=np.int64)
        probabilities, surprises = np.empty((self.n_groups, n_rows)), np.empty(n_rows)
        weights = np.array([voice.probability for voice in self.voices])
        weights /= weights.sum()

        def work(start: int, stop: int) -> None:
            heard = [
                steps.memberships(cases, voice.mixture.packed, start, stop) for voice in self.voices
            ]
            in_groups, likelihoods = np.zeros((self.n_groups + 1, stop - start)), []
            for voice, weight, (shares, logs) in zip(self.voices, weights, heard, strict=True):
                in_groups += np.einsum("gc,ci->gi", weight * voice.translation, shares)
                if voice.usual is not voice.mixture:
                    _, logs = steps.memberships(cases, voice.usual.packed, start, stop)
                likelihoods.append(logs + math.log(weight))
            best = in_groups.argmax(axis=0)
            best[best == self.n_groups] = -1
            is_inside = self.group_of[:, None] == best
            labels[start:stop], fitted[start:stop] = best, (heard[0][0] + is_inside).argmax(axis=0)
            probabilities[:, start:stop] = np.minimum(in_groups[:-1], 1)
            surprises[start:stop] = self._unmeasured(cases, slice(start, stop)) - (
                np.logaddexp.reduce(likelihoods) + self.usual_surprise
            )

        over_rows(work, n_rows, progress)
        return Placement(labels, fitted, probabilities, surprises)

    def columns_for(self, placement: Placement, rows: Integers, n_rows: int) -> list[Column]:
        """For a table of which `rows` were placed."""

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
        has_outliers = bool((self.group_of < 0).any() or (placement.labels < 0).any())
        return [
            categories("Class", placement.labels, numbers + [OUTLIER] * has_outliers),
            categories("Fitted class", placement.fitted, self.fitted_names),
            NumberColumn("Surprise", spread(placement.surprises), digits=3),
            *(
                NumberColumn(f"Probability of class {number}", spread(values), digits=3)
                for number, values in zip(numbers, placement.probabilities, strict=True)
            ),
        ]

    def _unmeasured(self, cases: Cases, rows: slice) -> Floats:
        """The surprise that the likelihood leaves out: a usual amount for a missing number, and
        that of a first sighting for a new level."""
        mixture = self.voices[0].usual.packed
        extra = np.zeros(rows.stop - rows.start)
        if cases.n_missing_reals:
            log_deviations = -np.log(whole(mixture.whiteners).diagonal(axis1=1, axis2=2))
            usual = (
                softmax(mixture.log_weights) @ log_deviations + math.log(2 * math.pi * math.e) / 2
            )
            for values, amount in zip(cases.reals, usual, strict=True):
                extra += amount * ~np.isfinite(values[rows])
        for codes, attribute in zip(cases.codes, self.attributes.discretes, strict=True):
            extra += math.log(self.n_rows) * (codes[rows] == len(attribute.levels))
        return extra


def _passed_over(table: Table, cases: Cases, n_blank: int) -> list[str]:
    notices = []
    for attribute, codes in zip(cases.attributes.discretes, cases.codes, strict=True):
        column = table[attribute.column]
        unseen = np.flatnonzero((codes == len(attribute.levels)) & ~column.missing())
        if isinstance(attribute, Levels) and len(unseen):
            notices.append(
                f"{phrases.quoted(column.name)} has a value that was not seen before in "
                f"{phrases.counted(len(unseen), 'row')}, such as "
                f"{phrases.quoted(column.spell(int(unseen[0])))}. The other columns decide there."
            )
    for real in cases.attributes.reals:
        numbers = numbers_of(table[real.column], real.kind)
        origin = -np.inf if real.origin is None else real.origin
        if count := int(
            np.sum(np.isfinite(numbers) & (numbers <= origin) & (numbers != real.pile))
        ):
            notices.append(
                f"{phrases.quoted(real.column)} is on a log scale, but is {origin:g} or less in "
                f"{phrases.counted(count, 'row')}. The other columns decide there."
            )
    if n_blank:
        notices.append(f"No class for {phrases.counted(n_blank, 'row')} with no usable value.")
    return notices


def _allowing_unseen(mixture: Mixture) -> Mixture:
    """Every table gets one more level on each side, which holds the sum over that side."""
    old = mixture.tables
    new = Tables(old.blocks, tuple(n and n + 1 for n in old.n_levels))
    log_chances = new.zeros(mixture.n_classes)
    for block in old.blocks:
        logs = mixture.log_chances[old.cells[block]]
        is_used = logs.any(axis=0)
        logs = logs.reshape(*(old.n_levels[attribute] for attribute in block), -1)
        for side in range(len(block)):
            logs = np.concatenate([logs, logsumexp(logs, axis=side, keepdims=True)], axis=side)
        log_chances[new.cells[block]] = logs.reshape(-1, log_chances.shape[1]) * is_used
    return replace(mixture, tables=new, log_chances=log_chances)
