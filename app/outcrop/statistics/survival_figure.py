"""Kaplan-Meier curves as the description of a figure."""

from collections.abc import Sequence

from outcrop.declaration.outcomes import Outcome
from outcrop.figures.comparisons import GroupKey, SurvivalCurve, SurvivalCurves
from outcrop.statistics.survival import KaplanMeier


def survival_figure(
    title: str,
    outcome: Outcome,
    curves: Sequence[tuple[GroupKey, KaplanMeier]],
    marked_time: float | None = None,
    caption: str = "",
) -> SurvivalCurves:
    """Describe some groups' curves. A follow-up of several years is drawn in years."""
    step, across = outcome.time_axis
    drawn = []
    for group, curve in curves:
        low, high = curve.band()
        drawn.append(
            SurvivalCurve(
                group=group,
                times=curve.times / step,
                survival=curve.survival,
                low=low,
                high=high,
                n_at_risk=curve.n_at_risk(curve.times),
                is_censored=curve.is_censored,
            )
        )
    return SurvivalCurves(
        "survival",
        title,
        drawn,
        across=across,
        up="Survival, %" if outcome.title == "death" else f"Without {outcome.title}, %",
        caption=caption,
        marked_time=None if marked_time is None else marked_time / step,
    )
