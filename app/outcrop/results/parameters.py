"""Parameters, declared once as the fields of a frozen dataclass.

The panel, the command-line flags and the stored settings are all made from `declarations`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from outcrop import phrases
from outcrop.errors import OutcropError


@dataclass(frozen=True, kw_only=True)
class Parameter:
    default: Any
    label: str
    help: str
    advanced: bool = False

    def field(self) -> Any:
        return field(default=self.default, metadata={"declaration": self})

    def check(self, name: str, value: object) -> None:
        raise NotImplementedError

    def spell(self, value: Any) -> str:
        return str(value)


@dataclass(frozen=True, kw_only=True)
class Share(Parameter):
    """A fraction of one, which the window shows as a percentage."""

    least: float
    most: float

    def check(self, name: str, value: object) -> None:
        if not isinstance(value, Real) or not self.least <= float(value) <= self.most:
            raise OutcropError(
                f"{name} must be a number from {self.least:g} to {self.most:g}, not {value!r}."
            )

    def spell(self, value: Any) -> str:
        return f"{100 * value:g}%"


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    options: Mapping[str, str]
    """The label of each value."""

    def check(self, name: str, value: object) -> None:
        if not isinstance(value, str) or value not in self.options:
            allowed = " or ".join(map(phrases.quoted, self.options))
            raise OutcropError(f"{name} must be {allowed}, not {value!r}.")

    def spell(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True)
class Parameters:
    """The base of each analysis's parameters. An instance is always valid."""

    def __post_init__(self) -> None:
        for name, declaration in self.declarations().items():
            declaration.check(name, getattr(self, name))

    @classmethod
    def declarations(cls) -> dict[str, Parameter]:
        return {entry.name: entry.metadata["declaration"] for entry in fields(cls)}
