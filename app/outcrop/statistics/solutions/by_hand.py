"""What a result says about the groups that were merged or split by hand."""

from collections.abc import Sequence
from dataclasses import replace

from outcrop.declaration.regrouping import RegroupingStep
from outcrop.results.finding import Finding

_CAUTION = "This group was made by hand."
_CAUTION_IF_CONFIRMED = (
    "This group was made by hand and then tested afresh. The test does not allow for other merges "
    "and splits that were tried."
)


def with_cautions(findings: Sequence[Finding], steps: Sequence[RegroupingStep]) -> list[Finding]:
    """Add a caution to each finding that the steps made."""
    is_hand_made = [False] * (len(findings) - _gain_in_groups(steps))
    for step in steps:
        first, *others = step.groups
        is_hand_made[first] = True
        is_hand_made = [own for group, own in enumerate(is_hand_made) if group not in others]
        is_hand_made += [True] if step.is_split else []
    return [
        replace(own, cautions=(*own.cautions, _CAUTION_IF_CONFIRMED if own.confirmed else _CAUTION))
        if is_made
        else own
        for own, is_made in zip(findings, is_hand_made, strict=True)
    ]


def notices_of_steps(steps: Sequence[RegroupingStep], n_groups: int, plural: str) -> list[str]:
    """State the steps that led to so many groups, if there were any."""
    if not steps:
        return []
    done = ", then ".join(step.in_words for step in steps)
    start = n_groups - _gain_in_groups(steps)
    return [f"These {plural} were changed by hand, from a solution with {start}: {done}."]


def _gain_in_groups(steps: Sequence[RegroupingStep]) -> int:
    return sum(1 if step.is_split else 1 - len(step.groups) for step in steps)
