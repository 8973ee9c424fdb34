"""What a search looks for, and how it ranks the fits that it finds."""

from dataclasses import dataclass, replace

from outcrop.analyses.classes.fitting.fitter import MixtureFit, score_to_beat
from outcrop.analyses.classes.fitting.structure import ModelType

_LEAST_GAIN = 0.05
_ROWS_TO_A_CLASS = 10  # with fewer, a class of one or two is no outlier


@dataclass(frozen=True)
class SearchGoal:
    """What a search looks for: the types of model, and perhaps a number of classes."""

    models: tuple[ModelType, ...]
    n_classes: int | None
    counts_tiny: bool
    """Whether a class of an outlier or two counts towards `n_classes`."""

    def for_count(self, n_classes: int | None, n_rows: int) -> "SearchGoal":
        """Return the goal of finding this many classes, or any number, in a table of `n_rows`."""
        are_all_small = n_rows < _ROWS_TO_A_CLASS * (n_classes or 2)
        return replace(self, n_classes=n_classes, counts_tiny=self.counts_tiny or are_all_small)

    def count(self, fit: MixtureFit) -> int:
        """Return the number of a fit's classes that count towards `n_classes`."""
        is_passed_over = fit.is_tiny & (not self.counts_tiny)
        if self.n_classes:
            is_passed_over |= fit.is_unassigned
        return fit.n_classes - int(is_passed_over.sum())

    def rank_key(self, fit: MixtureFit) -> tuple[int, float]:
        """Return a key that is greater for a better fit.

        Nearness to the number of classes asked for comes before the score.
        """
        if not self.n_classes:
            return 0, fit.score
        n_unassigned = int((fit.is_unassigned & ~fit.is_tiny).sum())
        return -abs(self.count(fit) - self.n_classes) - n_unassigned, fit.score

    def improves(self, fit: MixtureFit, before: MixtureFit) -> bool:
        """Return whether a fit beats an earlier one by enough to be worth the move."""
        nearness, score = self.rank_key(before)
        return self.rank_key(fit) > (nearness, score_to_beat(score, _LEAST_GAIN))
