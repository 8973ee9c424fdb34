"""Numbers as the analyst types them: with either decimal mark, whatever the computer's locale."""

import math
import re

from PySide6.QtCore import QLocale

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table.formatting import format_number

_PLAIN = re.compile(r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_GROUPED = re.compile(
    r"(?P<whole>[-+]?[1-9][0-9]{0,2}(?P<mark>[.,'’\s])[0-9]{3}(?:(?P=mark)[0-9]{3})*)"
    r"(?:(?!(?P=mark))[.,](?P<fraction>[0-9]*))?"
)


def parse_number(text: str, of: str = "") -> float:
    """Read one typed number, and refuse one such as 1,500 that could be read two ways.

    `of` names the field in an error, where there are several.
    """
    text = text.strip().replace("−", "-")
    readings = _readings_of(text)
    if len(readings) == 1 and math.isfinite(readings[0]):
        return readings[0]
    if len(readings) > 1:
        choices = " or ".join(map(format_for_input, readings))
        problem = f"{phrases.quoted(text)} could be read two ways. Type {choices}."
    else:
        problem = f"{phrases.quoted(text)} is not a number." if text else "Type a number."
    raise OutcropError(f"{of}: {problem}" if of else problem)


def parse_numbers(text: str) -> list[float]:
    """Read a list of numbers, with semicolons, commas or spaces between them."""
    text = text.strip().replace("−", "-")
    if ";" in text:
        return [parse_number(item) for item in text.split(";") if item.strip()]
    has_spaces = len(text.split()) > 1
    items = [item for item in re.split(r",?\s+|,$" if has_spaces else ",", text) if item]
    if _readings_of(text):
        if len(items) == 1:
            return [parse_number(text)]
        raise _ambiguous_list_error(text)
    numbers = list(map(parse_number, items))
    unclear = [item for item in items if "," in item]
    if unclear and re.search(r",\s", text):
        raise _ambiguous_list_error(unclear[0])
    return numbers


def _ambiguous_list_error(text: str) -> OutcropError:
    several = "; ".join(re.split(r"[,\s]", text))
    return OutcropError(
        f"{phrases.quoted(text)} could be one number or more. "
        f"Type {format_for_input(_readings_of(text)[-1])} for one, or {several} for a list."
    )


def format_for_input(value: float) -> str:
    """Write a number so that `parse_number` reads it as itself."""
    text = format_number(value)
    return f"{text}0" if len(_readings_of(text)) > 1 else text


def _readings_of(text: str) -> list[float]:
    """List what a text could mean: with its mark for decimals, and then for thousands."""
    readings = []
    if _PLAIN.fullmatch(text):
        readings.append(float(text.replace(",", ".")))
        # Where the point is the decimal mark, nobody writes thousands with it.
        if "." in text and QLocale().decimalPoint() == ".":
            return readings
    if grouped := _GROUPED.fullmatch(text):
        whole = grouped["whole"].replace(grouped["mark"], "")
        readings.append(float(f"{whole}.{grouped['fraction'] or 0}"))
    return readings
