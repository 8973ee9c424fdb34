"""What a result says about the groups that were merged or split by hand."""

from collections.abc import Sequence
from dataclasses import replace

from outcrop.declaration.regrouping import RegroupingStep, steps_in_words
from outcrop.results.finding import Finding
from outcrop.statistics.gaps import Gap

_CAUTION = "This group was made by hand."
_CAUTION_IF_CONFIRMED = (
    "This group was made by hand and then tested afresh. The test does not allow for other merges "
    "and splits that were tried."
)


def with_cautions(findings: Sequence[Finding], steps: Sequence[RegroupingStep]) -> list[Finding]:
    """Add a caution to each finding that the steps made."""
    return [
        replace(own, cautions=(*own.cautions, _CAUTION_IF_CONFIRMED if own.confirmed else _CAUTION))
        if is_made
        else own
        for own, is_made in zip(findings, _are_hand_made(steps, len(findings)), strict=True)
    ]


def with_borders_required(
    gaps: Sequence[Gap], steps: Sequence[RegroupingStep], n_groups: int
) -> tuple[Gap, ...]:
    """Make each gap between two hand-made groups count, even if one of them is faint.

    Otherwise the denser part of any split would be confirmed by the gaps around the whole.
    """
    made = {group for group, is_made in enumerate(_are_hand_made(steps, n_groups)) if is_made}
    return tuple(
        replace(gap, is_towards_faint=(False, False)) if made.issuperset(gap.groups) else gap
        for gap in gaps
    )


def notices_of_steps(steps: Sequence[RegroupingStep], n_groups: int, plural: str) -> list[str]:
    """State the steps that led to so many groups, if there were any."""
    if not steps:
        return []
    done = steps_in_words(steps)
    start = n_groups - _gain_in_groups(steps)
    return [f"These {plural} were changed by hand, from a solution with {start}: {done}."]


def _are_hand_made(steps: Sequence[RegroupingStep], n_groups: int) -> list[bool]:
    are_made = [False] * (n_groups - _gain_in_groups(steps))
    for step in steps:
        first, *others = step.groups
        are_made[first] = True
        are_made = [own for group, own in enumerate(are_made) if group not in others]
        are_made += [True] if step.is_split else []
    return are_made


def _gain_in_groups(steps: Sequence[RegroupingStep]) -> int:
    return sum(1 if step.is_split else 1 - len(step.groups) for step in steps)
