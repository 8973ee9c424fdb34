"""The settings that analyses of groups share: merges and splits by hand, and stability."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from outcrop import phrases
from outcrop.declaration.parameters import Parameter, Switch, items_of
from outcrop.errors import OutcropError

REGROUPED_BY_NUMBER = (
    "Groups were merged or split by their numbers, as before. Check that those are still the "
    "groups that you meant."
)
"""The caution after the steps have been repeated on other data."""
_STEP = re.compile(r"merge( [1-9]\d{0,5}){2,}|split [1-9]\d{0,5}")


@dataclass(frozen=True)
class RegroupingStep:
    """The split of one group, or the merge of several. The text is `split 1` or `merge 2 3`."""

    groups: tuple[int, ...]
    """Indices from 0, ascending, as the groups are numbered just before this step."""

    @classmethod
    def parse(cls, text: object) -> "RegroupingStep":
        """Read a step from its text, in which groups count from 1."""
        words = text.lower().split() if isinstance(text, str) else []
        if not _STEP.fullmatch(" ".join(words)) or len({*words}) < len(words):
            raise OutcropError(
                f'Each step of regroup must be like "merge 2 3" or "split 1", not {text!r}.'
            )
        return cls(tuple(sorted(int(number) - 1 for number in words[1:])))

    @property
    def is_split(self) -> bool:
        return len(self.groups) == 1

    @property
    def numbers(self) -> list[str]:
        """The numbers by which the analyst knows its groups."""
        return [str(group + 1) for group in self.groups]

    @property
    def in_words(self) -> str:
        """What was done, such as `merged 2 and 3`."""
        return f"{'split' if self.is_split else 'merged'} {phrases.listed(self.numbers, 20)}"

    def __str__(self) -> str:
        return " ".join(["split" if self.is_split else "merge", *self.numbers])


@dataclass(frozen=True, kw_only=True)
class Regrouping(Parameter):
    """Merges and splits of groups, in order, stored as the texts of `RegroupingStep`s."""

    def checked(self, name: str, value: object) -> tuple[str, ...]:
        return tuple(str(RegroupingStep.parse(item)) for item in items_of(value))

    def format_value(self, value: Any) -> str:
        return steps_in_words(steps_in(value))


def steps_in(regroup: Sequence[str]) -> tuple[RegroupingStep, ...]:
    """Read the value of the setting `regroup`."""
    return tuple(map(RegroupingStep.parse, regroup))


def steps_in_words(steps: Sequence[RegroupingStep]) -> str:
    """Say what was done, such as `merged 2 and 3, then split 1`."""
    return ", then ".join(step.in_words for step in steps)


def regroup_field() -> Any:
    """Declare the setting `regroup`, which the window sets from the cards."""
    return Regrouping(
        default=(),
        label="By hand",
        help='Merges and splits of the groups, in order, such as "merge 2 3" "split 1". The '
        "numbers are those that the groups have just before each step.",
        is_on_the_form=False,
    ).field()


def stability_field() -> Any:
    """Declare the setting `stability`. The window has no need of it, as it appraises afterwards."""
    return Switch(
        default=False,
        label="Stability",
        help="Also measure each group's stability over fresh fits to parts of the rows, and "
        "compare the solutions with other numbers of groups.",
        is_on_the_form=False,
    ).field()
